package archfit

import (
	"slices"
	"sync"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/fit/likelihood"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/internal/ranks/rotation"
)

// Data is a sample with what all families of one rotation share of it, computed
// when first needed. It is safe for concurrent use.
type Data struct {
	*setting
	// hidden says that random completions would be nearly all noise, as with 85%
	// zeros in every column. Only the likelihood can then see the dependence.
	hidden    bool
	kendall   func() observation
	tau       func() observation
	rows      func() *likelihood.Rows // the whole likelihood
	objective func() *likelihood.Rows // what pseudo-likelihood maximises
	pilots    []pilot                 // parts of that, the smallest first
}

// A pilot has every stride-th row.
type pilot struct {
	stride int
	rows   func() *likelihood.Rows
}

// An observation is a sample's summary.
type observation struct {
	vector []float64
	floor  float64
	atZero float64 // K_n(0), if it is the Kendall function
}

const (
	// pilotRows are enough to find the valley that the whole likelihood descends.
	pilotRows = 1000
	// Each further pilot has up to pilotGrowth times as many rows. One with over a
	// pilotGrowth-th of all would save too little.
	pilotGrowth = 8
	// leastVisibility is that of 85% zeros, from where the Kendall fit's standard
	// error comes out too small.
	leastVisibility = 0.15
	// From crowdedDim columns on, weak dependence can leave most W_i at 0. Beyond the
	// share crowdedZeros, the Kendall fit then halves τ.
	crowdedDim, crowdedZeros = 5, 0.8
)

// NewData prepares a sample for the families of one rotation.
func NewData(original *ranked.Sample, r copula.Rotation, workers int) *Data {
	d := &Data{setting: newSetting(original, rotation.Rotation(r))}
	sample := d.sample
	d.hidden = sample.Incomplete() && d.visibility < leastVisibility
	load := func(stride int, pairwise bool) *likelihood.Rows {
		rows := new(likelihood.Rows)
		rows.Load(sample, stride, pairwise)
		return rows
	}
	d.kendall = sync.OnceValue(func() observation {
		s := &kendallSummary{grid: d.grid, counter: sample.NewCounter(), workers: workers}
		o := d.observe(s)
		o.atZero = s.atZero
		return o
	})
	d.tau = sync.OnceValue(func() observation { return d.observe(&tauSummary{workers: workers}) })
	d.rows = sync.OnceValue(func() *likelihood.Rows { return load(1, false) })
	d.objective = sync.OnceValue(func() *likelihood.Rows {
		if d.pairwise() {
			return load(1, true)
		}
		return d.rows()
	})
	addPilot := func(stride int) {
		d.pilots = append(d.pilots, pilot{stride, sync.OnceValue(func() *likelihood.Rows { return load(stride, d.pairwise()) })})
	}
	if first := sample.Len() / pilotRows; first > 1 {
		for stride := pilotGrowth; 2*stride <= first; stride *= pilotGrowth {
			addPilot(stride)
		}
		addPilot(first)
		slices.Reverse(d.pilots)
	}
	return d
}

// whyUninformative says why the method would see almost nothing of the dependence, or
// is empty.
func (d *Data) whyUninformative(method modelfit.Method) string {
	switch {
	case method == modelfit.PseudoLikelihood:
	case d.hidden:
		return "the ties hide nearly all of the dependence"
	case method == modelfit.Kendall && d.sample.Dim() >= crowdedDim && d.kendall().atZero > crowdedZeros:
		return "over 80% of the rows have no row below them, which hides the dependence"
	}
	return ""
}

// hasLikelihood reports whether the ties allow the whole likelihood.
func (d *Data) hasLikelihood() bool {
	return d.sample.Dim() == 2 || d.sample.Plain() || d.rows().Computable()
}

// pairwise reports whether pseudo-likelihood must make do with pairs of columns.
func (d *Data) pairwise() bool {
	return d.sample.Dim() > 2 && !d.sample.Plain() && (!d.hasLikelihood() || !d.rows().Searchable())
}

// smallPilots returns those that save most of the work.
func (d *Data) smallPilots() []pilot {
	if len(d.pilots) == 1 && d.pilots[0].stride < pilotGrowth {
		return nil
	}
	return d.pilots
}

// observe summarises the data.
func (d *Data) observe(s summary) observation {
	ranks, rng := scratch.Grid[int32](d.sample.Dim(), d.sample.Len()), random.New(d.sample.Seed(), random.TieBreaking, 0)
	var work ranked.Workspace
	for range d.dataCompletions() {
		s.add(ranks, d.sample.Ranks(ranks, rng, &work))
	}
	o := observation{vector: make([]float64, s.size())}
	o.floor = s.finish(o.vector)
	return o
}
