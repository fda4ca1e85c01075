package treefit

import (
	"context"
	"maps"
	"math"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/ability"
	"github.com/fitcop/fitcop/internal/fitting"
	"github.com/fitcop/fitcop/internal/numeric"
	"github.com/fitcop/fitcop/internal/parallel"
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
	starts   map[string][]float64
}

// newCandidate returns an unfitted candidate, whose searches start where those of like ended.
func newCandidate(children []*branch, like *branch) *candidate {
	c := &candidate{children: children, cost: math.Inf(1), starts: map[string][]float64{}}
	if like != nil {
		maps.Copy(c.starts, like.starts)
	}
	return c
}

// start returns the family's last optimum, or else its member with the τ of the best model so
// far, or nil.
func (c *candidate) start(f copula.Family) []float64 {
	if params := c.starts[f.Name()]; params != nil || c.model == nil {
		return params
	}
	if alike, err := f.AtTau(c.model.Tau(), len(c.children)); err == nil {
		return alike.Params()
	}
	return nil
}

// families returns the bases, and those of their rotations that are other models and suit
// the sign of the children's dependence.
func (ch *chooser) families(children []*branch) (families []copula.Family) {
	rotations, k := []copula.Rotation{copula.Unrotated, copula.Rotate180}, len(children)
	if k == 2 {
		covariance := 0.0
		for i := range ch.rows() {
			covariance += (math.Exp(children[0].logV[i]) - 0.5) * (math.Exp(children[1].logV[i]) - 0.5)
		}
		if covariance < 0 {
			rotations = []copula.Rotation{copula.Unrotated, copula.Rotate90, copula.Rotate270}
		}
	}
	for _, r := range rotations {
		for _, base := range ch.bases {
			if _, err := base.Ranges(k); err == nil && (r == copula.Unrotated || k > base.SymmetricTo) {
				families = append(families, copula.Family{Base: base, Rotation: r})
			}
		}
	}
	return families
}

// isSimple reports whether a family has at most one parameter, and a generator that does not
// change with the dimension. Those that do are integrals, and cost ten times as much to fit.
func isSimple(f copula.Family, k int) (simple bool, params int) {
	ranges, _ := f.Base.Ranges(k) // a family without a member has none
	if len(ranges) != 1 {
		return len(ranges) == 0, len(ranges)
	}
	g, _ := f.Base.New([]float64{min(max(1, ranges[0].Min), ranges[0].Max)}, k)
	_, changes := g.(ability.FrailtyTerms)
	return !changes, 1
}

// simplest splits the families into the simple ones and the others. If no simple one has a
// parameter, it counts all as simple.
func simplest(families []copula.Family, k int) (simple, others []copula.Family) {
	flexible := false
	for _, f := range families {
		if ok, params := isSimple(f, k); ok {
			simple, flexible = append(simple, f), flexible || params > 0
		} else {
			others = append(others, f)
		}
	}
	if !flexible {
		return families, nil
	}
	return simple, others
}

// maxRounds bounds how often particles are drawn for one choice. They are drawn again while
// the best family changes, since they favour the copula that they come from.
const maxRounds = 3

// choose gives the candidate the best of the families. It spares itself the exact optimum of a
// family that cannot bring the cost below the bar.
func (ch *chooser) choose(c *candidate, families []copula.Family, bar float64) {
	g := ch.newGroup(c.children)
	if !g.hasIntervals() {
		ch.compare(c, g, g.whole, families, bar)
		return
	}
	if c.model == nil {
		simple, _ := simplest(families, len(c.children))
		ch.compare(c, g, func(r copula.Rotation) *view { return g.completion(r, g.rows()) }, simple, math.Inf(1))
		if c.model == nil {
			return
		}
		// Uniform particles weaken the dependence, which one family's fit mends cheaply.
		g = ch.propose(c.children, c.model)
		ch.compare(c, g, g.whole, []copula.Family{c.model.Family()}, math.Inf(1))
	}
	for round, from := 0, ""; round < maxRounds && c.model != nil && c.model.Family().Name() != from; round++ {
		from, g = c.model.Family().Name(), ch.propose(c.children, c.model)
		ch.compare(c, g, g.whole, families, bar)
	}
}

// A rotated group has the views that all families of one rotation share.
type rotated struct{ all, pilot *view }

// pilotRows are enough to find the valley that the whole likelihood descends.
const pilotRows = 64

// compare replaces the candidate's model by the best of the families. The last winner goes
// first, and the simple families before the others, so that a hopeless climb ends early.
func (ch *chooser) compare(c *candidate, g *group, viewOf func(copula.Rotation) *view, families []copula.Family, bar float64) {
	views := map[copula.Rotation]rotated{}
	var holder, rest []copula.Family
	for _, f := range families {
		if _, ok := views[f.Rotation]; !ok {
			views[f.Rotation] = rotated{viewOf(f.Rotation), g.completion(f.Rotation, pilotRows)}
		}
		if c.model != nil && c.model.Family().Name() == f.Name() {
			holder = append(holder, f)
		} else {
			rest = append(rest, f)
		}
	}
	k := len(c.children)
	simple, others := simplest(rest, k)
	c.model, c.cost = nil, math.Inf(1)
	for _, heat := range [][]copula.Family{holder, simple, others} {
		params, costs := make([][]float64, len(heat)), make([]float64, len(heat))
		parallel.Each(len(heat), ch.workers, func(_, i int) {
			params[i], costs[i] = ch.maximise(heat[i], k, views[heat[i].Rotation], c.start(heat[i]), min(bar, c.cost))
		})
		for i, f := range heat {
			if numeric.Finite(costs[i]) {
				c.starts[f.Name()] = params[i]
			}
			if costs[i] < c.cost {
				if model, err := f.New(params[i], k); err == nil {
					c.model, c.cost = model, costs[i]
				}
			}
		}
	}
}

const (
	// roughTolerance ends the search for a start, in coordinates.
	roughTolerance = 0.05
	// slopingCoords keeps a start off the plateaus towards the ends of a range.
	slopingCoords = 3
)

// maximise returns the likeliest parameters of a family and their BIC, which is +Inf if there
// are none. start may be nil.
func (ch *chooser) maximise(f copula.Family, k int, v rotated, start []float64, bar float64) (params []float64, cost float64) {
	m, err := fitting.NewMember(ch.ctx, f.Base, k)
	if err != nil {
		return nil, math.Inf(1)
	}
	whole, penalty := m.NegativeLogLik(v.all.logLik), float64(m.Len())*math.Log(float64(ch.sampleRows))
	at := m.Coords(start)
	if len(at) != m.Len() {
		at = m.Within(slopingCoords).Global(m.NegativeLogLik(v.pilot.logLik), roughTolerance).At
	}
	best := m.Climb(at, whole, (bar-penalty)/2)
	if !numeric.Finite(best.Value) { // the start has a bounded support that leaves out a row
		best = m.Global(whole, roughTolerance)
	}
	return m.Params(best.At), 2*best.Value + penalty
}

// adopt turns a fitted candidate into a branch, with the given cost.
func (ch *chooser) adopt(c *candidate, cost float64) *branch {
	g := ch.propose(c.children, c.model)
	b, _ := g.join(g.whole(c.model.Family().Rotation), c.model)
	b.cost, b.starts = cost, c.starts
	return b
}
