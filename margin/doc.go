// Package margin holds the laws of single amounts, such as claim sizes, and fits
// them to censored and truncated data.
//
// A [Margin] is a body, which is a parametric family, an empirical law or an [Averaged] one, with an
// optional mass at zero and an optional generalised Pareto tail. Its probabilities
// and quantiles keep about 12 digits down to 10⁻¹⁵ in both tails. [New] makes one,
// [Fit] estimates one, and [Select] ranks the families and tests the best.
//
// The families, with y = (x/scale)^gamma:
//
//	exponential(scale)             F = 1 − exp(−x/scale)
//	gamma(shape, scale)            F = P(shape, x/scale)
//	lognormal(mu, sigma)           F = Φ((log x − mu)/sigma)
//	weibull(shape, scale)          F = 1 − exp(−(x/scale)^shape)
//	lomax(alpha, scale)            F = 1 − (1 + x/scale)^(−alpha)
//	loglogistic(gamma, scale)      F = y/(1 + y)
//	burr(alpha, gamma, scale)      F = 1 − (1 + y)^(−alpha)
//	gb2(alpha, gamma, tau, scale)  F = I(y/(1 + y); tau, alpha)
//	normal(mean, sd)               F = Φ((x − mean)/sd)
//	gompertz(mode, dispersion)     F = 1 − exp(e^(−mode/dispersion)·(1 − e^(x/dispersion)))
//
// Only the normal has negative values. As in package math, a function of x that
// returns no error gives NaN if x is NaN, and never otherwise.
package margin
