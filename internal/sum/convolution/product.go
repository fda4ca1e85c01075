package convolution

import (
	"context"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// lanes is the number of partial sums over the nodes. It is fixed, so that the
// order of addition does not depend on the workers.
const lanes = 4

// transforms holds sums over the nodes of a mixture, for lines capped at the
// window's top.
type transforms struct {
	deficit  []complex128   // 1 − E e^(−zS), by term
	weighted [][]complex128 // E Y·e^(−zS), by line and term; nil without allocation
	mean     []float64      // E Y, by line
	excess   []float64      // E (Y − pivot)₊, by line
}

func (w *window) newTransforms(terms int) *transforms {
	n := len(w.lines)
	t := &transforms{deficit: make([]complex128, terms), mean: make([]float64, n), excess: make([]float64, n)}
	if w.allocate {
		t.weighted = scratch.Grid[complex128](n, terms)
	}
	return t
}

func (t *transforms) add(other *transforms) {
	cmplxs.Add(t.deficit, other.deficit)
	for j := range t.weighted {
		cmplxs.Add(t.weighted[j], other.weighted[j])
	}
	floats.Add(t.mean, other.mean)
	floats.Add(t.excess, other.excess)
}

// mix returns the transforms of the sum under a mixture.
func (w *window) mix(ctx context.Context, mix mixture, cells, round int) (*transforms, error) {
	grid, griddings := w.newLattice(cells), make([]gridding, len(w.lines))
	err := parallel.For(ctx, len(griddings), w.workers, func(_, j int) {
		griddings[j] = w.newGridding(w.newPoints(j, mix, cells, round), cells)
	})
	if err != nil {
		return nil, err
	}
	var sums [lanes]*transforms
	multipliers := make([]*multiplier, parallel.Workers(w.workers))
	err = parallel.For(ctx, lanes, w.workers, func(worker, lane int) {
		if multipliers[worker] == nil {
			multipliers[worker] = w.newMultiplier(grid, griddings)
		}
		sums[lane] = w.newTransforms(len(grid.waves))
		for i := lane; i < len(mix.LogV) && ctx.Err() == nil; i += lanes {
			multipliers[worker].addNode(sums[lane], mix.LogV[i], mix.Weights[i])
		}
	})
	if err != nil {
		return nil, err
	}
	for _, other := range sums[1:] {
		sums[0].add(other)
	}
	return sums[0], nil
}

// A multiplier is one worker's room for the product over the lines at one node.
// It keeps 1 − E e^(−zY), the deficit, which has the digits of a rare claim.
type multiplier struct {
	*window
	lattice           *lattice
	griddings         []gridding
	survival, moment  []float64
	cells, running    []complex128
	deficit, weighted [][]complex128 // by line and term
}

func (w *window) newMultiplier(grid *lattice, griddings []gridding) *multiplier {
	most, terms := 0, len(grid.waves)
	for _, s := range griddings {
		most = max(most, len(s.y))
	}
	return &multiplier{
		window: w, lattice: grid, griddings: griddings,
		survival: make([]float64, most), moment: make([]float64, most),
		cells: make([]complex128, grid.cells), running: make([]complex128, terms),
		deficit: scratch.Grid[complex128](len(griddings), terms), weighted: scratch.Grid[complex128](len(griddings), terms),
	}
}

// addNode adds the transforms given log V to sum, with a weight.
func (m *multiplier) addNode(sum *transforms, logV, weight float64) {
	running := m.running
	clear(running)
	for j := range m.lines {
		mean, excess := m.transformLine(j, logV)
		sum.mean[j] += weight * mean
		sum.excess[j] += weight * excess
		if m.allocate {
			weighted := m.weighted[j][:len(running)]
			for k, before := range running {
				weighted[k] *= 1 - before
			}
		}
		for k, own := range m.deficit[j][:len(running)] {
			running[k] = together(running[k], own)
		}
	}
	for k, deficit := range running {
		sum.deficit[k] += complex(weight, 0) * deficit
		running[k] = complex(weight, 0)
	}
	// Each weighted transform has the lines before it; going back gives it the rest.
	for j := len(sum.weighted) - 1; j >= 0; j-- {
		total, weighted, deficit := sum.weighted[j][:len(running)], m.weighted[j][:len(running)], m.deficit[j][:len(running)]
		for k, after := range running {
			total[k] += weighted[k] * after
			running[k] = after * (1 - deficit[k])
		}
	}
}

// transformLine sets the deficit of the sum T of the copies of line j, and
// E Y·e^(−zT) for one of them, given log V. With f(y) = P(Y > y | V), for one copy
//
//	1 − E e^(−zY) = z·∫ f(y)·e^(−zy) dy,   E Y·e^(−zY) = ∫ (1 − zy)·f(y)·e^(−zy) dy.
func (m *multiplier) transformLine(j int, logV float64) (mean, excess float64) {
	s, deficit, weighted := &m.griddings[j], m.deficit[j], m.weighted[j]
	survival := m.survival[:len(s.y)]
	m.exceed(survival, s.logRate, logV)
	var moment []float64
	if m.allocate {
		// In units of the cap both parts of the complex transform are of one size.
		moment = m.moment[:len(s.y)]
		vmath.Mul(moment, survival, s.y)
		vmath.Affine(moment, moment, 1/m.top, 0)
	}
	m.lattice.transform(deficit, weighted, s, survival, moment, m.cells)
	for k := range deficit {
		z := m.lattice.waves[k].z
		if m.allocate {
			weighted[k] = deficit[k] - complex(m.top*real(z), m.top*imag(z))*weighted[k]
		}
		deficit[k] *= z
	}
	if copies := m.lines[j].count - 1; copies > 0 {
		for k, own := range deficit {
			others := repeated(own, copies)
			deficit[k] = together(own, others)
			if m.allocate {
				weighted[k] *= 1 - others
			}
		}
	}
	excess = vmath.Dot(survival[s.belowPivot:], s.weight[s.belowPivot:])
	return excess + vmath.Dot(survival[:s.belowPivot], s.weight), excess
}

// together returns the deficit of a sum of two independent amounts, 1 − (1 − a)(1 − b).
func together(a, b complex128) complex128 { return a + b - a*b }

// repeated returns the deficit of a sum of n independent copies, 1 − (1 − a)^n.
func repeated(a complex128, n int) (sum complex128) {
	for ; n > 0; n /= 2 {
		if n%2 == 1 {
			sum = together(sum, a)
		}
		a = together(a, a)
	}
	return sum
}
