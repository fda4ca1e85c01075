package ellipticalfit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/student"
	"github.com/fitcop/fitcop/internal/num/dominance"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

const (
	// leastVariance is what a fitted column keeps at least, given those before it. R⁻¹ then
	// keeps half its digits.
	leastVariance = 1e-8
	// maxHalvings shrinks a step that loses likelihood to a millionth, before giving it up.
	maxHalvings = 20
)

// taus is the memory for counting the pairs of rows.
type taus struct {
	ranks    [][]int32
	sorter   dominance.Sorter
	counters []dominance.Counter // by worker
}

// correlations returns sin(πτ/2) for the τ-b of each pair of columns of scores.
func (t *taus) correlations(l *layout) [][]float64 {
	d := len(l.scores)
	workers := min(l.workers, d-1)
	t.ranks, t.counters = scratch.Resize(t.ranks, d), scratch.Resize(t.counters, workers)
	for j, scores := range l.scores {
		t.ranks[j] = scratch.Resize(t.ranks[j], len(scores))
		if l.isPlain(j) {
			l.sample.Column(j).Strict(t.ranks[j])
		} else {
			t.sorter.Ranks(t.ranks[j], scores)
		}
	}
	r := scratch.Grid[float64](d, d)
	r[d-1][d-1] = 1
	parallel.Each(d-1, workers, func(worker, a int) {
		r[a][a] = 1
		for b := a + 1; b < d; b++ {
			tau := ranked.Pairs(t.counters[worker].Pairs(t.ranks[a], t.ranks[b], l.workers/workers)).TauB()
			if !math.IsNaN(tau) { // a replicate's column can be constant
				r[a][b] = math.Sin(math.Pi / 2 * tau)
				r[b][a] = r[a][b]
			}
		}
	})
	return r
}

// factorOf returns the Cholesky factor of r, or nil unless r is safely positive definite.
func factorOf(r [][]float64) [][]float64 {
	d := len(r)
	factor := scratch.Grid[float64](d, d)
	student.Factor(factor, r, student.InOrder(d))
	for a, row := range factor {
		if !(row[a]*row[a] >= leastVariance) {
			return nil
		}
	}
	return factor
}

// setCorrelations takes r as R, if it is positive definite.
func (s *solver) setCorrelations(r [][]float64) bool {
	factor := factorOf(r)
	if factor != nil {
		s.r, s.factor = r, factor
	}
	return factor != nil
}

// setRepaired takes r as R. If it has negative eigenvalues, the largest of their sizes shows
// how noisy the small ones are. All are then raised to that at least, and the diagonal is
// scaled back to 1. Raising them only to 0 would leave a model that rules out the data.
func (s *solver) setRepaired(r [][]float64) {
	if s.repaired = !s.setCorrelations(r); !s.repaired {
		return
	}
	d := len(r)
	var eigen mat.EigenSym
	var roots mat.Dense
	eigen.Factorize(mat.NewSymDense(d, slices.Concat(r...)), true)
	eigen.VectorsTo(&roots)
	values := eigen.Values(nil)
	floor := max(-values[0], float64(2*d)*leastVariance) // the scaling divides by less than 2d
	roots.Apply(func(_, k int, v float64) float64 { return v * math.Sqrt(max(values[k], floor)) }, &roots)
	for a := range r {
		row := roots.RawRowView(a)
		vmath.Affine(row, row, 1/math.Sqrt(vmath.Dot(row, row)), 0)
		for b := range a {
			r[a][b] = vmath.Dot(row, roots.RawRowView(b))
			r[b][a] = r[a][b]
		}
	}
	s.setCorrelations(r)
}

// stepCorrelations takes a step of Fisher's scoring in R, and returns its gain and the
// log-likelihood that it reaches.
func (s *solver) stepCorrelations() (gain, logLik float64) {
	d := len(s.r)
	scatter, trial := scratch.Grid[float64](d, d), scratch.Grid[float64](d, d)
	before := s.rows.logLik(s.factor, s.law, scatter)
	step := s.scoringStep(scatter)
	for halvings := 0; step != nil && halvings < maxHalvings; halvings++ {
		for a, row := range trial {
			vmath.AddScaled(row, s.r[a], math.Ldexp(1, -halvings), step[a])
		}
		if factor := factorOf(trial); factor != nil {
			if after := s.rows.logLik(factor, s.law, nil); after >= before {
				s.r, s.factor = trial, factor
				return after - before, after
			}
		}
	}
	return 0, before
}

// scoringStep returns the inverse information times the score, among matrices with a unit
// diagonal, or nil if rounding hides it. With S the weighted scatter, it is
//
//	Δ = (G + R·tr(R⁻¹G)/ν)·(ν + d + 2)/(ν + d),  G = S − R + R·Λ·R,
//
// where the diagonal matrix Λ makes the diagonal of Δ vanish.
func (s *solver) scoringStep(scatter [][]float64) [][]float64 {
	d, df := len(s.r), s.law.DF()
	trace := -float64(d)
	for a, row := range inverseOf(s.factor) {
		trace += vmath.Dot(row, scatter[a])
	}
	system, lambda := make([]float64, 0, d*d), make([]float64, d)
	for a, row := range s.r {
		lambda[a] = 1 - scatter[a][a] - trace/df
		for _, rho := range row {
			system = append(system, rho*rho+1/df)
		}
	}
	if !numeric.SolvePositive(system, lambda) {
		return nil
	}
	trace += vmath.Sum(lambda)
	step, scaled := scratch.Grid[float64](d, d), make([]float64, d)
	for a, row := range s.r {
		vmath.Mul(scaled, row, lambda)
		for b, rho := range row[:a] {
			step[a][b] = (scatter[a][b] - rho + vmath.Dot(scaled, s.r[b]) + rho*trace/df) * (1 + 2/(df+float64(d)))
			step[b][a] = step[a][b]
		}
	}
	return step
}

// inverseOf returns R⁻¹ from the Cholesky factor of R.
func inverseOf(factor [][]float64) [][]float64 {
	d := len(factor)
	columns, inverse := scratch.Grid[float64](d, d), scratch.Grid[float64](d, d) // of L⁻¹
	for a, column := range columns {
		column[a] = 1 / factor[a][a]
		for k := a + 1; k < d; k++ {
			column[k] = -vmath.Dot(factor[k][a:k], column[a:k]) / factor[k][k]
		}
		for b := range a + 1 {
			inverse[a][b] = vmath.Dot(column, columns[b])
			inverse[b][a] = inverse[a][b]
		}
	}
	return inverse
}
