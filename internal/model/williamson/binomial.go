package williamson

import "math"

// The terms of a Williamson transform are binomial probabilities, mixed over R:
//
//	t_k(x) = E[C(d−1, k)·(x/R)^k·(1 − x/R)^(d−1−k); R > x],  k < d.
//
// This file holds what the generators of that form share.

// LogPsiFromRest returns log ψ, given the terms t_0 to t_(d−1) and P(R ≤ x) as
// logarithms. It keeps its digits near ψ = 1, as 1 − ψ is the sum of the others.
func LogPsiFromRest(logTerms []float64, logBelow float64) float64 {
	rest := math.Exp(logBelow)
	for _, logTerm := range logTerms[1:] {
		rest += math.Exp(logTerm)
	}
	return math.Log1p(-rest)
}

// LogNearOne is the log ψ above which ψ is taken from its complement: there
// log ψ would lose a digit or more to the rounding of ψ.
const LogNearOne = -0.1

// ScatterTerms sets column i of dst from the terms t_0, t_1, … of one point.
func ScatterTerms(dst [][]float64, first, i int, logTerms []float64) {
	for j, row := range dst {
		row[i] = logTerms[first+j]
	}
}

// LogBinomials returns log C(n, k) for k = 0 to n, in dst's storage if it fits.
func LogBinomials(dst []float64, n int) []float64 {
	dst = append(dst[:0], 0)
	for k := 1; k <= n; k++ {
		if 2*k > n {
			dst = append(dst, dst[n-k])
		} else {
			dst = append(dst, dst[k-1]+math.Log(float64(n-k+1)/float64(k)))
		}
	}
	return dst
}

// LogPower returns k·logBase, with 0⁰ = 1.
func LogPower(logBase float64, k int) float64 {
	if k == 0 {
		return 0
	}
	return float64(k) * logBase
}

// logNegligibleRatio is how far below the largest term one is skipped: e^(−45) is
// under a thousandth of the rounding error of float64.
const logNegligibleRatio = 45

// A LogSum adds numbers that are given as logarithms. Its zero value is empty.
type LogSum struct{ top, scaled float64 }

// Add adds e^logValue.
func (s *LogSum) Add(logValue float64) {
	switch {
	case math.IsInf(logValue, -1):
	case s.scaled == 0:
		s.top, s.scaled = logValue, 1
	case logValue > s.top:
		s.top, s.scaled = logValue, 1+s.scaled*math.Exp(s.top-logValue)
	case logValue > s.top-logNegligibleRatio:
		s.scaled += math.Exp(logValue - s.top)
	}
}

// Log returns the logarithm of the sum.
func (s *LogSum) Log() float64 { return s.top + math.Log(s.scaled) }
