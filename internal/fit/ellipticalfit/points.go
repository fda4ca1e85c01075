package ellipticalfit

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/student"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// A whitened block holds some rows as the values y of a model's margins, with e = L⁻¹y
// and the squared Mahalanobis radius q = eᵀe.
type whitened struct {
	y, e       [][]float64
	q          []float64
	logMargins float64 // the sum of the margins' log-kernels
}

func whiten(scores, factor [][]float64, law *student.Scores, arena *scratch.Arena) whitened {
	d, n := len(scores), len(scores[0])
	w := whitened{y: arena.Rows(d, n), e: arena.Rows(d, n), q: arena.Floats(n)}
	square := arena.Floats(n)
	clear(w.q)
	for a, e := range w.e {
		w.logMargins += law.Values(w.y[a], scores[a])
		vmath.Affine(e, w.y[a], 1/factor[a][a], 0)
		for b, weight := range factor[a][:a] {
			vmath.AddScaled(e, e, -weight/factor[a][a], w.e[b])
		}
		vmath.Mul(square, e, e)
		vmath.AddScaled(w.q, w.q, 1, square)
	}
	return w
}

// logKernels returns the rows' log-likelihood, less logConstant for each.
func (w whitened) logKernels(law *student.Scores, arena *scratch.Arena) float64 {
	if law.Normal() {
		return -vmath.Sum(w.q)/2 - w.logMargins
	}
	logs := arena.Floats(len(w.q))
	vmath.Log1p(logs, w.q)
	return -(law.DF()+float64(len(w.y)))/2*vmath.Sum(logs) - w.logMargins
}

// logConstant returns the part of a row's log-density that is the same for all rows.
func logConstant(factor [][]float64, law *student.Scores) float64 {
	sum := law.LogConstant(len(factor))
	for a, row := range factor {
		sum -= math.Log(row[a])
	}
	return sum
}

// addScatter adds Σ weight·y·yᵀ to the lower triangle of dst. The weight is (ν + d)/(1 + q),
// or 1 for the Gaussian copula.
func (w whitened) addScatter(dst [][]float64, law *student.Scores, arena *scratch.Arena) {
	weight, weighted := arena.Floats(len(w.q)), arena.Floats(len(w.q))
	if vmath.Fill(weight, 1); !law.Normal() {
		shape := law.DF() + float64(len(w.y))
		vmath.Affine(weighted, w.q, 1/shape, 1/shape)
		vmath.Div(weight, weight, weighted)
	}
	for a, y := range w.y {
		vmath.Mul(weighted, weight, y)
		for b := range a + 1 {
			dst[a][b] += vmath.Dot(weighted, w.y[b])
		}
	}
}

// logLik returns the log-likelihood of the scores, all taken as points. If scatter is not
// nil, it is set to the rows' mean weighted scatter.
func (l *layout) logLik(factor [][]float64, law *student.Scores, scatter [][]float64) float64 {
	d, n := len(scatter), float64(l.len())
	sums, parts := make([]float64, l.shares()), scratch.Grid[float64](l.shares()*d, d)
	l.each(func(share int, b *block, arena *scratch.Arena) {
		w := whiten(b.scores, factor, law, arena)
		if sums[share] += w.logKernels(law, arena); scatter != nil {
			w.addScatter(parts[share*d:][:d], law, arena)
		}
	})
	for a := range scatter {
		for b := range a + 1 {
			sum := 0.0
			for share := range sums {
				sum += parts[share*d+a][b]
			}
			scatter[a][b], scatter[b][a] = sum/n, sum/n
		}
	}
	return vmath.Sum(sums) + n*logConstant(factor, law)
}
