package margin

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

// meanTolerance is the relative error asked of a mean that is found by quadrature.
const meanTolerance = 1e-14

// Mean returns E X, which may be +Inf.
func (m *Margin) Mean() float64 {
	if !m.spliced() {
		return m.factor * m.body.mean()
	}
	return m.bodyMean(m.tail.Threshold) + m.tail.Weight*(m.tail.Threshold+m.excess.mean())
}

// LimitedMean returns E min(X, x), which is finite for finite x even if the mean is not.
func (m *Margin) LimitedMean(x float64) float64 {
	lo, hi := m.Support()
	switch {
	case !(x > lo):
		return x
	case x >= hi:
		return m.Mean()
	}
	u := m.tail.Threshold
	sum := m.zero*min(x, 0) + m.bodyMean(min(x, u)) + m.tail.Weight*min(x, u)
	if x > u {
		sum += m.tail.Weight * m.excess.limitedMean(x-u)
	}
	return sum
}

// ExcessMean returns E (X − x)₊, with a small relative error far into the tail. It
// is +Inf for every finite x if the mean is.
func (m *Margin) ExcessMean(x float64) float64 {
	lo, hi := m.Support()
	u := m.tail.Threshold
	switch {
	case math.IsNaN(x):
		return x
	case x >= hi:
		return 0
	case m.TailIndex() <= 1:
		return math.Inf(1)
	case x <= lo:
		return m.Mean() - x
	case x >= u:
		return m.tail.Weight * m.excess.excessMean(x-u)
	}
	zero := m.zero * max(-x, 0)
	if m.spliced() {
		return zero + m.bodyLayer(x) + m.tail.Weight*(u-x+m.excess.mean())
	}
	if lo, _ := m.body.support(); x <= lo {
		return zero + m.factor*(m.body.mean()-x)
	}
	// Where both terms of a law's formula are subnormal, their difference has no sign.
	return zero + m.factor*max(m.body.excessMean(x), 0)
}

// bodyLayer returns the body's part of E (X − x)₊, for x under the threshold. It is a
// difference of limited means, or of excess means; the smaller pair loses fewer digits.
func (m *Margin) bodyLayer(x float64) float64 {
	u := m.tail.Threshold
	limited := m.bodyMean(u)
	if lo, _ := m.body.support(); x > lo && m.body.tailIndex() > 1 && m.factor*m.body.excessMean(x) < math.Abs(limited) {
		return m.factor * (m.body.excessMean(x) - m.body.excessMean(u) - (u-x)*m.beyond)
	}
	return limited - m.bodyMean(x)
}

// bodyMean returns the body's part of E min(X, x), for x up to the threshold.
func (m *Margin) bodyMean(x float64) float64 {
	// thin is the body's mass below the threshold under which the closed form would
	// lose more than three digits.
	const thin = 1e-3
	if lo, _ := m.body.support(); x <= lo {
		return m.factor * m.below * x
	}
	if m.below > thin {
		return m.factor * (m.body.limitedMean(x) - x*m.beyond)
	}
	// Integrate the quantile over the logarithm of its probability.
	cdf, _ := tailsOf(m.body, x)
	lower := numeric.Integrate(func(dst, s []float64) {
		for i, v := range s {
			share := math.Exp(v)
			dst[i] = share * quantileOf(m.body, max(share*cdf, smallest), 1-share*cdf)
		}
	}, []float64{numeric.LogTiny, -8, -2, 0}, 0, meanTolerance).Value
	return m.factor * (cdf*lower + (m.below-cdf)*x)
}
