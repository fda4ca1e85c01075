package vmath

import (
	"math"
	"math/rand/v2"
	"testing"
)

var (
	inf       = math.Inf(1)
	nan       = math.NaN()
	minusZero = math.Copysign(0, -1)

	edges = []float64{
		0, minusZero, 1, -1, inf, -inf, nan, 5e-324, -5e-324, 0x1p-1022, -0x1p-1022,
		math.MaxFloat64, -math.MaxFloat64, 800, -800, 1e19, -1e19,
	}

	implementationNames = [...]string{pureGo: "go", avx2: "avx2", avx512: "avx512"}
	best                = active
)

// onEach runs a subtest or a benchmark on every implementation that the processor has.
func onEach[T interface{ Run(string, func(T)) bool }](t T, name string, run func(T)) {
	defer func() { active = best }()
	for active = pureGo; active <= best; active++ {
		t.Run(name+"/"+implementationNames[active], run)
	}
}

func newRand() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// between draws n values evenly from [lo, hi].
func between(rng *rand.Rand, n int, lo, hi float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = lo + (hi-lo)*rng.Float64()
	}
	return x
}

// binades draws n values offset + sign·2^e, with e even over [lo, hi].
func binades(rng *rand.Rand, n int, offset, sign, lo, hi float64) []float64 {
	x := between(rng, n, lo, hi)
	for i, e := range x {
		x[i] = offset + sign*math.Exp2(e)
	}
	return x
}

// mixed draws values of many sizes and both signs, a tenth of them edges.
func mixed(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64() * math.Exp(3*rng.NormFloat64())
		if rng.IntN(10) == 0 {
			x[i] = edges[rng.IntN(len(edges))]
		}
	}
	return x
}

// same tells the zeros apart, but not the NaNs.
func same(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
}

func requireSame(t *testing.T, what string, got, want []float64) {
	t.Helper()
	for i := range want {
		if !same(got[i], want[i]) {
			t.Fatalf("%s: element %d of %d is %v, want %v", what, i, len(want), got[i], want[i])
		}
	}
}

func panics(f func()) (did bool) {
	defer func() { did = recover() != nil }()
	f()
	return false
}

// A mapping sets each element of dst from the same element of x, and perhaps of y.
type mapping struct {
	name  string
	apply func(dst, x, y []float64)
	usesY bool
}

func unary(name string, f func(dst, x []float64)) mapping {
	return mapping{name, func(dst, x, _ []float64) { f(dst, x) }, false}
}

var formCoef = []float64{0.3, 1.7, -0.9, 2.1}

var mappings = []mapping{
	unary("Exp", Exp), unary("Expm1", Expm1), unary("Log", Log), unary("Log1p", Log1p),
	unary("Softplus", Softplus), unary("Log1mExp", Log1mExp), unary("LogSoftplus", LogSoftplus),
	unary("CLogLog", CLogLog), unary("InvCLogLog", InvCLogLog), unary("Floor", Floor),
	unary("Affine", func(dst, x []float64) { Affine(dst, x, 0.3, -1.1) }),
	unary("Clamp", func(dst, x []float64) { Clamp(dst, x, 0, 2) }),
	{"LogAddExp", LogAddExp, true},
	{"Mul", Mul, true},
	{"Div", Div, true},
	{"AddScaled", func(dst, x, y []float64) { AddScaled(dst, x, 0.3, y) }, true},
	{"Homogeneous", func(dst, x, y []float64) { Homogeneous(dst, x, y, formCoef) }, true},
}

var rowMappings = []mapping{
	unary("LogSumExp1", func(dst, x []float64) { LogSumExp(dst, [][]float64{x}) }),
	{"LogSumExp2", func(dst, x, y []float64) { LogSumExp(dst, [][]float64{x, y}) }, true},
	{"LogSumExp4", func(dst, x, y []float64) { LogSumExp(dst, [][]float64{x, y, y, x}) }, true},
}

// lengths covers every tail of the widest step, and calls that are cut into chunks.
var lengths = func() []int {
	list := []int{chunk, 2*chunk + 5}
	for n := range 67 {
		list = append(list, n)
	}
	return list
}()

// guarded returns what write leaves in n elements, and fails if it touches their neighbours.
func guarded(t *testing.T, n int, write func(dst []float64)) []float64 {
	t.Helper()
	const margin, guard = 35, -12345.678
	buffer := make([]float64, n+2*margin)
	fillGo(buffer, guard)
	write(buffer[margin : margin+n])
	if !withinGo(buffer[:margin], guard, guard) || !withinGo(buffer[margin+n:], guard, guard) {
		t.Fatalf("wrote outside %d elements", n)
	}
	return buffer[margin : margin+n]
}
