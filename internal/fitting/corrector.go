package fitting

import (
	"context"
	"math"
	"slices"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/random"
	"github.com/fitcop/fitcop/internal/ranked"
	"github.com/fitcop/fitcop/internal/resample"
	"github.com/fitcop/fitcop/internal/scratch"
	"github.com/fitcop/fitcop/internal/vmath"
)

// A corrector builds corrections for one family and one kind of summary, by
// simulating the family's samples as the data was observed.
type corrector struct {
	*setting
	member     *member
	exact      summary
	simulator  *resample.Simulator
	samples    int // behind one value of M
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

// simulatedRows returns how many rows in all give one value of M.
func (s *setting) simulatedRows() int {
	n := s.sample.Len()
	return min(1+int(rowsPerCoarseness*s.coarseness.Square), max(min(mostTimesData*n, cappedRows), leastTimesData*n))
}

func (s *setting) newCorrector(m *member, newSummary func() summary, workers int) *corrector {
	size := min(s.sample.Len(), maxSampleRows)
	simulator := resample.NewSimulator(s.original.Design(size), s.sample.Seed(), workers)
	return &corrector{
		setting: s, member: m, exact: newSummary(), simulator: simulator, samples: max(leastSamples, s.simulatedRows()/size),
		newSummary: newSummary, workers: make([]*summariser, simulator.Workers()),
	}
}

// at returns K(t) and M(t), or nils if the family refuses t.
func (c *corrector) at(ctx context.Context, t []float64) (exact, observed []float64) {
	g := c.member.at(t)
	if g == nil {
		return nil, nil
	}
	exact = make([]float64, c.exact.size())
	c.exact.expect(exact, g)
	tied, untied := c.simulate(ctx, g)
	// The same samples without ties have a known mean, so their error shows most
	// of the error of M: a control variate.
	observed, control := resample.Mean(tied), resample.Mean(untied)
	weight := 1.0
	if c.coarseness.Square > heavyTies {
		covariance, variance := 0.0, math.SmallestNonzeroFloat64
		for i := range tied {
			vmath.AddScaled(untied[i], untied[i], -1, control)
			covariance, variance = covariance+vmath.Dot(untied[i], tied[i]), variance+vmath.Dot(untied[i], untied[i])
		}
		weight = min(max(covariance/variance, 0), 1)
	}
	vmath.AddScaled(control, control, -1, exact)
	vmath.AddScaled(observed, observed, -weight, control)
	return exact, observed
}

func (c *corrector) simulate(ctx context.Context, g generator.Generator) (tied, untied [][]float64) {
	tied, untied = scratch.Grid[float64](c.samples, c.exact.size()), scratch.Grid[float64](c.samples, c.exact.size())
	visit := func(worker, i int, sample *ranked.Replica, rng *random.Stream) {
		if c.workers[worker] == nil {
			c.workers[worker] = &summariser{summary: c.newSummary(), view: ranked.View{Rotation: c.rotation}}
		}
		c.workers[worker].summarise(untied[i], &sample.Latent, rng)
		c.workers[worker].summarise(tied[i], &sample.Sample, rng)
	}
	// Only the context can fail this, and the caller looks at it before using the result.
	_ = c.simulator.Run(ctx, resample.Archimedean(g, c.rotation), random.TieCorrection, c.samples, visit)
	return tied, untied
}

// A stencil says how a correction finds δK and δM.
type stencil int

const (
	noSteps stencil = iota // the correction serves at t₀ alone
	oneSided
	twoSided
)

// about builds the correction about t, or returns nil if the family refuses t.
func (c *corrector) about(ctx context.Context, t []float64, how stencil) *correction {
	built := new(correction)
	if built.exact, built.observed = c.at(ctx, t); built.exact == nil {
		return nil
	}
	for j := 0; j < len(t) && how != noSteps; j++ {
		step := c.stepFor(t, j, built.exact)
		ends, observedEnds := [2][]float64{built.exact, built.exact}, [2][]float64{built.observed, built.observed}
		for side := range int(how) {
			moved := slices.Clone(t)
			moved[j] += step * float64(1-2*side)
			if exact, observed := c.at(ctx, moved); exact != nil {
				ends[side], observedEnds[side] = exact, observed
			}
		}
		built.steps = append(built.steps, difference(ends[0], ends[1]))
		built.observedSteps = append(built.observedSteps, difference(observedEnds[0], observedEnds[1]))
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
