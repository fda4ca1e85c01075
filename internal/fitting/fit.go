package fitting

import (
	"context"
	"errors"
	"math"
	"sync"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/random"
	"github.com/fitcop/fitcop/internal/ranked"
	"github.com/fitcop/fitcop/internal/scratch"
)

// Data is a sample with what all families share of it. It is safe for
// concurrent use.
type Data struct {
	sample  *ranked.Sample
	grid    *grid
	kendall func() observation
	rows    func() *rows
}

// An observation is a sample's summary.
type observation struct {
	vector []float64
	floor  float64
}

// NewData prepares a sample that is flipped as the families' rotation asks.
func NewData(sample *ranked.Sample, workers int) *Data {
	d := &Data{sample: sample, grid: newGrid(sample.Len())}
	d.kendall = sync.OnceValue(func() observation { return d.observe(&kendallSummary{grid: d.grid, workers: workers}) })
	d.rows = sync.OnceValue(func() *rows {
		r := new(rows)
		r.load(sample)
		return r
	})
	return d
}

func (d *Data) observe(s summary) observation {
	ranks := scratch.Grid[int32](d.sample.Dim(), d.sample.Len())
	var work ranked.Workspace
	s.add(ranks, d.sample.Ranks(ranks, random.New(d.sample.Seed(), random.TieBreaking, 0), &work))
	o := observation{vector: make([]float64, s.size())}
	o.floor = s.finish(o.vector)
	return o
}

// A Fit is the outcome for one family.
type Fit struct {
	Params    []float64
	Distance  float64
	LogLik    float64
	HasLogLik bool
	Converged bool
	// Edges says for each parameter where in its range it ended.
	Edges []Edge
}

// An Edge is a place in a parameter's range.
type Edge int

// The places at which a search can end.
const (
	Inside    Edge = iota
	Boundary       // a finite end
	Unbounded      // as far towards an infinite end as the search goes
)

// Fit fits the family by its Kendall distance.
func (d *Data) Fit(ctx context.Context, family generator.Family, workers int) (Fit, error) {
	s, err := newSpace(family, d.sample.Dim())
	if err != nil {
		return Fit{}, err
	}
	m := s.newModel()
	distance := newLeastSquares(m, &kendallSummary{grid: d.grid})
	distance.target, distance.floor = d.kendall().vector, d.kendall().floor
	best := s.searchGlobally(ctx, distance)
	if err := ctx.Err(); err != nil {
		return Fit{}, err
	}
	g := m.at(best.t)
	if g == nil || !isFinite(best.value) {
		return Fit{}, errors.New("no member of the family has a finite Kendall distance")
	}
	fit := Fit{Params: s.params(best.t), Distance: best.value, Converged: best.converged, Edges: s.edges(best.t)}
	if fit.HasLogLik = len(generator.Atoms(g)) == 0; fit.HasLogLik {
		fit.LogLik = (&likelihood{rows: d.rows(), workers: workers}).at(g)
	}
	return fit, nil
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

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
