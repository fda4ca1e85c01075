package vmath

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

// samples is the number of arguments drawn from each range.
const samples = 600

// around returns each value and its nearest neighbours.
func around(values ...float64) []float64 {
	var x []float64
	for _, v := range values {
		x = append(x, math.Nextafter(v, -inf), v, math.Nextafter(v, inf))
	}
	return x
}

func requireUlps(t *testing.T, got, x []float64, want []*big.Float, floor, bound float64) {
	t.Helper()
	worst, at := 0.0, 0
	for i := range got {
		if e := ulpError(got[i], want[i], floor); e > worst {
			worst, at = e, i
		}
	}
	t.Logf("%.2f ulp at %v", worst, x[at])
	if worst > bound {
		t.Errorf("got %v, want %v within %v ulp", got[at], rounded(want[at]), bound)
	}
}

func TestAccuracy(t *testing.T) {
	rng := newRand()
	even := func(lo, hi float64) []float64 { return between(rng, samples, lo, hi) }
	spread := func(offset, sign, lo, hi float64) []float64 { return binades(rng, samples, offset, sign, lo, hi) }
	negative := slices.Concat(even(-750, 0), even(-40, 0), even(-2, 0), spread(0, -1, -1074, -1000), spread(0, -1, -70, 0),
		around(-math.Ln2, -math.Ln2/2, numeric.LogTiny, -0x1p-54, -745.1332191019411, -708.3964185322641))
	exponents := slices.Concat(negative, even(-746, -707), even(0, 711), even(709, 710), even(0, 40), even(0.3, 0.4),
		spread(0, 1, -1074, -1000), spread(0, 1, -70, 1), around(709.782712893384, math.Ln2/2))
	positive := slices.Concat(spread(0, 1, -1074, 1023.9), spread(0, 1, -1074, -1020), even(0.25, 4), even(0.65, 0.75),
		even(1.35, 1.5), spread(1, 1, -52, 0), spread(1, -1, -53, -1), around(math.Sqrt2, math.Sqrt2/2, 0x1p-1022, 0x1p53),
		[]float64{5e-324, math.MaxFloat64})
	aboveMinusOne := slices.Concat(positive, even(-0.5, 0.5), even(0.4, 0.45), spread(-1, 1, -53, -1),
		spread(0, -1, -1074, -1000), spread(0, -1, -60, -1), spread(0, 1, -60, 60))
	for _, c := range []struct {
		name  string
		f     func(dst, x []float64)
		exact func(*big.Float) *big.Float
		x     []float64
		// Where the result crosses 0 away from x = 0, the condition number is
		// unbounded, and the error is in ulps of floor.
		floor, bound float64
	}{
		{"Exp", Exp, exactExp, exponents, 0, 2},
		{"Expm1", Expm1, exactExpm1, exponents, 0, 2},
		{"Log", Log, exactLog, positive, 0, 2},
		{"Log1p", Log1p, exactLog1p, aboveMinusOne, 0, 2},
		{"Softplus", Softplus, exactSoftplus, exponents, 0, 3},
		{"Log1mExp", Log1mExp, exactLog1mExp, negative, 0, 3},
		{"LogSoftplus", LogSoftplus, func(x *big.Float) *big.Float { return exactLog(exactSoftplus(x)) }, exponents, 1, 3},
		{"CLogLog", CLogLog, func(x *big.Float) *big.Float { return exactLog(negated(exactLog1mExp(x))) }, negative, 1, 3},
		{"InvCLogLog", InvCLogLog, exactInvCLogLog, negative, 0, 3},
	} {
		want := make([]*big.Float, len(c.x))
		for i, x := range c.x {
			want[i] = c.exact(exact(x))
		}
		onEach(t, c.name, func(t *testing.T) {
			got := make([]float64, len(c.x))
			c.f(got, c.x)
			requireUlps(t, got, c.x, want, c.floor, c.bound)
		})
	}
}

func exactInvCLogLog(x *big.Float) *big.Float { return exactLog1mExp(negated(exactExp(x))) }

// For x > 0 the result is near −exp(−e^x), which magnifies the error of e^x by e^x.
func TestInvCLogLogNearZeroIsAsGoodAsItsCondition(t *testing.T) {
	x := between(newRand(), samples, 0, 6.7)
	onEach(t, "InvCLogLog", func(t *testing.T) {
		got := make([]float64, len(x))
		InvCLogLog(got, x)
		for i, v := range x {
			if e := ulpError(got[i], exactInvCLogLog(exact(v)), 0); e > 3*(1+math.Exp(v)) {
				t.Fatalf("%.1f ulp at %v", e, v)
			}
		}
	})
}

func TestLogSumAccuracy(t *testing.T) {
	rng := newRand()
	for _, c := range []struct {
		name       string
		top, depth float64
		floor      float64
	}{
		{"general", 30, 30, 4},
		{"near zero", 0, 700, 0}, // the top is 0, so the differences are exact
	} {
		for _, count := range []int{2, 3, 6} {
			rows, want := make([][]float64, count), make([]*big.Float, samples)
			for j := range rows {
				rows[j] = between(rng, samples, -c.depth, c.top)
			}
			for i := range want {
				rows[i%count][i] = c.top * rng.Float64()
				top, rest := exact(rows[i%count][i]), exact(0)
				for j, row := range rows {
					if j != i%count {
						rest = plus(rest, exactExp(minus(exact(row[i]), top)))
					}
				}
				want[i] = plus(top, exactLog1p(rest))
			}
			onEach(t, c.name, func(t *testing.T) {
				got := make([]float64, samples)
				LogSumExp(got, rows)
				requireUlps(t, got, rows[0], want, c.floor, 3)
				if count == 2 {
					LogAddExp(got, rows[0], rows[1])
					requireUlps(t, got, rows[0], want, c.floor, 3)
				}
			})
		}
	}
}

// requireEdge wants zeros, infinities and NaN exactly, and other values closely.
func requireEdge(t *testing.T, got, want float64, arguments ...float64) {
	t.Helper()
	if !same(got, want) && !(math.Abs(got/want-1) < 1e-15) {
		t.Errorf("at %v: got %v, want %v", arguments, got, want)
	}
}

func TestEdges(t *testing.T) {
	for _, c := range []struct {
		name   string
		f      func(dst, x []float64)
		scalar func(float64) float64
	}{
		{"Exp", Exp, math.Exp},
		{"Expm1", Expm1, math.Expm1},
		{"Log", Log, numeric.Log},
		{"Log1p", Log1p, math.Log1p},
		{"Softplus", Softplus, numeric.Softplus},
		{"Log1mExp", Log1mExp, numeric.Log1mExp},
		{"CLogLog", CLogLog, numeric.CLogLog},
		{"InvCLogLog", InvCLogLog, numeric.InvCLogLog},
		{"LogSoftplus", LogSoftplus, func(x float64) float64 {
			if x < numeric.LogTiny {
				return x
			}
			return math.Log(numeric.Softplus(x))
		}},
	} {
		onEach(t, c.name, func(t *testing.T) {
			got := make([]float64, len(edges))
			c.f(got, edges)
			for i, x := range edges {
				requireEdge(t, got[i], c.scalar(x), x)
			}
		})
	}
}

func TestLogSumEdges(t *testing.T) {
	onEach(t, "sums", func(t *testing.T) {
		got, want := make([]float64, 1), make([]float64, 1)
		check := func(rows ...[]float64) {
			LogSumExp(got, rows)
			logSumExpGo(want, rows, 0)
			requireEdge(t, got[0], want[0], slices.Concat(rows...)...)
		}
		for _, a := range edges {
			for _, b := range edges {
				LogAddExp(got, []float64{a}, []float64{b})
				requireEdge(t, got[0], numeric.LogAddExp(a, b), a, b)
				check([]float64{a}, []float64{b})
				for _, c := range []float64{0, inf, -inf, nan, math.MaxFloat64} {
					check([]float64{a}, []float64{b}, []float64{c})
					check([]float64{c}, []float64{a}, []float64{b})
				}
			}
		}
	})
}
