package main

import "math/big"

var (
	// (e^r − 1 − r)/r² for |r| ≤ (log 2)/2. Expm1 magnifies the error, so it takes a term more.
	expCoef   = economise(expTerm, big.NewRat(-347, 1000), big.NewRat(347, 1000), 10)
	expm1Coef = economise(expTerm, big.NewRat(-347, 1000), big.NewRat(347, 1000), 11)

	// (2 atanh s − 2s)/s³ in z = s², where s = f/(2 + f): for 1 + f in [√½, √2], and in [½, 2].
	logCoef     = economise(atanhTerm, new(big.Rat), big.NewRat(295, 10000), 7)
	wideLogCoef = economise(atanhTerm, new(big.Rat), big.NewRat(1, 9), 10)
)

func expTerm(i int64) *big.Rat {
	return new(big.Rat).SetFrac(big.NewInt(1), new(big.Int).MulRange(1, i+2))
}

func atanhTerm(i int64) *big.Rat { return big.NewRat(2, 2*i+3) }

// economise shortens a power series to count terms that are nearly minimax on
// [lo, hi], by cancelling each higher power with a Chebyshev polynomial. The
// arithmetic is exact, so every machine generates the same digits.
func economise(term func(int64) *big.Rat, lo, hi *big.Rat, count int) []float64 {
	const seriesLength = 24
	series := make([]*big.Rat, seriesLength)
	for i := range series {
		series[i] = term(int64(i))
	}
	basis := chebyshev(lo, hi, seriesLength)
	for n := seriesLength - 1; n >= count; n-- {
		weight := new(big.Rat).Quo(series[n], &basis[n][n])
		for i := range n + 1 {
			series[i].Sub(series[i], product(weight, &basis[n][i]))
		}
	}
	coef := make([]float64, count)
	for i := range coef {
		coef[i], _ = series[i].Float64()
	}
	return coef
}

// chebyshev returns the coefficients of T_0 to T_(count−1), moved to [lo, hi].
func chebyshev(lo, hi *big.Rat, count int) [][]big.Rat {
	two := big.NewRat(2, 1)
	slope := new(big.Rat).Quo(two, new(big.Rat).Sub(hi, lo))
	offset := new(big.Rat).Sub(big.NewRat(1, 1), product(slope, hi))
	t := make([][]big.Rat, count)
	for n := range t {
		t[n] = make([]big.Rat, count)
	}
	t[0][0].SetInt64(1)
	t[1][0].Set(offset)
	t[1][1].Set(slope)
	for n := 2; n < count; n++ {
		for i := range n + 1 {
			sum := product(offset, &t[n-1][i])
			if i > 0 {
				sum.Add(sum, product(slope, &t[n-1][i-1]))
			}
			t[n][i].Sub(product(two, sum), &t[n-2][i])
		}
	}
	return t
}

func product(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }
