package dominance

import (
	"fmt"
	"slices"
	"testing"

	"github.com/fitcop/fitcop/internal/base/parallel"
)

var benchShapes = []struct {
	name  string
	value shape
}{{"heavy", heavyTailed}, {"logs", logHeavy}, {"mostlyZero", mostlyZero}}

// Replicates rotate through many samples, since the branch predictor would learn a single one.
const benchSamples = 64

func BenchmarkReplicateOrder(b *testing.B) {
	for _, s := range benchShapes {
		for _, n := range []int{150, 1500, 5000} {
			b.Run(fmt.Sprint(s.name, "/", n), func(b *testing.B) {
				var sorter Sorter
				x, order := draw(seeded(1), benchSamples*n, s.value), make([]int32, n)
				for i := 0; b.Loop(); i++ {
					sorter.Order(order, x[i%benchSamples*n:][:n])
				}
			})
		}
	}
}

func BenchmarkReplicateCount(b *testing.B) {
	for _, size := range [][2]int{{150, 2}, {1500, 2}, {5000, 2}, {150, 5}, {1038, 5}, {1500, 3}, {1500, 5}, {3000, 3}, {3000, 5}, {3000, 8}, {6000, 3}} {
		n, d := size[0], size[1]
		b.Run(fmt.Sprint(n, "x", d), func(b *testing.B) {
			var counter Counter
			ranks, counts := rankColumns(seeded(1), n, benchSamples*d, normal), make([]int32, n)
			for i := 0; b.Loop(); i++ {
				counter.CountDistinct(counts, ranks[i%benchSamples*d:][:d], 1)
			}
		})
	}
}

func BenchmarkCount(b *testing.B) {
	sizes := [][2]int{
		{1e6, 2}, {maxBitsetSpaceRows, 3}, {maxBitsetSpaceRows + 1, 3}, {1e6, 3}, {1e4, 5}, {1e4, 10}, {1e5, 10}, {1e4, 200},
	}
	for _, size := range sizes {
		for workers := 1; workers <= 2; workers++ {
			b.Run(fmt.Sprint(size[0], "x", size[1], "/workers=", workers), func(b *testing.B) {
				var counter Counter
				ranks, counts := rankColumns(seeded(1), size[0], size[1], normal), make([]int32, size[0])
				for b.Loop() {
					counter.Count(counts, ranks, workers)
				}
			})
		}
	}
}

// BenchmarkFromFloats includes ranking, and allocating all scratch as a single call would.
func BenchmarkFromFloats(b *testing.B) {
	for _, s := range benchShapes[1:] {
		for _, n := range []int{1e6, 1e7} {
			for _, result := range []string{"count", "pairs"} {
				b.Run(fmt.Sprint(s.name, "/", n, "/", result), func(b *testing.B) {
					x, counts := draw(seeded(1), 2*n, s.value), make([]int32, n)
					ranks := [][]int32{make([]int32, n), make([]int32, n)}
					for b.Loop() {
						parallel.Run(2, func(c int) { new(Sorter).Ranks(ranks[c], x[c*n:][:n]) })
						if result == "count" {
							new(Counter).Count(counts, ranks, 2)
						} else {
							new(Counter).Pairs(ranks[0], ranks[1], 2)
						}
					}
				})
			}
		}
	}
}

// BenchmarkSlicesSort is the yardstick for the others.
func BenchmarkSlicesSort(b *testing.B) {
	x := draw(seeded(1), 1e6, logHeavy)
	for b.Loop() {
		slices.Sort(slices.Clone(x))
	}
}
