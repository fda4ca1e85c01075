package vmath

import (
	"slices"
	"testing"
)

func TestResultsIgnorePositionAndLength(t *testing.T) {
	rng := newRand()
	x, y := mixed(rng, 3*chunk), mixed(rng, 3*chunk)
	for _, m := range slices.Concat(mappings, rowMappings) {
		onEach(t, m.name, func(t *testing.T) {
			want := make([]float64, len(x))
			m.apply(want, x, y)
			for _, n := range lengths {
				from := 1 + rng.IntN(100)
				got := guarded(t, n, func(dst []float64) {
					m.apply(dst[:n+1], x[from:from+n], y[from:]) // dst and y may be longer
				})
				requireSame(t, "window", got, want[from:from+n])
			}
		})
	}
}

func TestDstMayBeAnInput(t *testing.T) {
	rng := newRand()
	x, y := mixed(rng, 77), mixed(rng, 77)
	for _, m := range mappings {
		onEach(t, m.name, func(t *testing.T) {
			want, overX, overY := make([]float64, len(x)), slices.Clone(x), slices.Clone(y)
			m.apply(want, x, y)
			m.apply(overX, overX, y)
			m.apply(overY, x, overY)
			requireSame(t, "over x", overX, want)
			requireSame(t, "over y", overY, want)
		})
	}
}

func TestVectorImplementationsAgreeToTheBit(t *testing.T) {
	if best < avx512 {
		t.Skip("needs AVX-512")
	}
	defer func() { active = best }()
	rng := newRand()
	x := slices.Concat(mixed(rng, 50000), between(rng, 10000, -750, 750), binades(rng, 10000, 0, -1, -1074, -1000),
		binades(rng, 10000, 0, 1, -1074, 1023))
	y, narrow, wide := mixed(rng, len(x)), make([]float64, len(x)), make([]float64, len(x))
	for _, m := range slices.Concat(mappings, rowMappings) {
		active = avx2
		m.apply(narrow, x, y)
		active = avx512
		m.apply(wide, x, y)
		requireSame(t, m.name, narrow, wide)
	}
}

func TestShortSlicesPanic(t *testing.T) {
	x := make([]float64, 40)
	short := make([]float64, 39, 80)
	for _, m := range slices.Concat(mappings, rowMappings, []mapping{
		unary("Dot", func(y, x []float64) { Dot(x, y) }),
		unary("Gather", func(dst, x []float64) { Gather(dst, x, make([]int32, len(x))) }),
		unary("no coefficients", func(_, x []float64) { Homogeneous(x, x, x, nil) }),
	}) {
		onEach(t, m.name, func(t *testing.T) {
			if !panics(func() { m.apply(short, x, x) }) {
				t.Error("accepted a short dst")
			}
			if m.usesY && !panics(func() { m.apply(make([]float64, len(x)), x, short) }) {
				t.Error("accepted a short input")
			}
		})
	}
}

// The buffers are local, so this also fails if a function makes them escape.
func TestNothingAllocates(t *testing.T) {
	onEach(t, "all", func(t *testing.T) {
		rng := newRand()
		allocations := testing.AllocsPerRun(5, func() {
			var state UniformState
			dst, x, index := make([]float64, 41), make([]float64, 41), make([]int32, 41)
			state.Seed(rng.Uint64)
			Uniforms(x, &state)
			Exp(dst, x)
			Expm1(dst, x)
			Log(dst, x)
			Log1p(dst, x)
			Softplus(dst, x)
			Log1mExp(dst, x)
			LogSoftplus(dst, x)
			CLogLog(dst, x)
			InvCLogLog(dst, x)
			LogAddExp(dst, x, x)
			LogSumExp(dst, [][]float64{x, x})
			LogSumExp(dst, [][]float64{x, x, x})
			Affine(dst, x, Sum(x), Dot(x, x))
			AddScaled(dst, x, 2, x)
			Mul(dst, x, x)
			Div(dst, x, x)
			Floor(dst, x)
			Clamp(dst, x, 0, 1)
			Fill(dst, 1)
			Within(x, 0, 1)
			Homogeneous(dst, x, x, x)
			Gather(dst, x, index)
		})
		if allocations != 0 {
			t.Errorf("%v allocations", allocations)
		}
	})
}
