package risk

import (
	"context"
	"errors"
	"math"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/sum/aggregate"
	"github.com/fitcop/fitcop/internal/sum/convolution"
	"github.com/fitcop/fitcop/joint"
)

// An effort is how well one computation is done.
type effort struct {
	tolerance float64
	draws     int
	workers   int
	simulate  bool
}

const (
	// exactTolerance leaves a margin under the 10⁻⁶ that figures are held to.
	exactTolerance = 1e-7
	// A figure that is only there for comparison needs fewer digits.
	roughTolerance, roughDraws = 1e-4, 1 << 14
)

// engines are tried in this order. The last suits every model.
var engines = []aggregate.Engine{aggregate.Exact{}, aggregate.Quadrature{}, convolution.Engine{}, aggregate.Simulation{}}

// compute returns the figures of a model under the book's terms, by the first engine that suits.
func (b *book) compute(ctx context.Context, model *joint.Model, e effort) (*Result, error) {
	for _, engine := range engines {
		if e.simulate && model.Dim() > 1 && Method(engine.Name()) != Simulation {
			continue
		}
		if figures, err := engine.Figures(ctx, b.portfolio(model), b.request(e)); err == nil {
			return b.newResult(Method(engine.Name()), figures), nil
		} else if !errors.Is(err, aggregate.ErrUnsuited) {
			return nil, err
		}
	}
	return nil, aggregate.ErrUnsuited
}

func (b *book) request(e effort) aggregate.Request {
	r := aggregate.Request{Levels: b.Levels, Amounts: b.Amounts, Allocate: true, Tolerance: e.tolerance, Draws: e.draws, Seed: b.Seed, Workers: e.workers}
	for _, layer := range b.Layers {
		r.Layers = append(r.Layers, aggregate.Layer(layer))
	}
	return r
}

func figure(v aggregate.Value) Figure { return Figure{Value: v.Value, Error: v.Error} }

func measures(l aggregate.Level) Measures { return Measures{figure(l.VaR), figure(l.TVaR)} }

func (b *book) newResult(method Method, figures aggregate.Figures) *Result {
	r := &Result{Method: method, Amounts: b.Amounts, Names: b.Names, Mean: figure(figures.Mean)}
	for k, l := range figures.Levels {
		level := Level{Level: b.Levels[k], VaR: figure(l.VaR), TVaR: figure(l.TVaR)}
		for _, share := range l.Euler {
			level.Euler = append(level.Euler, figure(share))
		}
		r.Levels = append(r.Levels, level)
	}
	for k, price := range figures.Layers {
		r.Layers = append(r.Layers, Price{Layer: b.Layers[k], Price: figure(price)})
	}
	for _, chance := range figures.Exceedance {
		r.Exceedance = append(r.Exceedance, figure(chance))
	}
	return r
}

// finished returns the figures of the book's own model, in full.
func (b *book) finished(ctx context.Context) (*Result, error) {
	if b.Curve {
		if err := b.addCurve(ctx); err != nil {
			return nil, err
		}
	}
	e := effort{exactTolerance, b.Draws, b.Workers, b.Simulate}
	r, err := b.compute(ctx, b.model, e)
	if err != nil {
		return nil, err
	}
	alone, err := aggregate.Alone(ctx, b.portfolio(b.model), aggregate.Request{Levels: b.Levels, Tolerance: e.tolerance, Draws: e.draws, Seed: b.Seed, Workers: e.workers})
	if err != nil {
		return nil, err
	}
	r.addAlone(alone)
	if err := b.addIndependent(ctx, r); err != nil {
		return nil, err
	}
	for j, m := range b.model.Margins() {
		if math.IsInf(alone[j].Mean.Value, 1) {
			r.Warnings = append(r.Warnings, message.New("%s has an infinite mean, because the tail index of %v is %.3g, which is not above 1; "+
				"so the mean, the TVaR and any unlimited layer are infinite; the VaR is not, and %v puts a limit on a line",
				message.Column(b.Names[j]), m, m.TailIndex(), message.Covers).For(ctx))
		}
	}
	if b.Count != nil {
		err = b.addAnnual(ctx, r)
	}
	return r, err
}

func diversification(together, apart float64) *float64 {
	if apart == 0 || math.IsInf(apart, 0) {
		return nil
	}
	return new(1 - together/apart)
}

func (r *Result) addAlone(alone []aggregate.Figures) {
	for _, line := range alone {
		r.Means = append(r.Means, figure(line.Mean))
		for k, own := range line.Levels {
			r.Levels[k].Alone = append(r.Levels[k].Alone, measures(own))
		}
	}
	for k := range r.Levels {
		r.Levels[k].diversify()
	}
}

func (l *Level) diversify() {
	apart := l.Comonotone()
	l.DiversificationVaR, l.DiversificationTVaR = diversification(l.VaR.Value, apart.VaR.Value), diversification(l.TVaR.Value, apart.TVaR.Value)
}

// under returns rough figures of the book's margins under another copula.
func (b *book) under(ctx context.Context, c copula.Model) (*Result, error) {
	model, err := joint.New(c, b.model.Margins())
	if err != nil {
		return nil, err
	}
	return b.compute(ctx, model, effort{roughTolerance, b.Draws, b.Workers, b.Simulate})
}

func (b *book) addIndependent(ctx context.Context, r *Result) error {
	independent := r
	if b.model.Dim() > 1 && kinds.Name(b.model.Copula()) != "independence" {
		family, _ := copula.LookupFamily("independence") // it is built in, for any dimension
		c, _ := family.New(nil, b.model.Dim())
		levelsOnly := *b
		levelsOnly.Layers, levelsOnly.Amounts, levelsOnly.Simulate = nil, nil, false
		var err error
		if independent, err = levelsOnly.under(ctx, c); err != nil {
			return err
		}
	}
	for k, l := range independent.Levels {
		r.Levels[k].Independent = Measures{l.VaR, l.TVaR}
	}
	return nil
}

func (b *book) addExchangeable(ctx context.Context, r *Result, fit *joint.Result) (err error) {
	if fit.Exchangeable != nil {
		r.Exchangeable, err = b.under(ctx, fit.Exchangeable)
	}
	return err
}
