package fitting

import (
	"context"
	"math"
	"slices"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/numeric"
	"github.com/fitcop/fitcop/internal/parallel"
	"github.com/fitcop/fitcop/internal/radius"
	"github.com/fitcop/fitcop/internal/random"
	"github.com/fitcop/fitcop/internal/ranked"
	"github.com/fitcop/fitcop/internal/scratch"
	"github.com/fitcop/fitcop/internal/vmath"
)

// A correction undoes what completing ranks at random does to a summary.
//
// Let K(t) be the model's summary, and M(t) the mean summary of its samples once
// they have been tied, censored and completed as the data was. Near a point t₀
// both are taken as linear. A summary M(t₀) + δM·a + e then stands for
// K(t₀) + δK·a + e, which is fitted as untied data would be. It is immutable.
type correction struct {
	model, blurred      []float64   // K(t₀) and M(t₀)
	steps, stepsBlurred [][]float64 // δK and δM, by parameter
	gram                []float64   // δMᵀδM, with a ridge
}

// apply corrects the summary in place. A nil correction does nothing.
func (c *correction) apply(summary []float64) {
	if c == nil {
		return
	}
	arena := scratch.Get()
	defer arena.Release()
	a, gram := arena.Floats(len(c.steps)), arena.Floats(len(c.gram))
	vmath.AddScaled(summary, summary, -1, c.blurred)
	for j := range a {
		a[j] = vmath.Dot(summary, c.stepsBlurred[j])
	}
	copy(gram, c.gram)
	if numeric.SolvePositive(gram, a) {
		for j := range a {
			vmath.AddScaled(summary, summary, a[j], c.steps[j])
			vmath.AddScaled(summary, summary, -a[j], c.stepsBlurred[j])
		}
	}
	vmath.AddScaled(summary, summary, 1, c.model)
}

// signal returns the share of a change in the model that shows through the ties.
func (c *correction) signal() float64 {
	shown, whole := 0.0, 0.0
	for j, step := range c.steps {
		shown, whole = shown+vmath.Dot(step, c.stepsBlurred[j]), whole+vmath.Dot(step, step)
	}
	if whole == 0 {
		return 1
	}
	return shown / whole
}

// A blurrer simulates M for one family and one kind of summary.
type blurrer struct {
	data       *Data
	model      *model
	exact      summary
	design     *ranked.Design
	samples    int
	workers    []*simulator
	newSummary func() summary
}

// A simulator is one goroutine's means to draw samples and observe them.
type simulator struct {
	rng     *random.Stream
	logX    [][]float64
	replica *ranked.Replica
	ranks   [][]int32
	work    ranked.Workspace
	summary summary
}

func newSimulator(design *ranked.Design) *simulator {
	return &simulator{
		rng: random.New(0, 0, 0), replica: design.NewReplica(),
		logX: scratch.Grid[float64](design.Dim(), design.Len()),
	}
}

func (s *simulator) draw(sampler radius.Sampler, seed uint64, purpose random.Purpose, index int) {
	s.rng.Reset(seed, purpose, index)
	sampler.Draw(s.logX, s.rng)
	s.replica.Fill(s.logX, s.rng)
}

// maxSimulatedRows bounds the size of a simulated sample. Larger data gets more
// samples instead, which is cheaper where counting is quadratic.
const maxSimulatedRows = 8192

// simulatedRows returns how many rows in all give one value of M. That holds its
// error in τ to about 0.0002 under light ties. Under heavy ones the cap leaves
// it at a fraction of the standard error.
func (d *Data) simulatedRows() int {
	n := d.sample.Len()
	return min(1+int(3e7*d.coarseness.Square), max(min(60*n, 100_000), 2*n))
}

func (d *Data) newBlurrer(m *model, newSummary func() summary, workers int) *blurrer {
	size := min(d.sample.Len(), maxSimulatedRows)
	return &blurrer{
		data: d, model: m, exact: newSummary(), design: d.sample.Design(size),
		samples: max(4, d.simulatedRows()/size), workers: make([]*simulator, workers), newSummary: newSummary,
	}
}

