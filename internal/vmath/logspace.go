package vmath

// Softplus sets dst to log(1 + e^x), for any x.
func Softplus(dst, x []float64) { softplus(first(dst, len(x)), x) }

// Log1mExp sets dst to log(1 − e^x), for x ≤ 0.
func Log1mExp(dst, x []float64) { log1mExp(first(dst, len(x)), x) }

// LogAddExp sets dst to log(e^a + e^b), for any a and b.
func LogAddExp(dst, a, b []float64) { logAddExp(first(dst, len(a)), a, first(b, len(a))) }

// LogSoftplus sets dst to log log(1 + e^x), for any x.
func LogSoftplus(dst, x []float64) { logSoftplus(first(dst, len(x)), x) }

// CLogLog sets dst to log(−log(1 − e^x)), for x ≤ 0.
func CLogLog(dst, x []float64) { cLogLog(first(dst, len(x)), x) }

// InvCLogLog sets dst to log(1 − exp(−e^x)), for any x. It undoes CLogLog.
func InvCLogLog(dst, x []float64) { invCLogLog(first(dst, len(x)), x) }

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
