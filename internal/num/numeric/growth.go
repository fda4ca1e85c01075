package numeric

import "math"

// Growth returns (e^(rate·h) − 1)/rate, which is h at the rate 0.
func Growth(rate, h float64) float64 {
	if rate == 0 {
		return h
	}
	return math.Expm1(rate*h) / rate
}
