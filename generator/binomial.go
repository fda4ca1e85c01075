package generator

import "math"

// The terms of a Williamson transform are binomial probabilities, mixed over R:
//
//	t_k(x) = E[C(d−1, k)·(x/R)^k·(1 − x/R)^(d−1−k); R > x],  k < d.
//
// This file holds what the generators of that form share.

// logPsiFromRest returns log ψ, given the terms t_0 to t_(d−1) and P(R ≤ x) as
// logarithms. It keeps its digits near ψ = 1, as 1 − ψ is the sum of the others.
func logPsiFromRest(logTerms []float64, logBelow float64) float64 {
	rest := math.Exp(logBelow)
	for _, logTerm := range logTerms[1:] {
		rest += math.Exp(logTerm)
	}
	return math.Log1p(-rest)
}

// logNearOne is the log ψ above which ψ is taken from its complement.
const logNearOne = -0.1

// scatterTerms sets column i of dst from the terms t_0, t_1, … of one point.
func scatterTerms(dst [][]float64, first, i int, logTerms []float64) {
	for j, row := range dst {
		row[i] = logTerms[first+j]
	}
}

// logBinomials returns log C(n, k) for k = 0 to n, in dst's storage if it fits.
func logBinomials(dst []float64, n int) []float64 {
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

// logPower returns k·logBase, with 0⁰ = 1.
func logPower(logBase float64, k int) float64 {
	if k == 0 {
		return 0
	}
	return float64(k) * logBase
}

// A logSum adds numbers that are given as logarithms. Its zero value is empty.
type logSum struct{ top, scaled float64 }

func (s *logSum) add(logValue float64) {
	switch {
	case math.IsInf(logValue, -1):
	case s.scaled == 0:
		s.top, s.scaled = logValue, 1
	case logValue > s.top:
		s.top, s.scaled = logValue, 1+s.scaled*math.Exp(s.top-logValue)
	case logValue > s.top-45:
		s.scaled += math.Exp(logValue - s.top)
	}
}

func (s *logSum) log() float64 { return s.top + math.Log(s.scaled) }
