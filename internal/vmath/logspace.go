package vmath

import (
	"math"

	"github.com/fitcop/fitcop/internal/numeric"
)

// Softplus sets dst to log(1 + e^x), for any x.
func Softplus(dst, x []float64) {
	for i, v := range x {
		dst[i] = numeric.Softplus(v)
	}
}

// Log1mExp sets dst to log(1 − e^x), for x ≤ 0.
func Log1mExp(dst, x []float64) {
	for i, v := range x {
		dst[i] = numeric.Log1mExp(v)
	}
}

// LogAddExp sets dst to log(e^a + e^b), for any a and b.
func LogAddExp(dst, a, b []float64) {
	for i, v := range a {
		dst[i] = numeric.LogAddExp(v, b[i])
	}
}

// LogSoftplus sets dst to log log(1 + e^x), for any x.
func LogSoftplus(dst, x []float64) {
	for i, v := range x {
		if v > numeric.LogTiny {
			v = math.Log(numeric.Softplus(v))
		}
		dst[i] = v
	}
}

// CLogLog sets dst to log(−log(1 − e^x)), for x ≤ 0.
func CLogLog(dst, x []float64) {
	for i, v := range x {
		dst[i] = numeric.CLogLog(v)
	}
}

// InvCLogLog sets dst to log(1 − exp(−e^x)), for any x. It undoes CLogLog.
func InvCLogLog(dst, x []float64) {
	for i, v := range x {
		dst[i] = numeric.InvCLogLog(v)
	}
}

// LogSumExp sets dst[i] to log Σ_j exp(rows[j][i]), for any values. There is
// at least one row, and dst is none of them. The largest term is kept out of the
// sum, so that a result near 0 keeps its digits.
func LogSumExp(dst []float64, rows [][]float64) {
	for i := range rows[0] {
		top := 0
		for j, row := range rows {
			if row[i] > rows[top][i] {
				top = j
			}
		}
		if dst[i] = rows[top][i]; math.IsInf(dst[i], 0) {
			continue
		}
		rest := 0.0
		for j, row := range rows {
			if j != top {
				rest += math.Exp(row[i] - dst[i])
			}
		}
		dst[i] += math.Log1p(rest)
	}
}
