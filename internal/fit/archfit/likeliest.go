package archfit

import (
	"context"
	"math"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/fit/likelihood"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/search"
)

// A Contest asks whether another family would win if likelihoods were maximised. It
// costs far less than maximising them all, as it drops a family that has no hope.
type Contest struct {
	// Fits are those of one sample, with the winner first.
	Fits []*Fit
	// Unfitted are candidates that the method of those fits could not fit.
	Unfitted []copula.Family
	// Penalty is what a parameter costs, and Margin is by how much a rival must beat
	// the winner as it was fitted. Both are in units of ℓ.
	Penalty, Margin float64
	Workers         int
}

// A Summit is a family's highest likelihood.
type Summit struct {
	Copula *copula.Copula
	LogLik float64
}

const (
	// pilotNoise bounds the error in the root of a pilot's gain. Its standard error is
	// 1/√2 under the true model, and somewhat more under a false one.
	pilotNoise = 3
	// pairwiseShare is the least that the likelihood of pairs is taken to gain, as a
	// share of what the whole gains. It mostly gains more, as it counts columns twice.
	pairwiseShare = 0.25
	// deadHeat is a lead in ℓ that may be the error of the climbs.
	deadHeat = 0.025
)

// Upset returns the summits of the family that would win and of the present winner.
// It reports false if the winner stays, or is not beaten by the margin.
func (c Contest) Upset(ctx context.Context) (rival, winner Summit, found bool) {
	field := c.field(ctx)
	first := field[0]
	if !numeric.Finite(first.best.Value) || !slices.ContainsFunc(c.Fits, func(f *Fit) bool { return f.Method != PseudoLikelihood }) {
		return rival, winner, false
	}
	// A cost is −ℓ plus the penalty.
	bar, leader := first.best.Value+first.penalty-c.Margin, first
	challenge := func(e *entrant, start []float64) {
		if e.attempt(start, min(bar, leader.cost())); e.cost() < min(bar, leader.cost()-deadHeat) {
			leader = e
		}
	}
	for _, e := range field {
		for _, start := range e.starts() {
			challenge(e, start)
		}
	}
	// Where the likelihood disagrees with the fits, a fit may lie in another valley than
	// its summit. So each family starts again from its likeness of the leader.
	disagrees, target := leader.cost() < bar, portraitOf(c.summit(leader).Copula)
	for _, e := range field {
		if e != leader && !e.maximised && e.Len() > 0 && (disagrees || !numeric.Finite(e.best.Value)) {
			challenge(e, e.sloping().Global(e.likeness(e.model.Rotation, target), refitTolerance).At)
		}
	}
	if leader == first {
		return rival, winner, false
	}
	for _, start := range first.starts() {
		first.attempt(start, math.Inf(1))
	}
	return c.summit(leader), c.summit(first), leader.cost() < first.cost()-deadHeat && ctx.Err() == nil
}

func (c Contest) summit(e *entrant) Summit {
	model, err := e.model.New(e.Params(e.best.At), e.dim)
	if err != nil { // only a user's family can refuse what it has built before
		model = c.Fits[0].Copula
	}
	return Summit{model, -e.best.Value}
}

// An entrant is a family in a contest.
type entrant struct {
	*member
	data      *Data
	model     copula.Family
	penalty   float64
	workers   int
	maximised bool           // by its own fit
	best      search.Optimum // of the whole −ℓ so far; +Inf if there is none
}

func (e *entrant) cost() float64 { return e.best.Value + e.penalty }

