package vmath

import (
	"math"
	"slices"
	"testing"
)

func TestArithmeticMatchesScalarsToTheBit(t *testing.T) {
	rng := newRand()
	x, y := mixed(rng, 5000), mixed(rng, 5000)
	scalars := map[string]func(x, y float64) float64{
		"Floor":     func(x, _ float64) float64 { return math.Floor(x) },
		"Affine":    func(x, _ float64) float64 { return float64(0.3*x) - 1.1 },
		"AddScaled": func(x, y float64) float64 { return x + float64(0.3*y) },
		"Mul":       func(x, y float64) float64 { return x * y },
		"Div":       func(x, y float64) float64 { return x / y },
	}
	for _, m := range mappings {
		scalar, ok := scalars[m.name]
		if !ok {
			continue
		}
		onEach(t, m.name, func(t *testing.T) {
			got, want := make([]float64, len(x)), make([]float64, len(x))
			for i := range want {
				want[i] = scalar(x[i], y[i])
			}
			m.apply(got, x, y)
			requireSame(t, m.name, got, want)
		})
	}
}

func TestClampAndWithinAtEdges(t *testing.T) {
	onEach(t, "edges", func(t *testing.T) {
		got := make([]float64, len(edges))
		for _, lo := range edges {
			for _, hi := range edges {
				Clamp(got, edges, lo, hi)
				for i, x := range edges {
					if !same(got[i], min(max(x, lo), hi)) {
						t.Fatalf("Clamp(%v, %v, %v) = %v", x, lo, hi, got[i])
					}
					if Within(edges[i:i+1], lo, hi) != (x >= lo && x <= hi) || !Within(nil, lo, hi) {
						t.Fatalf("Within(%v, %v, %v) is wrong", x, lo, hi)
					}
				}
			}
		}
	})
}

func TestFillAndWithinSeeEveryElement(t *testing.T) {
	onEach(t, "lengths", func(t *testing.T) {
		for _, n := range lengths {
			x := guarded(t, n, func(dst []float64) { Fill(dst, 2) })
			if !withinGo(x, 2, 2) || !Within(x, 1, 3) {
				t.Fatalf("%d elements are not all filled and within bounds", n)
			}
			for i := n - 1; i >= 0; i -= 1 + n/100 {
				x[i] = []float64{0, 4, nan}[i%3]
				if Within(x, 1, 3) {
					t.Fatalf("missed %v at %d of %d", x[i], i, n)
				}
				x[i] = 2
			}
		}
	})
}

func TestSumAndDot(t *testing.T) {
	rng := newRand()
	x, y := between(rng, 3*chunk, 0, 1), between(rng, 3*chunk, 0, 1)
	for _, n := range lengths {
		var wantSum, wantDot float64
		for i := range n {
			wantSum += x[i]
			wantDot += x[i] * y[i]
		}
		var portable []float64
		onEach(t, "totals", func(t *testing.T) {
			got := []float64{Sum(x[:n]), Dot(x[:n], y)}
			if bound := float64(n) * 0x1p-52; math.Abs(got[0]-wantSum) > bound*wantSum || math.Abs(got[1]-wantDot) > bound*wantDot {
				t.Errorf("%d terms give %v, want %v and %v", n, got, wantSum, wantDot)
			}
			if portable == nil {
				portable = got
			}
			requireSame(t, "against pure Go", got, portable)
		})
	}
}

func TestHomogeneous(t *testing.T) {
	rng := newRand()
	a, b, coef := mixed(rng, 77), mixed(rng, 77), between(rng, 12, -1, 1)
	onEach(t, "degrees", func(t *testing.T) {
		got, want := make([]float64, len(a)), make([]float64, len(a))
		Homogeneous(got, []float64{2}, []float64{3}, []float64{1, 10, 100})
		requireSame(t, "by hand", got, []float64{9 + 60 + 400})
		for count := 1; count <= len(coef); count++ {
			Homogeneous(got, a, b, coef[:count])
			homogeneousGo(want, a, b, coef[:count])
			requireSame(t, "against pure Go", got, want)
		}
	})
}

func TestGather(t *testing.T) {
	rng := newRand()
	table := mixed(rng, 60)[:50]
	index, want := make([]int32, 3*chunk), make([]float64, 3*chunk)
	for i := range index {
		index[i] = rng.Int32N(int32(len(table)))
		want[i] = table[index[i]]
	}
	onEach(t, "Gather", func(t *testing.T) {
		for _, n := range lengths {
			requireSame(t, "gathered", guarded(t, n, func(dst []float64) { Gather(dst, table, index[:n]) }), want[:n])
		}
		dst := make([]float64, 21)
		for at := range dst {
			for _, bad := range []int32{-1, int32(len(table)), math.MaxInt32, math.MinInt32} {
				spoilt := slices.Clone(index[:len(dst)])
				spoilt[at] = bad
				if !panics(func() { Gather(dst, table, spoilt) }) {
					t.Fatalf("accepted index %d at %d", bad, at)
				}
			}
		}
		if !panics(func() { Gather(dst, nil, make([]int32, len(dst))) }) {
			t.Error("accepted an empty table")
		}
	})
}

func TestStrided(t *testing.T) {
	x := mixed(newRand(), 9*chunk)
	onEach(t, "Strided", func(t *testing.T) {
		for stride := 1; stride <= 3; stride++ {
			for _, n := range lengths {
				want := make([]float64, n)
				for i := range want {
					want[i] = x[i*stride]
				}
				shortest := x[:max((n-1)*stride+1, 0)]
				requireSame(t, "strided", guarded(t, n, func(dst []float64) { Strided(dst, shortest, stride) }), want)
			}
			if !panics(func() { Strided(make([]float64, 20), x[:18], stride) }) {
				t.Error("read past the end")
			}
		}
	})
}
