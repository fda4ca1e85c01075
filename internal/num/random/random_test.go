package random

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mathext"
)

// Kolmogorov's distance exceeds 2.2/√n with a chance of 10⁻⁴.
func TestLogGammasHaveTheirLaw(t *testing.T) {
	const n = 50_000
	for _, purpose := range []Purpose{Sampling, Bootstrap} {
		for _, shape := range []float64{0.05, 0.7, 1, 3.5, 400} {
			rng, alike, each := New(1, purpose, 0), make([]float64, n), slices.Repeat([]float64{math.Log(shape)}, n)
			rng.LogGammas(alike, shape)
			rng.LogGammasOf(each)
			for _, draws := range [][]float64{alike, each} {
				slices.Sort(draws)
				for i, v := range draws {
					if gap := mathext.GammaIncReg(shape, math.Exp(v)) - (float64(i)+0.5)/n; !(math.Abs(gap) < 2.2/math.Sqrt(n)) {
						t.Fatalf("purpose %d, shape %v: the CDF is off by %v at %v", purpose, shape, gap, v)
					}
				}
			}
		}
	}
}

func TestLogGammasOfHugeShapesAreTheirMeans(t *testing.T) {
	want := []float64{74, 76, 800, 1e9}
	got := slices.Clone(want)
	New(1, Bootstrap, 0).LogGammasOf(got)
	for i := range got {
		if !(math.Abs(got[i]-want[i]) < 1e-13) {
			t.Errorf("got %v, want %v", got[i], want[i])
		}
	}
}

func TestSimulatedGammasMoveSmoothlyWithTheShape(t *testing.T) {
	const n = 5000
	before, after, jumps := make([]float64, n), make([]float64, n), 0
	New(1, Bootstrap, 0).LogGammas(before, 0.995)
	New(1, Bootstrap, 0).LogGammas(after, 1.005)
	for i := range before {
		if math.Abs(after[i]-before[i]) > 0.2 {
			jumps++
		}
	}
	if jumps > n/40 { // only failed trials may jump, and 2% fail
		t.Errorf("%d of %d draws jump", jumps, n)
	}
}

func TestQuickShuffleGivesEveryOrderAlike(t *testing.T) {
	const orders, each = 24, 2000
	rng, counts := New(1, Bootstrap, 0), map[[4]int32]float64{}
	for range orders * each {
		values := [4]int32{0, 1, 2, 3}
		rng.QuickShuffle(values[:])
		counts[values]++
	}
	for order, count := range counts {
		if len(counts) != orders || math.Abs(count-each) > 4.5*math.Sqrt(each) {
			t.Errorf("%v, one of %d orders, came %v times", order, len(counts), count)
		}
	}
	long := make([]int32, 1000)
	for i := range long {
		long[i] = int32(i)
	}
	shuffled := slices.Clone(long)
	rng.QuickShuffle(shuffled)
	if slices.IsSorted(shuffled[:20]) || !slices.Equal(slices.Sorted(slices.Values(shuffled)), long) {
		t.Errorf("no shuffle: %v", shuffled)
	}
}
