package archfit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// A corrector builds corrections for one family and one kind of summary, by
// simulating the family's samples as the data was observed.
type corrector struct {
	*setting
	member    *member
	exact     summary
	simulator *resample.Simulator
	effort
	newSummary func() summary
	workers    []*summariser
}

// A summariser is one goroutine's means to summarise simulated samples.
type summariser struct {
	summary summary
	view    ranked.View
	ranks   [][]int32
	work    ranked.Workspace
}

func (s *summariser) summarise(dst []float64, sample *ranked.Sample, rng *random.Stream) {
	s.ranks = scratch.Resize(s.ranks, sample.Dim())
	for j := range s.ranks {
		s.ranks[j] = scratch.Resize(s.ranks[j], sample.Len())
	}
	s.summary.add(s.ranks, s.view.Of(sample).Ranks(s.ranks, rng, &s.work))
	s.summary.finish(dst)
}

const (
	// maxSampleRows bounds the size of a simulated sample. Larger data gets more
	// samples instead, which is cheaper where counting is quadratic.
	maxSampleRows = 8192
	// leastSamples lets the control variate's weight be estimated.
	leastSamples = 4
	// rowsPerCoarseness holds M's error in τ to about 0.0002 under light ties.
	rowsPerCoarseness = 3e7
	// Under heavy ties the rows are capped at 60 times the data's, which leaves an
	// eighth of the standard error. Large data, where that costs too much, gets
	// 100,000 rows, but at least twice its own.
	mostTimesData, cappedRows, leastTimesData = 60, 100_000, 2
	// Below heavyTies the control variate's weight is so near 1 that estimating it
	// would add more noise than it saves.
	heavyTies = 0.01
)

// An effort is how much is simulated for one value of M.
type effort struct{ samples, size int }

func (e effort) rows() int { return e.samples * e.size }

// wholeEffort is that of a finished fit.
func (s *setting) wholeEffort() effort {
	rows := min(1+int(rowsPerCoarseness*s.coarseness.Square), max(min(mostTimesData*s.rows, cappedRows), leastTimesData*s.rows))
	size := min(s.rows, maxSampleRows)
	return effort{max(leastSamples, rows/size), size}
}

// pilotEffort finds the fit to within a few standard errors. Its samples are large enough to stand for any larger ones.
func (s *setting) pilotEffort() effort {
	const rows, mostRows = 6144, 1536
	size := min(s.rows, mostRows)
	return effort{max(leastSamples, min(rows, s.wholeEffort().rows()/pilotGrowth)/size), size}
}

func (s *setting) newCorrector(m *member, newSummary func() summary, e effort, workers int) *corrector {
	simulator := resample.NewSimulator(s.design(e.size), s.sample.Seed(), workers)
	return &corrector{
		setting: s, member: m, exact: newSummary(), simulator: simulator, effort: e,
		newSummary: newSummary, workers: make([]*summariser, simulator.Workers()),
	}
}

// A trial holds K(t), and the summaries of samples of that member with and without the data's ties.
type trial struct {
	exact        []float64
	tied, untied [][]float64
}

// try returns nil if the family refuses t.
func (c *corrector) try(ctx context.Context, t []float64, samples int) *trial {
	g := c.member.at(t)
	if g == nil {
		return nil
	}
	size := c.exact.size()
	tried := &trial{make([]float64, size), scratch.Grid[float64](samples, size), scratch.Grid[float64](samples, size)}
	c.exact.expect(tried.exact, g)
	visit := func(worker, i int, sample *ranked.Replica, rng *random.Stream) {
		if c.workers[worker] == nil {
			c.workers[worker] = &summariser{summary: c.newSummary(), view: ranked.View{Rotation: c.rotation}}
		}
		c.workers[worker].summarise(tried.untied[i], &sample.Latent, rng)
		c.workers[worker].summarise(tried.tied[i], &sample.Sample, rng)
	}
	// Only the context can fail this, and the caller looks at it before using the result.
	_ = c.simulator.Run(ctx, Source(g, c.rotation), random.TieCorrection, samples, visit)
	return tried
}

// observed returns M(t) by the first so many samples. Without ties they have a known
// mean, so their error shows most of the error of M: a control variate.
func (t *trial) observed(samples int, weight float64) []float64 {
	observed := resample.Mean(t.tied[:samples])
	vmath.AddScaled(observed, observed, -weight, difference(resample.Mean(t.untied[:samples]), t.exact))
	return observed
}

// controlWeight returns the regression of the tied summaries on the untied ones.
func (t *trial) controlWeight() float64 {
	control, covariance, variance := resample.Mean(t.untied), 0.0, math.SmallestNonzeroFloat64
	for i, untied := range t.untied {
		deviation := difference(untied, control)
		covariance, variance = covariance+vmath.Dot(deviation, t.tied[i]), variance+vmath.Dot(deviation, deviation)
	}
	return min(max(covariance/variance, 0), 1)
}

// A stencil says how a correction finds δK and δM.
type stencil int

const (
	noSteps stencil = iota // the correction serves at t₀ alone
	oneSided
	twoSided
)

// stepShare is the part of the samples that measure δM. Its error counts only times
// the fit's distance from t₀, which is a small part of a step.
const stepShare = 4

// about builds the correction about t, or returns nil if the family refuses t.
func (c *corrector) about(ctx context.Context, t []float64, how stencil) *correction {
	centre, weight := c.try(ctx, t, c.samples), 1.0
	if centre == nil {
		return nil
	}
	if c.coarseness.Square > heavyTies {
		weight = centre.controlWeight()
	}
	built := &correction{exact: centre.exact, observed: centre.observed(c.samples, weight)}
	samples := max(min(c.samples, 1+cappedRows/c.size)/stepShare, min(c.samples, leastSamples))
	for j := 0; j < len(t) && how != noSteps; j++ {
		step, ends := c.stepFor(t, j, built.exact), [2]*trial{centre, centre}
		for side := range int(how) {
			moved := slices.Clone(t)
			moved[j] += step * float64(1-2*side)
			ends[side] = cmp.Or(c.try(ctx, moved, samples), centre)
		}
		built.steps = append(built.steps, difference(ends[0].exact, ends[1].exact))
		built.observedSteps = append(built.observedSteps, difference(ends[0].observed(samples, weight), ends[1].observed(samples, weight)))
	}
	built.setGram()
	return built
}

func difference(a, b []float64) []float64 {
	d := make([]float64, len(a))
	vmath.AddScaled(d, a, -1, b)
	return d
}

// A step is scaled from a trial one, short enough to be linear. It is at most a
// factor of e in the parameter, where the family hardly changes any more.
const trialStep, longestStep = 0.1, 1

// stepFor returns a step in coordinate j that changes τ by about 0.1: long
// enough to stand out of the simulation's noise.
func (c *corrector) stepFor(t []float64, j int, exact []float64) float64 {
	moved, there := slices.Clone(t), slices.Clone(exact)
	moved[j] += c.member.Inward(t, j, trialStep)
	if g := c.member.at(moved); g != nil {
		c.exact.expect(there, g)
	}
	change := difference(there, exact)
	size := min(longestStep, trialStep*c.exact.unit()/math.Sqrt(vmath.Dot(change, change)))
	if down, up := c.member.Room(t, j); up < min(size, down) {
		return -size
	}
	return size
}