// at returns K(t) and M(t), or nils if the family refuses t.
func (b *blurrer) at(ctx context.Context, t []float64) (model, blurred []float64) {
	g := b.model.at(t)
	if g == nil {
		return nil, nil
	}
	model = make([]float64, b.exact.size())
	b.exact.expect(model, g)
	tied, untied := b.simulate(ctx, g)
	// The same samples without ties have a known mean, so their error shows most
	// of the error of M: a control variate.
	blurred, control := mean(tied), mean(untied)
	covariance, variance := 0.0, math.SmallestNonzeroFloat64
	for i := range tied {
		vmath.AddScaled(untied[i], untied[i], -1, control)
		covariance, variance = covariance+vmath.Dot(untied[i], tied[i]), variance+vmath.Dot(untied[i], untied[i])
	}
	weight := 1.0
	if b.data.coarseness.Square > 0.01 { // else the regression would add more noise than it saves
		weight = min(max(covariance/variance, 0), 1)
	}
	vmath.AddScaled(control, control, -1, model)
	vmath.AddScaled(blurred, blurred, -weight, control)
	return model, blurred
}

func (b *blurrer) simulate(ctx context.Context, g generator.Generator) (tied, untied [][]float64) {
	tied, untied = scratch.Grid[float64](b.samples, b.exact.size()), scratch.Grid[float64](b.samples, b.exact.size())
	sampler := radius.NewSampler(g)
	// The caller looks at the context before it uses the result.
	_ = parallel.For(ctx, b.samples, len(b.workers), func(worker, i int) {
		if b.workers[worker] == nil {
			b.workers[worker] = newSimulator(b.design)
			b.workers[worker].summary, b.workers[worker].ranks = b.newSummary(), scratch.Grid[int32](b.design.Dim(), b.design.Len())
		}
		s := b.workers[worker]
		s.draw(sampler, b.data.sample.Seed(), random.TieCorrection, i)
		s.summary.add(s.replica.Latent, true)
		s.summary.finish(untied[i])
		s.summary.add(s.ranks, s.replica.Ranks(s.ranks, s.rng, &s.work))
		s.summary.finish(tied[i])
	})
	return tied, untied
}

func mean(vectors [][]float64) []float64 {
	sum := make([]float64, len(vectors[0]))
	for _, v := range vectors {
		vmath.AddScaled(sum, sum, 1/float64(len(vectors)), v)
	}
	return sum
}

// A stencil says how a correction finds δK and δM.
type stencil int

const (
	noSteps stencil = iota // the correction serves at t₀ alone
	oneSided
	twoSided
)

// correctionAt builds the correction about t.
func (b *blurrer) correctionAt(ctx context.Context, t []float64, how stencil) *correction {
	c := new(correction)
	if c.model, c.blurred = b.at(ctx, t); c.model == nil {
		return nil
	}
	for j := 0; j < len(t) && how != noSteps; j++ {
		step := b.stepFor(t, j, c.model)
		ends, endsBlurred := [2][]float64{c.model, c.model}, [2][]float64{c.blurred, c.blurred}
		for side := range int(how) {
			moved := slices.Clone(t)
			moved[j] += step * float64(1-2*side)
			if model, blurred := b.at(ctx, moved); model != nil {
				ends[side], endsBlurred[side] = model, blurred
			}
		}
		c.steps, c.stepsBlurred = append(c.steps, difference(ends[0], ends[1])), append(c.stepsBlurred, difference(endsBlurred[0], endsBlurred[1]))
	}
	// The ridge bounds what is made of the simulation's noise: where the ties
	// hide nearly everything, and where two parameters do nearly the same.
	p := len(c.steps)
	c.gram = make([]float64, p*p)
	for i, step := range c.stepsBlurred {
		for j := range p {
			c.gram[i*p+j] = vmath.Dot(step, c.stepsBlurred[j])
		}
		c.gram[i*p+i] += 0.01*float64(p-1)*c.gram[i*p+i] + 1e-5*vmath.Dot(c.steps[i], c.steps[i]) + 1e-12
	}
	return c
}

func difference(a, b []float64) []float64 {
	d := make([]float64, len(a))
	vmath.AddScaled(d, a, -1, b)
	return d
}

// stepFor returns a step in coordinate j that changes τ by about 0.1: long
// enough to stand out of the simulation's noise.
func (b *blurrer) stepFor(t []float64, j int, model []float64) float64 {
	const trial, longest = 0.1, 1
	moved, there := slices.Clone(t), slices.Clone(model)
	moved[j] += b.model.inward(t, j, trial)
	if g := b.model.at(moved); g != nil {
		b.exact.expect(there, g)
	}
	change := difference(there, model)
	size := min(longest, trial*b.exact.unit()/math.Sqrt(vmath.Dot(change, change)))
	// The step goes where there is more room.
	if b.model.hi[j]-t[j] < min(size, t[j]-b.model.lo[j]) {
		return -size
	}
	return size
}
