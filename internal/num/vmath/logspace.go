package vmath

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

// Softplus sets dst to log(1 + e^x), for any x.
func Softplus(dst, x []float64) { softplus(first(dst, len(x)), x) }

// Log1mExp sets dst to log(1 − e^x), for x ≤ 0.
func Log1mExp(dst, x []float64) { log1mExp(first(dst, len(x)), x) }

// LogAddExp sets dst to log(e^a + e^b), for any a and b.
func LogAddExp(dst, a, b []float64) { logAddExp(first(dst, len(a)), a, first(b, len(a))) }

// noneTiny reports whether the next three functions need no special case. Short passes then
// give the same bits as their kernels, and sooner, since the processor overlaps their steps.
func noneTiny(x []float64) bool {
	const justAbove = numeric.LogTiny + 1
	return Within(x, justAbove, math.Inf(1))
}

// LogSoftplus sets dst to log log(1 + e^x), for any x.
func LogSoftplus(dst, x []float64) {
	if dst = first(dst, len(x)); !noneTiny(x) {
		logSoftplus(dst, x)
		return
	}
	softplus(dst, x)
	log(dst, dst)
}

// CLogLog sets dst to log(−log(1 − e^x)), for x ≤ 0.
func CLogLog(dst, x []float64) {
	if dst = first(dst, len(x)); !noneTiny(x) {
		cLogLog(dst, x)
		return
	}
	log1mExp(dst, x)
	affine(dst, dst, -1, 0)
	log(dst, dst)
}

// InvCLogLog sets dst to log(1 − exp(−e^x)), for any x. It undoes CLogLog.
func InvCLogLog(dst, x []float64) {
	if dst = first(dst, len(x)); !noneTiny(x) {
		invCLogLog(dst, x)
		return
	}
	exp(dst, x)
	affine(dst, dst, -1, 0)
	log1mExp(dst, dst)
}

// LogSumExp sets dst[i] to log Σ_j exp(rows[j][i]), for any values. There is
// at least one row, and dst is none of them. The largest term is kept out of the
// sum, so that a result near 0 keeps its digits.
func LogSumExp(dst []float64, rows [][]float64) {
	n := len(rows[0])
	dst = first(dst, n)
	for _, row := range rows {
		_ = first(row, n)
	}
	switch len(rows) {
	case 1:
		copy(dst, rows[0])
	case 2:
		logSumPair(dst, rows[0], rows[1][:n])
	default:
		for start := 0; start < n; start += chunk {
			logSumExp(dst[start:min(start+chunk, n)], rows, start)
		}
	}
}
