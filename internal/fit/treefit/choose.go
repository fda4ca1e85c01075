package treefit

import (
	"context"
	"maps"
	"math"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/fit/archfit"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/search"
)

// A chooser finds the copula of a node, by BIC.
type chooser struct {
	*layout
	ctx     context.Context
	bases   []generator.Family
	workers int
}

// A candidate is a node that may become part of the tree.
type candidate struct {
	children []*branch
	model    *copula.Copula // nil if no family fits
	cost     float64        // its own BIC
	charge   float64        // for the choice of its family
	starts   map[string][]float64
}

// newCandidate returns an unfitted candidate, whose searches begin at the starts, which may be nil.
func newCandidate(children []*branch, starts map[string][]float64) *candidate {
	c := &candidate{children: children, cost: math.Inf(1), starts: map[string][]float64{}}
	maps.Copy(c.starts, starts)
	return c
}

// choose gives the candidate the best of the families. It spares itself the exact optimum of a
// family that cannot bring the cost below toBeat.
func (ch *chooser) choose(c *candidate, families []copula.Family, toBeat float64) {
	g := ch.newGroup(c.children)
	if !g.hasIntervals() {
		ch.compare(c, g, g.whole, families, toBeat)
		return
	}
	if c.model == nil { // one completion says roughly where to start
		simple, _ := simplest(families, len(c.children))
		rough := newCandidate(c.children, c.starts)
		ch.compare(rough, g, func(r copula.Rotation) *view { return g.completion(r, g.rows()) }, simple, math.Inf(1))
		c.model = rough.model
	}
	if c.model != nil {
		g = ch.propose(c.children, c.model)
	}
	ch.compare(c, g, func(copula.Rotation) *view { return nil }, families, toBeat)
}

// A rotated group has the views that all families of one rotation share. If a leaf has
// intervals there is none of all entries: particles favour the copula that they come from,
// so each family draws its own.
type rotated struct{ all, pilot *view }

// pilotRows are enough to find the valley that the whole likelihood descends.
const pilotRows = 64

// compare replaces the candidate's model by the best of the families. The last winner goes
// first, and the simple families before the others, so that a hopeless climb ends early.
func (ch *chooser) compare(c *candidate, g *group, viewOf func(copula.Rotation) *view, families []copula.Family, toBeat float64) {
	views := map[copula.Rotation]rotated{}
	var previous, rest []copula.Family
	for _, f := range families {
		if _, ok := views[f.Rotation]; !ok {
			views[f.Rotation] = rotated{viewOf(f.Rotation), g.completion(f.Rotation, pilotRows)}
		}
		if c.model != nil && c.model.Family().Name() == f.Name() {
			previous = append(previous, f)
		} else {
			rest = append(rest, f)
		}
	}
	k := len(c.children)
	simple, others := simplest(rest, k)
	c.model, c.cost, c.charge = nil, math.Inf(1), 0
	var bics []float64
	for _, batch := range [][]copula.Family{previous, simple, others} {
		params, costs := make([][]float64, len(batch)), make([]float64, len(batch))
		parallel.Each(len(batch), ch.workers, func(_, i int) {
			params[i], costs[i] = ch.maximise(batch[i], c.children, views[batch[i].Rotation], c.start(batch[i]), min(toBeat, c.cost))
		})
		for i, f := range batch {
			if numeric.Finite(costs[i]) {
				c.starts[f.Name()] = params[i]
			}
			if costs[i] < c.cost {
				if model, err := f.New(params[i], k); err == nil {
					c.model, c.cost = model, costs[i]
				}
			}
		}
		bics = append(bics, costs...)
	}
	if c.model != nil {
		c.charge = familyCharge(bics, c.cost)
	}
}

const (
	// roughTolerance ends the search for a start, in coordinates.
	roughTolerance = 0.05
	// slopingCoords keeps a start off the plateaus towards the ends of a range.
	slopingCoords = 3
	// A climb that gains more than settledGain has left the copula of its particles behind,
	// which are then drawn again, up to maxRounds times.
	settledGain, maxRounds = 2, 4
)

// maximise returns the likeliest parameters of a family and their BIC, which is +Inf if there
// are none. start may be nil.
func (ch *chooser) maximise(f copula.Family, children []*branch, v rotated, start []float64, toBeat float64) (params []float64, cost float64) {
	m, err := archfit.NewMember(ch.ctx, f.Base, len(children))
	if err != nil {
		return nil, math.Inf(1)
	}
	penalty := float64(m.Len()) * math.Log(float64(ch.sampleRows))
	best, goal := search.Optimum{At: m.Coords(start)}, (toBeat-penalty)/2
	if len(best.At) != m.Len() {
		best = m.Within(slopingCoords).Global(m.NegativeLogLik(v.pilot.logLik), roughTolerance)
	}
	for range maxRounds {
		all := v.all
		if all == nil {
			from, err := f.New(m.Params(best.At), len(children))
			if err != nil {
				return nil, math.Inf(1)
			}
			all = ch.propose(children, from).whole(f.Rotation)
		}
		objective := m.NegativeLogLik(all.logLik)
		before := objective.Value(best.At)
		best = localMLE(m, search.Optimum{At: best.At, Value: before}, objective, goal)
		if gain := before - best.Value; v.all != nil || !(gain > settledGain && best.Value-gain < goal) {
			break
		}
	}
	return m.Params(best.At), 2*best.Value + penalty
}

// localMLE climbs from the start. If a bounded support leaves out a row there, it searches the whole range.
func localMLE(m archfit.Member, start search.Optimum, negativeLogLik numeric.Objective, goal float64) search.Optimum {
	if !numeric.Finite(start.Value) {
		return m.Global(negativeLogLik, refitTolerance)
	}
	return m.Climb(start, negativeLogLik, goal)
}