// field returns the entrants, with the winner first.
func (c Contest) field(ctx context.Context) (field []*entrant) {
	sample, prepared := c.Fits[0].setting.original, map[copula.Rotation]*Data{}
	for _, fit := range c.Fits {
		if fit.data != nil {
			prepared[fit.Copula.Family().Rotation] = fit.data
		}
	}
	enter := func(model copula.Family, f *family) *entrant {
		if prepared[model.Rotation] == nil {
			prepared[model.Rotation] = NewData(sample, model.Rotation, c.Workers)
		}
		e := &entrant{
			member: f.newMember(ctx), data: prepared[model.Rotation], model: model,
			penalty: c.Penalty * float64(f.Len()), workers: c.Workers, best: search.Optimum{Value: math.Inf(1)},
		}
		field = append(field, e)
		return e
	}
	for _, fit := range c.Fits {
		e := enter(fit.Copula.Family(), fit.family)
		if e.best.At, e.maximised = fit.at, fit.Method == PseudoLikelihood; fit.hasLogLik {
			e.best.Value = -fit.logLik
		}
	}
	for _, model := range c.Unfitted {
		if _, err := model.Ranges(sample.Dim()); err != nil {
			continue
		}
		if f, err := newFamily(model.Base, sample.Dim()); err == nil {
			enter(model, f)
		}
	}
	return field
}

// sloping returns the space without its plateaus. It ends where a parameter is about
// 1/√n from its limit, which is as near as the data can tell.
func (e *entrant) sloping() *search.Space {
	return e.Within(1 + math.Log(float64(e.data.sample.Len()))/2)
}

// starts returns the best point so far, or for one on a plateau, as bb1's at θ = 10⁻⁷ is,
// its likeness on the rim. A lone parameter may be large in earnest, so it gets both.
func (e *entrant) starts() [][]float64 {
	at, sloping := e.best.At, e.sloping()
	rim := sloping.Clamp(at)
	if e.maximised || slices.Equal(rim, at) {
		return [][]float64{at}
	}
	if g := e.at(at); g != nil && len(at) > 1 {
		var own portrait
		own.draw(g, e.model.Rotation)
		return [][]float64{sloping.Descend(e.likeness(e.model.Rotation, &own), rim, refitTolerance, likenessSteps).At}
	}
	return [][]float64{at, rim}
}

// attempt climbs from a point for as long as there is hope of a cost below the bar.
func (e *entrant) attempt(from []float64, bar float64) {
	resumes := slices.Equal(from, e.best.At)
	if e.maximised || len(from) == 0 || resumes && !numeric.Finite(e.best.Value) {
		return
	}
	need := e.cost() - bar // the gain in ℓ that it takes
	if e.data.pairwise() {
		need *= pairwiseShare
	}
	for _, p := range e.data.smallPilots() {
		root := math.Sqrt(need/float64(p.stride)) - pilotNoise
		if root > 0 && numeric.Finite(root) {
			if _, hopeful := e.gain(p.rows(), from, root*root); !hopeful {
				return
			}
		}
	}
	if !e.data.hasLikelihood() {
		return
	}
	whole, end := e.negativeLogLik(e.data.rows(), e.workers), e.best
	if e.data.pairwise() { // as the method mpl does
		at, hopeful := e.gain(e.data.objective(), from, need)
		if !hopeful {
			return
		}
		end = search.Optimum{At: at, Value: whole.Value(at)}
	} else {
		if !resumes {
			end = search.Optimum{At: from, Value: whole.Value(from)}
		}
		end = e.climbFrom(end, e.quickened(whole, e.data.smallPilots(), e.workers), bar-e.penalty)
	}
	if end.Value < e.best.Value {
		e.best = end
	}
}

// gain climbs the likelihood of other rows than the whole, and reports whether it
// rose by need above that of the best point so far.
func (e *entrant) gain(rows *likelihood.Rows, from []float64, need float64) (at []float64, enough bool) {
	objective := e.negativeLogLik(rows, e.workers)
	start := search.Optimum{At: from, Value: objective.Value(from)}
	goal := start.Value - need
	if !numeric.Finite(e.best.Value) {
		goal = math.Inf(1)
	} else if !slices.Equal(from, e.best.At) {
		goal = objective.Value(e.best.At) - need
	}
	end := e.climbFrom(start, objective, goal)
	return end.At, end.Value < goal
}
