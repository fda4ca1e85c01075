package fitting

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/numeric"
	"github.com/fitcop/fitcop/internal/vmath"
)

// A Method is an estimator, under its public name.
type Method string

// The methods.
const (
	Kendall          Method = "kendall"
	PseudoLikelihood Method = "mpl"
	InverseTau       Method = "itau"
)

// Check returns an error if the method is unknown, or cannot fit p parameters.
func (m Method) Check(p int) error {
	switch {
	case m != Kendall && m != PseudoLikelihood && m != InverseTau:
		return fmt.Errorf("the method %q fits no parameters; use kendall, mpl or itau", m)
	case m == InverseTau && p > 1:
		return fmt.Errorf("τ alone cannot determine %d parameters; use the method kendall or mpl", p)
	}
	return nil
}

// A Fit is the outcome for one family.
type Fit struct {
	// Method is the one asked for, or PseudoLikelihood if that was blind.
	Method    Method
	Blindness string // why the method asked for sees little; empty if it sees enough
	Params    []float64
	Distance  float64
	LogLik    float64
	HasLogLik bool
	Pairwise  bool // pseudo-likelihood used pairs of columns
	Converged bool
	// Signal is the share of a change in the model that shows through the ties.
	Signal float64
	// Edges says for each parameter where in its range it ended.
	Edges []Edge
}

// An Edge is a place in a parameter's range.
type Edge int

// The places at which a search can end.
const (
	Inside    Edge = iota
	Boundary       // a finite end
	Unbounded      // far towards an infinite end
)

// A fitter fits one family to the data.
type fitter struct {
	*Data
	model   *model
	workers int
	signal  float64
}

// Fit fits the family by the method.
func (d *Data) Fit(ctx context.Context, family generator.Family, method Method, workers int) (Fit, error) {
	s, err := newSpace(family, d.sample.Dim())
	if err == nil {
		err = method.Check(len(s.axes))
	}
	if err != nil {
		return Fit{}, err
	}
	f := fitter{Data: d, model: s.newModel(ctx), workers: workers, signal: 1}
	var best optimum
	blindness := d.blindness(method)
	if method == PseudoLikelihood || blindness != "" {
		if best = f.maximiseLikelihood(); numeric.Finite(best.value) {
			method = PseudoLikelihood
		}
	}
	switch method {
	case InverseTau:
		best = f.match(ctx, newTau, d.tau())
	case Kendall:
		best = f.match(ctx, d.newKendall, d.kendall())
	}
	fit := Fit{
		Method: method, Blindness: blindness, Params: s.params(best.t), Distance: best.value, Converged: best.converged, Edges: s.edges(best.t),
		Signal: f.signal, Pairwise: method == PseudoLikelihood && d.pairwise(),
	}
	// The correction magnifies a misfit, and each family's differently.
	if (method != Kendall || f.signal < 0.95) && numeric.Finite(best.value) {
		fit.Distance = f.distanceAt(ctx, best.t)
	}
	g := f.model.at(best.t)
	switch {
	case ctx.Err() != nil:
		return Fit{}, ctx.Err()
	case g != nil && numeric.Finite(fit.Distance):
	case method == PseudoLikelihood:
		return Fit{}, errors.New("no member has a density that allows every row; use the method kendall")
	default:
		return Fit{}, errors.New("no member could be evaluated")
	}
	if fit.HasLogLik = len(generator.Atoms(g)) == 0 && d.hasLikelihood(); fit.HasLogLik {
		if fit.LogLik = -best.value; method != PseudoLikelihood || fit.Pairwise {
			fit.LogLik = (&likelihood{rows: d.rows(), workers: workers}).at(g)
		}
	}
	return fit, nil
}

func (f *fitter) leastSquares(s summary, o observation, c *correction) *leastSquares {
	q := newLeastSquares(f.model, s)
	copy(q.target, o.vector)
	c.apply(q.target)
	q.floor = o.floor
	return q
}

// match brings the model's summary as near as it can to the data's. If the ranks
// were completed at random, it corrects the data's summary about the last fit,
// and fits again until the correction settles.
func (f *fitter) match(ctx context.Context, newSummary func() summary, o observation) optimum {
	const maxRounds = 7
	s := newSummary()
	best := f.model.searchGlobally(f.leastSquares(s, o, nil), fitTolerance)
	if !f.corrects() || !numeric.Finite(best.value) {
		return best
	}
	blur, there := f.newBlurrer(f.model, newSummary, f.workers), make([]float64, s.size())
	for range maxRounds {
		c := blur.correctionAt(ctx, best.t, oneSided)
		best = f.model.searchGlobally(f.leastSquares(s, o, c), fitTolerance)
		g := f.model.at(best.t)
		if c == nil || g == nil || !numeric.Finite(best.value) {
			return best
		}
		s.expect(there, g)
		vmath.AddScaled(there, there, -1, c.model)
		// What the correction misses grows with the move, and with what the ties hide.
		f.signal = c.signal()
		move := math.Sqrt(vmath.Dot(there, there)) / s.unit()
		if move*math.Abs(1-f.signal) < 0.05 || move < f.noise()/max(f.signal, 0.01) {
			return best
		}
	}
	best.converged = false
	return best
}

// noise returns the error of a simulated summary under heavy ties, in its units:
// the standard error of τ, 2/(3√n), over 0.1.
func (f *fitter) noise() float64 { return 7 / math.Sqrt(float64(f.simulatedRows())) }

func (f *fitter) maximiseLikelihood() optimum {
	whole := newDeviance(f.model, f.objective(), f.workers)
	if f.pilot() != f.objective() {
		// The pilot's optimum is rough, so the Kendall fit competes with it as a start.
		starts := []optimum{
			f.model.searchGlobally(newDeviance(f.model, f.pilot(), 1), refitTolerance),
			f.model.searchGlobally(f.leastSquares(f.newKendall(), f.kendall(), nil), refitTolerance),
		}
		for i := range starts {
			starts[i].value = whole.Value(starts[i].t)
		}
		if start := slices.MinFunc(starts, optimum.compare); numeric.Finite(start.value) {
			// From so near, only a crawl towards a family's limit takes more steps.
			return f.model.descend(whole, start.t, likelihoodTolerance, 25)
		}
	}
	return f.model.searchGlobally(whole, likelihoodTolerance)
}

// distanceAt returns the distance between the data's K_n and what the model
// expects of it under the data's ties.
func (f *fitter) distanceAt(ctx context.Context, t []float64) float64 {
	var c *correction
	if f.corrects() {
		c = f.newBlurrer(f.model, f.newKendall, f.workers).correctionAt(ctx, t, noSteps)
	}
	return f.leastSquares(f.newKendall(), f.kendall(), c).Value(t)
}

func (s *space) edges(t []float64) []Edge {
	edges := make([]Edge, len(t))
	for i, a := range s.axes {
		// The objective is flat far out, so the search may stop short of the end.
		far := s.param(i, t[i])
		switch {
		case a.noMax && far > a.most/100 || a.noMin && far < a.least/100:
			edges[i] = Unbounded
		case t[i] <= s.lo[i] || t[i] >= s.hi[i]:
			edges[i] = Boundary
		}
	}
	return edges
}
