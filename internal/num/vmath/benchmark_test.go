package vmath

import (
	"fmt"
	"slices"
	"testing"
)

func BenchmarkKernels(b *testing.B) {
	rng := newRand()
	var state UniformState
	state.Seed(rng.Uint64)
	for _, n := range []int{32, 512} {
		dst, y, index := make([]float64, n), between(rng, n, -5, 5), make([]int32, n)
		for i := range index {
			index[i] = rng.Int32N(int32(n))
		}
		for _, m := range slices.Concat(mappings, rowMappings, []mapping{
			unary("Fill", func(dst, _ []float64) { Fill(dst, 1) }),
			unary("Sum", func(_, x []float64) { Sum(x) }),
			unary("Dot", func(_, x []float64) { Dot(x, y) }),
			unary("Within", func(_, x []float64) { Within(x, 0, 9) }),
			unary("Gather", func(dst, x []float64) { Gather(dst, x, index) }),
			unary("Uniforms", func(dst, _ []float64) { Uniforms(dst, &state) }),
		}) {
			x := between(rng, n, 0, 5)
			if m.name == "Log1mExp" || m.name == "CLogLog" {
				Affine(x, x, -1, 0)
			}
			onEach(b, fmt.Sprintf("%s/%d", m.name, n), func(b *testing.B) {
				for b.Loop() {
					m.apply(dst, x, y)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/element")
			})
		}
	}
}
