package student

import (
	"math"
	"sync"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// A Joint is the law of X = L·Z/√(χ²_ν/ν), for independent standard normal Z. It is
// safe for concurrent use.
type Joint struct {
	df     float64
	factor [][]float64 // L
	// given[k] is the law of a coordinate's residual, given k others.
	given []func() *Table
}

// NewJoint returns the law of the columns of the correlation matrix r, in the given
// order. If their matrix is not positive definite, it returns nil and the size of the
// first leading block that is not.
func NewJoint(r [][]float64, order []int, df float64) (*Joint, int) {
	j := &Joint{df: df, factor: scratch.Grid[float64](len(order), len(order))}
	if good := Factor(j.factor, r, order); good < len(order) {
		return nil, good + 1
	}
	for k := range order {
		j.given = append(j.given, sync.OnceValue(func() *Table { return newTable(df + float64(k)) }))
	}
	return j, 0
}

// Margin returns the law of each coordinate.
func (j *Joint) Margin() *Table { return j.given[0]() }

// drawParts fills the columns with L·Z, and logScale with log(1/√χ²_ν) unless ν is infinite.
func (j *Joint) drawParts(columns [][]float64, logScale []float64, rng *random.Stream) (scaled bool) {
	for _, column := range columns {
		rng.Normals(column)
	}
	for a := len(columns) - 1; a > 0; a-- {
		vmath.Affine(columns[a], columns[a], j.factor[a][a], 0)
		for b, weight := range j.factor[a][:a] {
			vmath.AddScaled(columns[a], columns[a], weight, columns[b])
		}
	}
	if math.IsInf(j.df, 1) {
		return false
	}
	rng.LogGammas(logScale, j.df/2)
	vmath.Affine(logScale, logScale, -0.5, -math.Ln2/2)
	return true
}

// DrawAngles fills the columns with the angles of draws.
func (j *Joint) DrawAngles(columns [][]float64, rng *random.Stream) { j.draw(columns, rng, true) }

// Draw fills the columns with an increasing function of draws, which is quicker.
func (j *Joint) Draw(columns [][]float64, rng *random.Stream) error {
	j.draw(columns, rng, false)
	return nil
}

func (j *Joint) draw(columns [][]float64, rng *random.Stream, angles bool) {
	const largestLog = 700 // leaves a factor of 10⁴ before overflow
	arena := scratch.Get()
	defer arena.Release()
	scale := arena.Floats(len(columns[0]))
	if !j.drawParts(columns, scale, rng) {
		return
	}
	if !vmath.Within(scale, -largestLog, largestLog) {
		for _, column := range columns {
			for i, z := range column {
				column[i] = shear(math.Asinh(z), scale[i], 0)
			}
		}
		return
	}
	vmath.Exp(scale, scale)
	for _, column := range columns {
		vmath.Mul(column, column, scale)
		for i := 0; angles && i < len(column); i++ {
			column[i] = math.Asinh(column[i])
		}
	}
}

// Conditional replaces the angles w of the second coordinate by the logits of
// P(W₂ ≤ w | W₁ = given).
func (j *Joint) Conditional(w, given []float64) {
	rho, residualSD := j.factor[1][0], j.factor[1][1]
	law, logSD := j.given[1](), math.Log(residualSD)
	for i, first := range given {
		if law.Normal() {
			w[i] = (w[i] - rho*first) / residualSD
		} else {
			w[i] = shear(w[i], -logCosh(first)-logSD, -rho*math.Tanh(first)/residualSD)
		}
	}
	law.Logits(w)
}

// Crossing returns the angle of the first coordinate at which w is the second's
// conditional median.
func (j *Joint) Crossing(w float64) float64 {
	rho := j.factor[1][0]
	if math.IsInf(j.df, 1) {
		return w / rho
	}
	return math.Copysign(1, rho) * shear(w, -math.Log(math.Abs(rho)), 0)
}
