package vmath

import (
	"math"
	"math/big"
)

// The references carry far more bits than any cancellation in them costs.
const exactBits = 192

func exact(x float64) *big.Float { return new(big.Float).SetPrec(exactBits).SetFloat64(x) }

func plus(a, b *big.Float) *big.Float  { return new(big.Float).Add(a, b) }
func minus(a, b *big.Float) *big.Float { return new(big.Float).Sub(a, b) }
func times(a, b *big.Float) *big.Float { return new(big.Float).Mul(a, b) }
func negated(a *big.Float) *big.Float  { return new(big.Float).Neg(a) }

func rounded(a *big.Float) float64 {
	x, _ := a.Float64()
	return x
}

var inverseFactorials = func() []*big.Float {
	terms := []*big.Float{exact(1)}
	for k := 1; k <= 16; k++ {
		terms = append(terms, new(big.Float).Quo(terms[k-1], exact(float64(k))))
	}
	return terms
}()

// seriesBelow is the exponent under which the series of expm1 is used.
const seriesBelow = -8

func exactExpm1(x *big.Float) *big.Float {
	if x.Sign() != 0 && x.MantExp(nil) > seriesBelow {
		return minus(exactExp(x), exact(1))
	}
	series := exact(0)
	for k := len(inverseFactorials) - 1; k > 0; k-- {
		series = times(plus(series, inverseFactorials[k]), x)
	}
	return series
}

func exactExp(x *big.Float) *big.Float {
	halvings := max(0, x.MantExp(nil)-seriesBelow)
	y := plus(exactExpm1(new(big.Float).SetMantExp(x, -halvings)), exact(1))
	for range halvings {
		y = times(y, y)
	}
	return y
}

// exactLog corrects a guess g by the logarithm of x·e^−g, which is near 1.
func exactLog(x *big.Float) *big.Float {
	mantissa := new(big.Float)
	exponent := x.MantExp(mantissa)
	guess := exact(math.Log(rounded(mantissa)) + float64(exponent)*math.Ln2)
	return plus(guess, tinyLog1p(minus(times(x, exactExp(negated(guess))), exact(1))))
}

func tinyLog1p(x *big.Float) *big.Float { return minus(x, times(times(x, x), exact(0.5))) }

func exactLog1p(x *big.Float) *big.Float {
	if x.MantExp(nil) < -40 {
		return tinyLog1p(x)
	}
	return exactLog(plus(x, exact(1)))
}

func exactSoftplus(x *big.Float) *big.Float { return exactLog1p(exactExp(x)) }

func exactLog1mExp(x *big.Float) *big.Float {
	if rounded(x) > -1 {
		return exactLog(negated(exactExpm1(x)))
	}
	return exactLog1p(negated(exactExp(x)))
}

// ulpError measures got − want in units of the last place of want, or of floor
// if that is larger.
func ulpError(got float64, want *big.Float, floor float64) float64 {
	if math.IsInf(got, 0) && got == rounded(want) {
		return 0
	}
	if math.IsNaN(got) {
		return math.Inf(1)
	}
	_, exponent := math.Frexp(max(math.Abs(rounded(want)), floor, 0x1p-1022))
	return math.Abs(rounded(new(big.Float).SetMantExp(minus(exact(got), want), 53-exponent)))
}
