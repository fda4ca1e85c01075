package archfit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/fit/bound"
	"github.com/fitcop/fitcop/internal/fit/likelihood"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/search"
)

// An MLE is the member of a family with the highest likelihood, and its BIC.
type MLE struct {
	Copula *copula.Copula
	BIC    float64
}

// climbError is a lead in BIC that may be the error of the climbs.
const climbError = 10 * negligibleGain

// Likeliest asks whether another family than that of the first fit would have the least BIC if
// likelihoods were maximised, and beat that fit by lead. If so, it returns the MLEs of both.
// unfitted are families that the fits' method could not fit. penalty is the price of a parameter,
// which may be AIC's. Abandoning the hopeless makes this far cheaper than maximising all.
func Likeliest(ctx context.Context, fits []*Fit, unfitted []copula.Family, penalty, lead float64, workers int) (best, first MLE, found bool) {
	if !slices.ContainsFunc(fits, func(f *Fit) bool { return f.Method != modelfit.PseudoLikelihood }) {
		return best, first, false
	}
	all := newCandidates(ctx, fits, unfitted, penalty, workers)
	toBeat, leader := all[0].bic()-lead, all[0]
	if !numeric.Finite(toBeat) {
		return best, first, false
	}
	try := func(c *candidate, starts ...[]float64) {
		for _, start := range starts {
			if c.improve(start, min(toBeat, leader.bic())); c.bic() < min(toBeat, leader.bic()-climbError) {
				leader = c
			}
		}
	}
	for _, c := range all {
		try(c, c.starts()...)
	}
	// Where the likelihood disagrees with the fits, a fit may lie in another valley than
	// its MLE. So each family starts again from its member nearest to the leader.
	disagrees, target := leader.bic() < toBeat, tableOf(cmp.Or(leader.mle().Copula, fits[0].Copula))
	for _, c := range all {
		if c != leader && !c.maximised && c.Len() > 0 && (disagrees || !numeric.Finite(c.best.Value)) {
			try(c, c.sloping().Global(c.distanceToTable(c.model.Rotation, target), refitTolerance).At)
		}
	}
	if leader == all[0] {
		return best, first, false
	}
	for _, start := range all[0].starts() {
		all[0].improve(start, math.Inf(1))
	}
	best, first = leader.mle(), all[0].mle()
	return best, first, best.Copula != nil && best.BIC < first.BIC-climbError && ctx.Err() == nil
}

// A candidate is a family on the way to its MLE.
type candidate struct {
	*member
	data      *Data
	model     copula.Family
	penalty   float64
	workers   int
	maximised bool           // by its own fit
	best      search.Optimum // of the whole −ℓ so far; +Inf if there is none
}

func (c *candidate) bic() float64 { return 2*c.best.Value + c.penalty }

// mle has no Copula if a user's family refuses what it has built before.
func (c *candidate) mle() MLE {
	model, _ := c.model.New(c.Params(c.best.At), c.dim)
	return MLE{model, c.bic()}
}

func newCandidates(ctx context.Context, fits []*Fit, unfitted []copula.Family, penalty float64, workers int) (all []*candidate) {
	sample, data := fits[0].Sample(), map[copula.Rotation]*Data{}
	add := func(model copula.Family, f *family, prepared *Data) *candidate {
		if data[model.Rotation] = cmp.Or(prepared, data[model.Rotation]); data[model.Rotation] == nil {
			data[model.Rotation] = NewData(sample, model.Rotation, workers)
		}
		all = append(all, &candidate{
			member: f.newMember(ctx), data: data[model.Rotation], model: model,
			penalty: penalty * float64(f.Len()), workers: workers, best: search.Optimum{Value: math.Inf(1)},
		})
		return all[len(all)-1]
	}
	for _, fit := range fits {
		c := add(fit.Copula.Family(), fit.family, fit.data)
		if c.best.At, c.maximised = fit.at, fit.Method == modelfit.PseudoLikelihood; fit.hasLogLik {
			c.best.Value = -fit.logLik
		}
	}
	for _, model := range unfitted {
		_, unsuited := model.Ranges(sample.Dim())
		if f, err := newFamily(model.Base, sample.Dim()); cmp.Or(unsuited, err) == nil {
			add(model, f, nil)
		}
	}
	return all
}

// sloping returns the space without its plateaus. It ends where a parameter is about
// 1/√n from its limit, which is as near as the data can tell.
func (c *candidate) sloping() *search.Space {
	return c.Within(1 + math.Log(float64(c.data.sample.Len()))/2)
}

// starts returns the best point so far, or for one on a plateau, as bb1's at θ = 10⁻⁷ is,
// the nearest model on the rim. A lone parameter may be large in earnest, so it gets both.
func (c *candidate) starts() [][]float64 {
	at, sloping := c.best.At, c.sloping()
	rim := sloping.Clamp(at)
	if c.maximised || slices.Equal(rim, at) {
		return [][]float64{at}
	}
	if g := c.at(at); g != nil && len(at) > 1 {
		own := c.distanceToTable(c.model.Rotation, new(cdfTable).tabulate(g, c.model.Rotation))
		return [][]float64{sloping.Descend(own, rim, refitTolerance, matchingSteps).At}
	}
	return [][]float64{at, rim}
}

// improve climbs from a point for as long as the BIC could fall below toBeat.
func (c *candidate) improve(from []float64, toBeat float64) {
	resumes := slices.Equal(from, c.best.At)
	if c.maximised || len(from) == 0 || resumes && !numeric.Finite(c.best.Value) {
		return
	}
	need, pairwise := (c.bic()-toBeat)/2, c.data.pairwise() // the gain in ℓ that it takes
	if pairwise {
		need = bound.OnPairs(need)
	}
	for _, p := range c.data.smallPilots() {
		if least := bound.OnPilot(need, p.stride); least > 0 && numeric.Finite(least) {
			if _, enough := c.gains(p.rows(), from, least); !enough {
				return
			}
		}
	}
	if !c.data.hasLikelihood() {
		return
	}
	whole, end := c.negativeLogLik(c.data.rows(), c.workers), c.best
	if pairwise { // as the method mpl does
		at, enough := c.gains(c.data.objective(), from, need)
		if !enough {
			return
		}
		end = search.Optimum{At: at, Value: whole.Value(at)}
	} else {
		if !resumes {
			end = search.Optimum{At: from, Value: whole.Value(from)}
		}
		end = c.climbFrom(end, c.withPilotCurvature(whole, c.data.smallPilots(), c.workers), (toBeat-c.penalty)/2)
	}
	if end.Value < c.best.Value {
		c.best = end
	}
}

// gains climbs the likelihood of other rows than the whole, and reports whether it
// rose by need above that of the best point so far.
func (c *candidate) gains(rows *likelihood.Rows, from []float64, need float64) (at []float64, enough bool) {
	objective := c.negativeLogLik(rows, c.workers)
	start := search.Optimum{At: from, Value: objective.Value(from)}
	goal := start.Value - need
	if !numeric.Finite(c.best.Value) {
		goal = math.Inf(1)
	} else if !slices.Equal(from, c.best.At) {
		goal = objective.Value(c.best.At) - need
	}
	end := c.climbFrom(start, objective, goal)
	return end.At, end.Value < goal
}
