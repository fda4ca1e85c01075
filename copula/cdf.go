package copula

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/matrix"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// maxCDFError is the accuracy to which the tests hold every CDF.
const maxCDFError = 1e-9

// CDF returns C(u) for each row u of the unit cube.
//
// A rotated C is a sum over the corners of a box, or an integral where that sum
// would cancel. In high dimension both can fail; if the error may exceed 10⁻⁹,
// CDF says so instead of returning a number.
func (c *Copula) CDF(points mat.Matrix) ([]float64, error) {
	n, err := matrix.CountPoints(points, c.Dim())
	if err != nil {
		return nil, err
	}
	values := make([]float64, n)
	err = c.eachBlock(points, false, func(b block) error {
		logX := c.logX(b)
		dst := values[b.row:][:len(logX[0])]
		if c.family.Rotation == Unrotated {
			vmath.LogSumExp(b.logU[0], logX)
			c.g.LogPsi(dst, b.logU[0])
			vmath.Exp(dst, dst)
		} else if err := c.rotatedCDF(dst, b, logX); err != nil {
			return err
		}
		for i := range dst {
			dst[i] = withinBounds(dst[i], points, b.row+i)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return values, nil
}

// withinBounds keeps rounding from taking C past 0 ≤ C ≤ min u, and makes the
// margins exact.
func withinBounds(value float64, points mat.Matrix, row int) float64 {
	_, d := points.Dims()
	least, inside := 1.0, 0
	for j := range d {
		if u := points.At(row, j); u < 1 {
			least, inside = min(least, u), inside+1
		}
	}
	if inside <= 1 {
		return least
	}
	return min(max(value, 0), least)
}

func (c *Copula) rotatedCDF(dst []float64, b block, logX [][]float64) error {
	logH := make([]float64, 0, len(logX))
	for i := range dst {
		logS, logH := math.Inf(-1), logH[:0]
		for j, column := range logX {
			if !c.family.Rotation.Flips(j) {
				logS = numeric.LogAddExp(logS, column[i])
			} else if !math.IsInf(b.logU[j][i], -1) { // at u = 1, U ≤ u always holds, so the column drops out
				logH = append(logH, column[i])
			}
		}
		box := radius.Box(c.g, logS, logH)
		if !(box.Error <= maxCDFError) {
			return fmt.Errorf("row %d: the CDF of %s in dimension %d loses its digits here; estimate it from a sample",
				b.row+i+1, c.family.Name(), c.Dim())
		}
		dst[i] = box.Value
	}
	return nil
}
