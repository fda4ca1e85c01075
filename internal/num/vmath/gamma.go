package vmath

import "math"

// GammaFraction sets dst to D_(to−1)/A_to, by running
//
//	j·D_(j−1) = (j + 1 − a)·D_j + x·A_j,  A_(j−1) = A_j + D_(j−1)
//
// down from its fixed point at j = from ≥ to ≥ 1. It is the continued fraction of the
// incomplete gamma function and its integrals. A grows by up to e^(2√(from·x)), which
// must be finite.
func GammaFraction(dst, x []float64, a float64, from, to int) {
	gammaFraction(first(dst, len(x)), x, a, float64(from), max(from-to, 0)+1)
}

func gammaFractionGo(dst, x []float64, a, from float64, steps int) {
	lack := 1 - a
	for i, v := range x {
		half := float64((v + lack) * 0.5)
		j, area, drop := from, from, half+math.Sqrt(float64(half*half)+float64(v*from))
		for range steps {
			perJ := 1 / j
			area += drop
			drop = float64(drop*((j+lack)*perJ)) + float64(v*perJ*area)
			j--
		}
		dst[i] = drop / area
	}
}

// LogGammaTrial makes one trial of Marsaglia and Tsang's method for each shape ≥ 1, from
// three uniform variates. The first two give a normal one, as Box and Muller do. It sets
// dst to log(G/(shape − 1/3)) for a gamma variate G, or to NaN where the trial fails.
func LogGammaTrial(dst, shape, radius, angle, test []float64) {
	n := len(shape)
	logGammaTrial(first(dst, n), shape, first(radius, n), first(angle, n), first(test, n))
}

func logGammaTrialGo(dst, shape, radius, angle, test []float64) {
	for i, a := range shape {
		d, z := a-1.0/3, math.Sqrt(-2*math.Log(radius[i]))*math.Sin(math.Pi*(angle[i]-0.5))
		w := z / math.Sqrt(9*d)
		logV := 3 * math.Log1p(w)
		if !(math.Log(test[i]) < z*z/2+d*(logV-w*(3+w*(3+w)))) {
			logV = math.NaN()
		}
		dst[i] = logV
	}
}
