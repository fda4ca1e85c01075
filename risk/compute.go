package risk

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/base/parallel"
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
	// The many computations behind an interval or a span need only be good beside its width.
	roughTolerance, roughDraws = 1e-4, 1 << 14
)

// engines are tried in this order. The last suits every model.
var engines = []aggregate.Engine{aggregate.Quadrature{}, convolution.Engine{}, aggregate.Simulation{}}

// compute returns the figures of a model under the book's terms, by the first engine that suits.
func (b *book) compute(ctx context.Context, model *joint.Model, e effort) (*Result, error) {
	for _, engine := range engines {
		if e.simulate && Method(engine.Name()) != Simulation {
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

func (b *book) newResult(method Method, figures aggregate.Figures) *Result {
	figure := func(v aggregate.Value) Figure { return Figure{Value: v.Value, Error: v.Error} }
	r := &Result{Method: method, Amounts: b.Amounts, Names: b.Names, Mean: figure(figures.Mean)}
	for k, l := range figures.Levels {
		level := Level{Level: b.Levels[k], VaR: figure(l.VaR), TVaR: figure(l.TVaR)}
		for _, share := range l.Euler {
			level.Euler = append(level.Euler, figure(share))
		}
		r.Levels = append(r.Levels, level)
	}
	for k, price := range figures.Layers {
		r.Layers = append(r.Layers, Price{b.Layers[k], figure(price)})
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
	for k := range r.Levels {
		l, ofVaR, ofTVaR := &r.Levels[k], 0.0, 0.0
		for _, line := range alone {
			ofVaR, ofTVaR = ofVaR+line.Levels[k].VaR.Value, ofTVaR+line.Levels[k].TVaR.Value
		}
		l.DiversificationVaR, l.DiversificationTVaR = diversification(l.VaR.Value, ofVaR), diversification(l.TVaR.Value, ofTVaR)
	}
	for j, m := range b.model.Margins() {
		if math.IsInf(alone[j].Mean.Value, 1) {
			r.Warnings = append(r.Warnings, message.New("%s has an infinite mean, because the tail index of %v is %.3g, which is not above 1; "+
				"so the mean, the TVaR and any unlimited layer are infinite; the VaR is not, and %v puts a limit on a line",
				message.Column(b.Names[j]), m, m.TailIndex(), message.Covers).For(ctx))
		}
	}
	return r, nil
}

func diversification(together, apart float64) *float64 {
	if apart == 0 || math.IsInf(apart, 0) {
		return nil
	}
	return new(1 - together/apart)
}

// computeAll returns rough results for many models, side by side.
func (b *book) computeAll(ctx context.Context, models []*joint.Model, simulate bool, progress func(done, total int)) ([]*Result, error) {
	results, errs := make([]*Result, len(models)), make([]error, len(models))
	tick := parallel.Counter(len(models), progress)
	if err := parallel.For(ctx, len(models), b.Workers, func(_, i int) {
		results[i], errs[i] = b.compute(ctx, models[i], effort{roughTolerance, min(roughDraws, b.Draws), 1, simulate})
		tick()
	}); err != nil {
		return nil, err
	}
	return results, cmp.Or(errs...)
}
