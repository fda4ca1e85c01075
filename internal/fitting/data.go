package fitting

import (
	"math"
	"sync"

	"github.com/fitcop/fitcop/internal/random"
	"github.com/fitcop/fitcop/internal/ranked"
	"github.com/fitcop/fitcop/internal/scratch"
)

// Data is a sample with what all families share of it. It is safe for
// concurrent use.
type Data struct {
	sample     *ranked.Sample
	coarseness ranked.Coarseness // zero unless the sample is Incomplete
	// hidden says that random completions would be nearly all noise, as with 85%
	// zeros in every column. Only the likelihood can then see the dependence.
	hidden    bool
	grid      *grid
	kendall   func() observation
	tau       func() observation
	rows      func() *rows // the whole likelihood
	objective func() *rows // what pseudo-likelihood maximises
	pilot     func() *rows // a part of that, for the global search
}

// An observation is a sample's summary.
type observation struct {
	vector []float64
	floor  float64
	atZero float64 // K_n(0), if it is the Kendall function
}

const (
	pilotRows  = 1000
	maxCorners = 30_000_000 // for one likelihood
)

// NewData prepares a sample that is flipped as the families' rotation asks.
func NewData(sample *ranked.Sample, workers int) *Data {
	d := &Data{sample: sample, grid: newGrid(sample.Len())}
	if sample.Incomplete() {
		d.coarseness, d.hidden = sample.Coarseness(), sample.Visibility() < 0.15
	}
	load := func(stride int, pairwise bool) *rows {
		r := new(rows)
		r.load(sample, stride, pairwise)
		return r
	}
	d.kendall = sync.OnceValue(func() observation {
		s := &kendallSummary{grid: d.grid, counter: sample.NewCounter(), workers: workers}
		o := d.observe(s)
		o.atZero = s.atZero
		return o
	})
	d.tau = sync.OnceValue(func() observation { return d.observe(&tauSummary{workers: workers}) })
	d.rows = sync.OnceValue(func() *rows { return load(1, false) })
	d.objective = sync.OnceValue(func() *rows {
		if d.pairwise() {
			return load(1, true)
		}
		return d.rows()
	})
	d.pilot = sync.OnceValue(func() *rows {
		if stride := sample.Len() / pilotRows; stride > 1 {
			return load(stride, d.pairwise())
		}
		return d.objective()
	})
	return d
}

func (d *Data) newKendall() summary {
	return &kendallSummary{grid: d.grid, counter: d.sample.NewCounter(), workers: 1}
}

func newTau() summary { return &tauSummary{workers: 1} }

// blindness says why the method would see almost nothing of the dependence, or
// is empty.
func (d *Data) blindness(method Method) string {
	switch {
	case method == PseudoLikelihood:
	case d.hidden:
		return "the ties hide nearly all of the dependence"
	case method == Kendall && d.sample.Dim() >= 5 && d.kendall().atZero > 0.8:
		// In few dimensions such a K_n means strong negative dependence. In many it
		// is also what weak dependence gives, and the fit is then biased.
		return "over 80% of the rows have no row below them, which hides the dependence"
	}
	return ""
}

// hasLikelihood reports whether the ties allow the whole likelihood.
func (d *Data) hasLikelihood() bool {
	r := d.rows()
	return d.sample.Dim() == 2 || r.rough <= r.count/100 && r.corners <= max(maxCorners, 8*r.count)
}

// pairwise reports whether pseudo-likelihood must make do with pairs of columns.
// It is evaluated many times, so it gives way sooner.
func (d *Data) pairwise() bool {
	return !d.hasLikelihood() || d.rows().corners > max(8*d.rows().count, 200_000)
}

// corrects reports whether completing the ranks biases them enough to matter.
func (d *Data) corrects() bool {
	return d.coarseness.Mean > min(1e-4, 0.02/math.Sqrt(float64(d.sample.Len())))
}

// completions returns how many random completions a replicate averages over:
// enough that they add little to its variance.
func (d *Data) completions() int {
	affordable := min(max(100_000/d.sample.Len(), 1), 8)
	return min(max(int(20*math.Sqrt(d.coarseness.Square)+0.5), 1), affordable)
}

// observe summarises the data. It is done once, so it can afford enough
// completions that the seed hardly shows.
func (d *Data) observe(s summary) observation {
	count := d.completions()
	if d.corrects() {
		count = min(max(200_000/d.sample.Len(), count), 48)
	}
	ranks, rng := scratch.Grid[int32](d.sample.Dim(), d.sample.Len()), random.New(d.sample.Seed(), random.TieBreaking, 0)
	var work ranked.Workspace
	for range count {
		s.add(ranks, d.sample.Ranks(ranks, rng, &work))
	}
	o := observation{vector: make([]float64, s.size())}
	o.floor = s.finish(o.vector)
	return o
}
