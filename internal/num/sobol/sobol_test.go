package sobol

import (
	"math"
	"math/bits"
	"slices"
	"testing"
)

// There are φ(2^s − 1)/s primitive polynomials of degree s.
func TestPrimitivePolynomialsAreCounted(t *testing.T) {
	want := []int{0, 1, 1, 2, 2, 6, 6, 18, 16, 48, 60, 176, 144}
	got := make([]int, len(want))
	for p := nextPrimitive(1); bits.Len64(p) <= len(want); p = nextPrimitive(p) {
		got[bits.Len64(p)-1]++
	}
	if !slices.Equal(got, want) {
		t.Errorf("by degree there are %v, want %v", got, want)
	}
}

func column(s Sequence, coordinate, first, n int) []float64 {
	x := make([]float64, n)
	s.Fill(x, coordinate, first)
	return x
}

// A pair of coordinates is a (t, m, 2)-net, with t at most the sum of their degrees less one each.
func TestPairsAreNets(t *testing.T) {
	const m = 12
	s, excess := New(7, 1, 0), []int{0, 0, 1, 2, 2, 3, 3}
	for a := range excess {
		for b := range a {
			x, y, fine := column(s, a, 0, 1<<m), column(s, b, 0, 1<<m), m-excess[a]-excess[b]
			for k := range fine + 1 {
				counts := make([]int, 1<<fine)
				for i := range x {
					counts[int(math.Ldexp(x[i], k))<<(fine-k)|int(math.Ldexp(y[i], fine-k))]++
				}
				if slices.Min(counts) != slices.Max(counts) {
					t.Errorf("coordinates %d and %d fill 2^%d by 2^%d cells unevenly", a, b, k, fine-k)
				}
			}
		}
	}
}

func TestLateCoordinatesAreEvenAndResume(t *testing.T) {
	s := New(2002, 1, 0)
	x := column(s, 2001, 0, 256)
	if !slices.Equal(x[77:], column(s, 2001, 77, 256-77)) {
		t.Error("the points depend on where a call starts")
	}
	slices.Sort(x)
	for i, v := range x {
		if int(v*256) != i {
			t.Fatalf("point %d of 256 in order is %v", i, v)
		}
	}
}

// Under Owen's scrambling the n points are independent and uniform in their own intervals,
// so their mean has the variance 1/(12n³). A mere shift would give 1/(12n²).
func TestScramblingIsNested(t *testing.T) {
	const n, runs = 64, 4000
	squares := 0.0
	for run := range runs {
		mean := 0.0
		for _, v := range column(New(3, 1, run), 2, 0, n) {
			mean += v / n
		}
		squares += (mean - 0.5) * (mean - 0.5)
	}
	if ratio := squares / runs * 12 * n * n * n; math.Abs(ratio-1) > 0.25 {
		t.Errorf("the variance of the mean is %.2f times Owen's", ratio)
	}
}
