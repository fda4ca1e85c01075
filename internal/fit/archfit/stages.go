package archfit

import (
	"context"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/search"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// Below clearSignal the correction magnifies a misfit, and each family's
	// differently, so the distance is measured again without that.
	clearSignal = 0.95
	// maxRounds bounds the cost of a fit whose corrections do not settle, which is then flagged.
	maxRounds = 7
	// settled is what a correction may miss, in units of 0.1 in τ. The next round
	// would move the fit by a small part of that.
	settled = 0.05
	// leastSignal keeps the noise that a correction may be blamed for finite.
	leastSignal = 0.01
	// tauNoise is √n times the standard error of τ, 2/(3√n), in units of 0.1.
	tauNoise = 7
)

// pilot searches the family's whole range, with as little of the work as will find the right valley.
func (f *fitter) pilot(ctx context.Context, method modelfit.Method) stage {
	s := stage{method: method, signal: 1, tiesLeft: f.corrects() && f.member.Len() > 0 && 2*f.pilotEffort().rows() <= f.wholeEffort().rows()}
	if method == modelfit.PseudoLikelihood || f.whyUninformative(method) != "" {
		if best, rowsLeft := f.pilotLikelihood(); numeric.Finite(best.Value) || method == modelfit.PseudoLikelihood {
			s.Optimum, s.method, s.rowsLeft = best, modelfit.PseudoLikelihood, rowsLeft
			return s
		}
	}
	newSummary, o := f.summaryOf(method)
	if s.Optimum = f.member.Global(f.member.distanceTo(newSummary(), o, nil), fitTolerance); s.tiesLeft {
		return f.correct(ctx, s, f.pilotEffort())
	}
	return f.correct(ctx, s, f.wholeEffort())
}

// polish does what a stage has left.
func (f *fitter) polish(ctx context.Context, s stage) stage {
	switch {
	case s.rowsLeft:
		whole := f.member.withPilotCurvature(f.member.negativeLogLik(f.objective(), f.workers), f.pilots, f.workers)
		s.Optimum = f.member.climb(s.Optimum, whole, refitTolerance, 0, math.Inf(1))
	case s.tiesLeft && s.method != modelfit.PseudoLikelihood:
		s = f.correct(ctx, s, f.wholeEffort())
	}
	s.rowsLeft, s.tiesLeft = false, false
	return s
}

func (f *fitter) summaryOf(method modelfit.Method) (func() summary, observation) {
	if method == modelfit.InverseTau {
		return newTau, f.tau()
	}
	return f.newKendall, f.kendall()
}

// correct takes off what completing the ranks at random has done to the data's summary. It
// corrects that about the last fit, and fits again, until the correction settles.
func (f *fitter) correct(ctx context.Context, s stage, e effort) stage {
	if !f.corrects() || !numeric.Finite(s.Value) {
		return s
	}
	newSummary, o := f.summaryOf(s.method)
	summary, m := newSummary(), f.member
	corrector, there := f.newCorrector(m, newSummary, e, f.workers), make([]float64, summary.size())
	noise := tauNoise / math.Sqrt(float64(e.rows()))
	s.measured = false
	for range maxRounds {
		c := corrector.about(ctx, s.At, oneSided)
		if objective := m.distanceTo(summary, o, c); e == f.wholeEffort() {
			s.Optimum = m.Global(objective, fitTolerance)
		} else {
			s.Optimum = m.Descend(objective, s.At, refitTolerance, numeric.DefaultIterations)
		}
		g := m.at(s.At)
		if c == nil || g == nil || !numeric.Finite(s.Value) {
			break
		}
		summary.expect(there, g)
		way := difference(there, c.exact)
		// What the correction misses grows with the move, and with what the ties hide.
		s.signal = c.signal()
		move := math.Sqrt(vmath.Dot(way, way)) / summary.unit()
		if move*math.Abs(1-s.signal) < settled || move < noise/max(s.signal, leastSignal) {
			if s.measured = s.method == modelfit.Kendall; s.measured && s.signal < clearSignal {
				s.Value = m.distanceTo(summary, o, c.unmagnified(there)).Value(s.At)
			}
			return s
		}
	}
	s.Converged = false
	return s
}

// leastCurvedRows let a pilot give the curvature of the whole likelihood to within a few per cent.
const leastCurvedRows = 4000

// pilotLikelihood returns a point with the value of the whole −ℓ there, and whether the climb on all rows is left.
func (f *fitter) pilotLikelihood() (best search.Optimum, rowsLeft bool) {
	m := f.member
	whole := m.negativeLogLik(f.objective(), f.workers)
	if len(f.pilots) == 0 || f.objective().Cost() <= 2*pilotRows && f.sample.Len() >= 2*pilotGrowth*pilotRows { // rows that share their boxes cost little
		return m.Global(whole, likelihoodTolerance), false
	}
	// The first pilot's optimum is rough, so the Kendall fit competes with it as a start.
	starts := []search.Optimum{
		m.Global(m.negativeLogLik(f.pilots[0].rows(), 1), refitTolerance),
		m.Global(m.distanceTo(f.newKendall(), f.kendall(), nil), refitTolerance),
	}
	last := f.pilots[len(f.pilots)-1]
	if rowsLeft = f.sample.Len()/last.stride >= leastCurvedRows; rowsLeft {
		larger := m.negativeLogLik(last.rows(), f.workers)
		if best = bestUnder(whole, m.climb(bestUnder(larger, starts...), larger, refitTolerance, 0, math.Inf(1))); numeric.Finite(best.Value) {
			return best, m.Len() > 0
		}
	}
	if start := bestUnder(whole, starts...); numeric.Finite(start.Value) {
		return m.climb(start, whole, likelihoodTolerance, 0, math.Inf(1)), false
	}
	return m.Global(whole, likelihoodTolerance), false
}

// bestUnder returns the point that is lowest under another objective, with that value.
func bestUnder(objective numeric.Objective, points ...search.Optimum) search.Optimum {
	for i := range points {
		points[i].Value = objective.Value(points[i].At)
	}
	return slices.MinFunc(points, search.Optimum.Compare)
}

// distanceAt returns the distance between the data's K_n and what the model
// expects of it under the data's ties.
func (f *fitter) distanceAt(ctx context.Context, t []float64, rough bool) float64 {
	var c *correction
	if e := f.wholeEffort(); f.corrects() {
		if rough {
			e = f.pilotEffort()
		}
		c = f.newCorrector(f.member, f.newKendall, e, f.workers).about(ctx, t, noSteps)
	}
	return f.member.distanceTo(f.newKendall(), f.kendall(), c).Value(t)
}
