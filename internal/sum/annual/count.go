package annual

import (
	"math"

	"github.com/fitcop/fitcop/frequency"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/special"
)

// A count is a frequency.Count, or what is left of one when some claims are set aside.
type count struct {
	family     string
	mean, size float64
}

func countOf(c *frequency.Count) count {
	params := c.Params()
	return count{c.Family(), c.Mean(), params[len(params)-1]}
}

// log1p keeps the digits of a small w, and stops short of log 0.
func log1p(w complex128) complex128 {
	x, y := real(w), imag(w)
	if x*x+y*y < 0.25 {
		return complex(math.Log1p(x*(2+x)+y*y)/2, math.Atan2(y, 1+x))
	}
	return complex(math.Log(max(math.Hypot(1+x, y), math.SmallestNonzeroFloat64*0x1p52)), math.Atan2(y, 1+x))
}

// logPGF returns log E(1 − deficit)^N.
func (c count) logPGF(deficit complex128) complex128 {
	switch c.family {
	case frequency.NegBin:
		return times(-c.size, log1p(times(c.mean/c.size, deficit)))
	case frequency.Fixed:
		return times(c.mean, log1p(-deficit))
	}
	return times(-c.mean, deficit)
}

func times(a float64, z complex128) complex128 { return complex(a*real(z), a*imag(z)) }

// besides returns the count of the other claims, given that m are of a kind with the chance p.
// With p = 0 and m = 1 its generating function is the count's own derivative, over its mean.
func (c count) besides(m, p float64) count {
	switch c.family {
	case frequency.NegBin:
		return count{c.family, (c.size + m) * c.mean * (1 - p) / (c.size + c.mean*p), c.size + m}
	case frequency.Fixed:
		return count{family: c.family, mean: c.mean - m}
	}
	return count{family: c.family, mean: c.mean * (1 - p)}
}

// chance returns the probability that m claims are of a kind with the chance p.
func (c count) chance(m, p float64) float64 {
	mean := c.mean * p
	switch {
	case c.family == frequency.Fixed:
		return binomial(m, c.mean, p)
	case mean == 0:
		return binomial(m, 0, 0)
	case c.family == frequency.NegBin:
		return c.size / (c.size + m) * binomial(m, c.size+m, mean/(c.size+mean))
	}
	return math.Exp(m*math.Log(mean) - mean - special.LogGamma(m+1))
}

// spread returns the standard deviation of the number of claims of a kind with the chance p.
func (c count) spread(p float64) float64 {
	return math.Sqrt(c.mean * p * (1 + p*(c.besides(1, 0).mean-c.mean)))
}

// binomial returns C(n, k)·p^k·(1 − p)^(n−k), for any real n ≥ 0.
func binomial(k, n, p float64) float64 {
	if k > n {
		return 0
	}
	sum := special.LogGamma(n+1) - special.LogGamma(k+1) - special.LogGamma(n-k+1)
	if k > 0 {
		sum += k * numeric.Log(p)
	}
	if k < n {
		sum += (n - k) * math.Log1p(-p)
	}
	return math.Exp(sum)
}

// largest returns the amount that a year's largest claim exceeds with the chance q, or 0 if
// so many years have no claim.
func (c count) largest(claim *Claim, q float64) float64 {
	missed := func(logChance float64) float64 {
		return real(c.logPGF(complex(math.Exp(logChance), 0))) - math.Log1p(-q)
	}
	if missed(0) >= 0 {
		return 0
	}
	logChance, _ := numeric.Root(missed, min(math.Log(q/c.mean), 0)-1, 0, 1e-12) // Markov's inequality brackets it
	return claim.beyond(math.Exp(logChance))
}
