package frailty

import (
	"math"
	"math/cmplx"
	"sync"
)

const (
	// Rungs is the number of rules, from coarse to fine. The last needs terms of
	// order 1,600, and generators go up to 2,000.
	Rungs = 10
	// coarsestStep gives two or three digits.
	coarsestStep = 0.8
	// stepRatio gives each rule nearly half as many digits again as the one
	// before, so their difference is the error of the coarser.
	stepRatio = 0.7

	// sharpness is the filter's cut-off over the width of its edge. The filter is
	// flat at frequency 0 to e^(−sharpness²), about 10⁻¹⁴.
	sharpness = 5.7
	// reach is the number of steps after which such a filter has died away.
	reach = 24
	// samplesPerStep resolves the product of the filter and the term.
	samplesPerStep = 4
	// logGain is the logarithm of what unblurring multiplies rounding errors by at
	// the cut-off. Less would need terms of a higher order, at a quadratic cost.
	logGain = 3
	// leastOrder makes Stirling's series exact to rounding.
	leastOrder = 16
)

// Step returns the spacing in log V of a rule, for 0 ≤ rung < Rungs.
func Step(rung int) float64 { return coarsestStep * math.Pow(stepRatio, float64(rung)) }

// A filter turns samples of t_order around a node into that node's weight.
type filter struct {
	order int
	taps  []float64
}

var filters = func() (all [Rungs]func() filter) {
	for rung := range all {
		all[rung] = sync.OnceValue(func() filter { return newFilter(Step(rung)) })
	}
	return all
}()

// newFilter samples the inverse Fourier transform of W(ω)/χ(ω), where χ is the
// blur and W falls smoothly from 1 to 0 around ω = π/step.
func newFilter(step float64) filter {
	const (
		// With this many frequencies below the cut-off, the copies that sampling
		// makes of the filter lie beyond its reach.
		perCutOff = 2 * reach
		// W/χ is below rounding from 2.5 times the cut-off on.
		frequencies = perCutOff * 5 / 2
	)
	cutOff := math.Pi / step
	f := filter{
		order: max(leastOrder, int(cutOff*cutOff/(2*logGain))),
		taps:  make([]float64, 2*reach*samplesPerStep+1),
	}
	order := float64(f.order)
	for j := range frequencies {
		eta := float64(j) / perCutOff
		pass := (math.Erfc(sharpness*(eta-1)) - math.Erfc(sharpness*(eta+1))) / 2
		if j == 0 {
			pass /= 2 // it has no twin at −ω
		}
		logChi := logBlur(order, eta*cutOff)
		size := pass * math.Exp(-real(logChi)) * order * step / (samplesPerStep * perCutOff)
		for i := range f.taps {
			offset := float64(i)/samplesPerStep - reach
			f.taps[i] += size * math.Cos(math.Pi*eta*offset-imag(logChi))
		}
	}
	return f
}

// logBlur returns log E (G/k)^(−iω) = log(k^(iω)·Γ(k − iω)/Γ(k)) for G ~ Gamma(k),
// k ≥ leastOrder, by Stirling's series.
func logBlur(k, omega float64) complex128 {
	remainder := func(z complex128) complex128 {
		w := cmplx.Pow(z, -2)
		return (1.0/12 - w*(1.0/360-w*(1.0/1260-w*(1.0/1680-w/1188)))) / z
	}
	z, slope := complex(k, -omega), omega/k
	logRatio := complex(math.Log1p(slope*slope)/2, -math.Atan(slope)) // log(z/k)
	return (z-0.5)*logRatio + complex(0, omega) + remainder(z) - remainder(complex(k, 0))
}
