package vmath

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

func softplusGo(dst, x []float64) {
	for i, v := range x {
		dst[i] = numeric.Softplus(v)
	}
}

func log1mExpGo(dst, x []float64) {
	for i, v := range x {
		dst[i] = numeric.Log1mExp(v)
	}
}

func logAddExpGo(dst, a, b []float64) {
	for i, v := range a {
		dst[i] = numeric.LogAddExp(v, b[i])
	}
}

func logSoftplusGo(dst, x []float64) {
	for i, v := range x {
		if v > numeric.LogTiny {
			v = math.Log(numeric.Softplus(v))
		}
		dst[i] = v
	}
}

func cLogLogGo(dst, x []float64) {
	for i, v := range x {
		dst[i] = numeric.CLogLog(v)
	}
}

func invCLogLogGo(dst, x []float64) {
	for i, v := range x {
		if v >= numeric.LogTiny {
			v = numeric.Log1mExp(-scalarExp(v)) // the error of math.Exp would be magnified
		}
		dst[i] = v
	}
}

func logSumPairGo(dst, a, b []float64) { logSumExpGo(dst, [][]float64{a, b}, 0) }

func logSumExpGo(dst []float64, rows [][]float64, start int) {
	for i := range dst {
		column, top := start+i, 0
		for j, row := range rows {
			if row[column] > rows[top][column] {
				top = j
			}
		}
		if dst[i] = rows[top][column]; math.IsInf(dst[i], 0) {
			continue
		}
		rest := 0.0
		for j, row := range rows {
			if j != top {
				rest += scalarExp(row[column] - dst[i])
			}
		}
		dst[i] += math.Log1p(rest)
	}
}
