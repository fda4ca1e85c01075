package fft

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
)

func signal(n int) []complex128 {
	x := make([]complex128, n)
	for j := range x {
		x[j] = complex(math.Sin(float64(j*j)), math.Cos(float64(3*j+1)))
	}
	return x
}

func TestTransformIsItsDefinition(t *testing.T) {
	for n := 1; n <= 512; n *= 2 {
		x, plan := signal(n), New(n)
		got := slices.Clone(x)
		plan.Transform(got)
		for k := 1 - n; k < n; k++ {
			var want complex128
			for j, value := range x {
				want += value * cmplx.Rect(1, -2*math.Pi*float64(j*k%n)/float64(n))
			}
			if cmplx.Abs(got[plan.Place(k)]-want) > 1e-12 {
				t.Fatalf("length %d, frequency %d: got %v, want %v", n, k, got[plan.Place(k)], want)
			}
		}
	}
}

// gonum's transform stands beside this one, as the reason for having it.
func BenchmarkTransform(b *testing.B) {
	for _, n := range []int{1024, 16384} {
		x, room := signal(n), make([]complex128, n)
		b.Run(fmt.Sprint("own/", n), func(b *testing.B) {
			for plan := New(n); b.Loop(); {
				copy(room, x)
				plan.Transform(room)
			}
		})
		b.Run(fmt.Sprint("gonum/", n), func(b *testing.B) {
			for plan := fourier.NewCmplxFFT(n); b.Loop(); {
				plan.Coefficients(room, x)
			}
		})
	}
}
