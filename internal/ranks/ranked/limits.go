package ranked

import (
	"math"
	"sort"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/random"
)

// Each cell of a censored column has a limit, and shows the lesser of its value
// and that limit. A simulated row takes the limits of a row of the data. Those that
// censored a value are known. Of the others it is only known that they are at least
// the value, and they are drawn given that and given the rest of their row.

// A limitLaw is the Kaplan–Meier law of a column's limits, with the roles of value
// and limit exchanged. Limits are handled by their cumulative hazard, −log P(L > l),
// which is standard exponential.
type limitLaw struct {
	places  []float64 // on the margin, from 0 to n, of each limit that was seen; ascending
	hazards []float64 // up to and including each
	known   []int32   // by row: the index of its limit, or −1
	// floor is, by row, the hazard of its limit if that is known, and else the least
	// that it can be.
	floor []float64
}

// newLimitLaw returns nil if the column has no censored value.
func newLimitLaw(c *Column) *limitLaw {
	if !c.hasLimits() {
		return nil
	}
	n := len(c.level)
	lost, atRisk := make([]int32, n+1), 0.0
	for i, level := range c.level {
		if !c.Missing(i) {
			if atRisk++; c.censored[i] {
				lost[level]++
			}
		}
	}
	law, before, hazard := &limitLaw{known: make([]int32, n), floor: make([]float64, n)}, make([]int32, n+1), 0.0
	for level, count := range lost {
		before[level] = int32(len(law.places))
		if atRisk -= float64(c.events[level]); count > 0 {
			hazard -= math.Log1p(-float64(count) / atRisk)
			law.places, law.hazards = append(law.places, c.below[level+1]), append(law.hazards, hazard)
			atRisk -= float64(count)
		}
	}
	for i, level := range c.level {
		k := before[level]
		if law.known[i] = -1; k > 0 {
			law.floor[i] = law.hazards[k-1]
		}
		if c.censored[i] && !c.Missing(i) { // it stands in the middle of its limit's probability
			law.known[i], law.floor[i] = k, math.Ln2-numeric.LogAddExp(-law.floor[i], -law.hazards[k])
		}
	}
	return law
}

// limitAt returns the index of the limit with the given hazard. Beyond the last one
// there is no limit.
func (l *limitLaw) limitAt(hazard float64) int { return sort.SearchFloat64s(l.hazards, hazard) }

// A limitGroup is columns whose limits depend on each other, through one gamma
// frailty for each row (Clayton 1978). That spans separate limits, at θ = 0, and one
// limit for all, as θ grows, on whatever scale each column has it.
type limitGroup struct {
	columns []int
	theta   float64
	// Given a row, its frailty is Gamma(1/θ + known, rate/θ), where
	// rate = 1 + Σ (e^(θ·floor) − 1).
	known   []int32
	logRate []float64
}

// limits is the joint law of a sample's limits. It is immutable.
type limits struct {
	laws   []*limitLaw // by column
	groups []limitGroup
}

func newLimits(columns []Column) *limits {
	l := &limits{laws: make([]*limitLaw, len(columns))}
	for j := range columns {
		l.laws[j] = newLimitLaw(&columns[j])
	}
	l.groups = groupLimits(columns)
	for k := range l.groups {
		if g := &l.groups[k]; g.theta > 0 {
			g.condition(l.laws, len(columns[0].level))
		}
	}
	return l
}

func (g *limitGroup) condition(laws []*limitLaw, n int) {
	g.known, g.logRate = make([]int32, n), make([]float64, n)
	for _, j := range g.columns {
		for i, floor := range laws[j].floor {
			if laws[j].known[i] >= 0 {
				g.known[i]++
			}
			if scaled := g.theta * floor; scaled > 0 {
				g.logRate[i] = numeric.LogAddExp(g.logRate[i], scaled+numeric.Log1mExp(-scaled))
			}
		}
	}
}

// draw sets, for each column of the group, the hazards of limits for the given rows
// of the data. They serve where the limit is not known.
func (g *limitGroup) draw(hazards [][]float64, laws []*limitLaw, rows []int32, rng *random.Stream, work *Workspace) {
	if g.theta > 0 {
		work.keys = scratch.Resize(work.keys, len(rows))
		for k, i := range rows {
			work.keys[k] = g.logRate[i] - rng.LogGamma(1/g.theta+float64(g.known[i]))
		}
	}
	for _, j := range g.columns {
		law, drawn := laws[j], hazards[j]
		rng.Exponentials(drawn)
		for k, i := range rows {
			if g.theta == 0 {
				drawn[k] += law.floor[i]
			} else if law.known[i] < 0 {
				drawn[k] = numeric.LogAddExp(g.theta*law.floor[i], work.keys[k]+math.Log(drawn[k])) / g.theta
			}
		}
	}
}
