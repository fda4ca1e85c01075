package special

import "math"

// LogQuantile returns the logarithm of the quantile at 0 < p < 1, with rest = 1 − p.
func (g Gamma) LogQuantile(p, rest float64) float64 {
	// Wilson and Hilferty's cube, or else the first term of the lower tail.
	start := (math.Log(p) + LogGamma(g.a+1)) / g.a
	if root := 1 - 1/(9*g.a) + NormalQuantile(p, rest)/(3*math.Sqrt(g.a)); root > 0 {
		start = max(start, g.logA+3*math.Log(root))
	}
	return invert(p, rest, start, func(z float64) (lower, upper, density float64) {
		x := math.Exp(z)
		lower, upper = g.LogTails(x, z)
		return lower, upper, g.LogKernel(x, z)
	})
}

// Quantile returns the quantile of z at 0 < p < 1, with rest = 1 − p.
func (l Beta) Quantile(p, rest float64) float64 {
	// The normal approximation, kept between the bounds from the tails' first terms.
	start := math.Log(l.a/l.b) + NormalQuantile(p, rest)*math.Sqrt(1/l.a+1/l.b)
	start = max(start, (math.Log(p)+math.Log(l.a)+l.logBeta)/l.a)
	start = min(start, -(math.Log(rest)+math.Log(l.b)+l.logBeta)/l.b)
	return invert(p, rest, start, func(z float64) (lower, upper, density float64) {
		lower, upper = l.LogTails(z)
		return lower, upper, l.LogKernel(z)
	})
}

// invert finds a quantile by Newton's method on the logarithm of the smaller tail.
// at gives the logarithms of both tails and of the density. The density is
// log-concave, so the steps converge from one side; a bracket guards against
// overflow on the first of them.
func invert(p, rest, z float64, at func(z float64) (lower, upper, density float64)) float64 {
	const (
		maxSteps = 200
		// The error after a step is about the square of the miss before it.
		lastMiss = 1e-8
		// reach bounds a step, as a multiple of 1 + |z|.
		reach = 2
	)
	target := math.Log(min(p, rest))
	lo, hi := math.Inf(-1), math.Inf(1)
	for range maxSteps {
		tail, upper, density := at(z)
		miss := target - tail
		if p > rest {
			tail, miss = upper, upper-target
		}
		step := miss * math.Exp(tail-density)
		if math.Abs(miss) < lastMiss {
			return z + step
		}
		if miss > 0 {
			lo = z
		} else {
			hi = z
		}
		if limit := reach * (1 + math.Abs(z)); !(math.Abs(step) < limit) {
			step = math.Copysign(limit, miss)
		}
		// Far beyond the quantile of a light tail, Newton's steps are too short.
		slow := math.Abs(miss) > -4*target && !math.IsInf(hi-lo, 0)
		next := z + step
		if next != z && (slow || !(next > lo && next < hi)) {
			next = (lo + hi) / 2
		}
		if next == z {
			break
		}
		z = next
	}
	return z
}
