package dominance

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

var tiedShapes = []shape{normal, fiveLevels, rounded, mostlyZero, rounded, fiveLevels}

// rankColumns ranks d columns drawn from shapes in turn.
func rankColumns(r *rand.Rand, n, d int, shapes ...shape) [][]int32 {
	var sorter Sorter
	ranks := make([][]int32, d)
	for c := range ranks {
		ranks[c] = make([]int32, n)
		sorter.Ranks(ranks[c], draw(r, n, shapes[c%len(shapes)]))
	}
	return ranks
}

// trending makes columns dependent, so that counts are far from zero in any dimension.
func trending(n int) shape {
	return func(r *rand.Rand, i int) float64 { return float64(i*7919%n)/float64(n) + r.NormFloat64()/20 }
}

func coarse(value shape) shape {
	return func(r *rand.Rand, i int) float64 { return float64(int(30 * value(r, i))) }
}

func directCount(ranks [][]int32, i int) (count int32) {
rows:
	for j := range ranks[0] {
		for _, column := range ranks {
			if column[j] >= column[i] {
				continue rows
			}
		}
		count++
	}
	return count
}

func directPairs(x, y []int32) (p Pairs) {
	for i := range x {
		for j := range i {
			p.Total++
			if x[i] == x[j] {
				p.TiedX++
			}
			if y[i] == y[j] {
				p.TiedY++
			}
			switch cmp.Compare(x[i], x[j]) * cmp.Compare(y[i], y[j]) {
			case 1:
				p.Concordant++
			case -1:
				p.Discordant++
			}
		}
	}
	return p
}

// checkCount compares every row of a small sample with the direct count, and a spread of the rows
// of a large one.
func checkCount(t *testing.T, count func([]int32, [][]int32, int), ranks [][]int32) {
	t.Helper()
	n := len(ranks[0])
	original := slices.Concat(ranks...)
	serial, parallel := slices.Repeat([]int32{-1}, n), make([]int32, n)
	count(serial, ranks, 1)
	for i := 0; i < n; i += 1 + n*n/1_000_000 {
		if want := directCount(ranks, i); serial[i] != want {
			t.Fatalf("%d × %d: row %d counts %d, want %d", n, len(ranks), i, serial[i], want)
		}
	}
	for _, workers := range []int{0, 2, 5} {
		if count(parallel, ranks, workers); !slices.Equal(parallel, serial) {
			t.Fatalf("%d × %d: %d workers change the counts", n, len(ranks), workers)
		}
	}
	if !slices.Equal(slices.Concat(ranks...), original) {
		t.Fatalf("%d × %d: input modified", n, len(ranks))
	}
}

func TestCountMatchesDirectCount(t *testing.T) {
	sizes := map[int][]int{
		2:   {stripSize - 1, maxSmallPlaneRows, maxSmallPlaneRows + 1, 2*minPlaneWorkerRows - 1, 3 * minPlaneWorkerRows},
		3:   {maxBitsetSpaceRows, maxBitsetSpaceRows + 1, 20000},
		5:   {5000},
		20:  {3*blockRows + 1},
		300: {blockRows + 20},
	}
	for d := 2; d <= 12; d++ {
		sizes[d] = append(sizes[d], 0, 1, 2, 65, tileRows+1, blockRows, blockRows+1, 2*blockRows+d)
	}
	for d := range sizes {
		t.Run(fmt.Sprint("d=", d), func(t *testing.T) {
			t.Parallel()
			var counter Counter
			r := seeded(d)
			for _, n := range sizes[d] {
				checkCount(t, counter.CountDistinct, rankColumns(r, n, d, trending(n)))
				checkCount(t, counter.Count, rankColumns(r, n, d, coarse(trending(n))))
				checkCount(t, counter.Count, rankColumns(r, n, d, tiedShapes[r.IntN(len(tiedShapes)-1):]...))
			}
		})
	}
}

// The quadratic bitsets check every row at sizes where the direct count can check only a few.
func TestSweepAndHalvingMatchBitsets(t *testing.T) {
	var counter Counter
	r := seeded(1)
	shapes := append([]shape{constant}, tiedShapes...)
	pick := func() shape { return shapes[r.IntN(len(shapes))] }
	for _, n := range []int{1, maxLeafPoints, maxLeafPoints + 1, 700, 2*stripSize + 5} {
		got, want := make([]int32, n), make([]int32, n)
		for range 12 {
			ranks := rankColumns(r, n, 3, pick(), pick(), pick())
			counter.bitsets.count(want, ranks, false, 1)
			if counter.space.count(got, ranks[0], ranks[1], ranks[2], 3); !slices.Equal(got, want) {
				t.Fatalf("n = %d: halving differs", n)
			}
			counter.bitsets.count(want, ranks[:2], false, 1)
			if counter.Count(got, ranks[:2], 1); !slices.Equal(got, want) {
				t.Fatalf("n = %d: the sweep differs", n)
			}
		}
	}
}

func TestPairsMatchDirectCount(t *testing.T) {
	var counter Counter
	r := seeded(2)
	shapes := []shape{normal, fiveLevels, rounded, mostlyZero, constant}
	for _, n := range []int{0, 1, 2, 65, 1100} {
		for _, x := range shapes {
			for _, y := range shapes {
				ranks := rankColumns(r, n, 2, x, y)
				if got, want := counter.Pairs(ranks[0], ranks[1], 1), directPairs(ranks[0], ranks[1]); got != want {
					t.Fatalf("n = %d: got %+v, want %+v", n, got, want)
				}
			}
		}
	}
}

func TestLargePairsSwapWhenAColumnIsNegated(t *testing.T) {
	const n = 3 * minPlaneWorkerRows
	var counter Counter
	for c := range len(tiedShapes) - 1 {
		value := tiedShapes[c]
		negated := func(r *rand.Rand, i int) float64 { return -value(r, i) }
		ranks := rankColumns(seeded(c), n, 2, value, tiedShapes[c+1])
		flipped := rankColumns(seeded(c), n, 1, negated)[0]
		p := counter.Pairs(ranks[0], ranks[1], 1)
		want := Pairs{Concordant: p.Discordant, Discordant: p.Concordant, TiedX: p.TiedY, TiedY: p.TiedX, Total: p.Total}
		for workers := 1; workers <= 3; workers++ {
			if got := counter.Pairs(ranks[1], flipped, workers); got != want {
				t.Errorf("shape %d, %d workers: got %+v, want %+v", c, workers, got, want)
			}
		}
	}
}

// recurring returns the allocations that every fresh measurement shows. A single one includes the runtime's own.
func recurring(measure func() float64) float64 { return min(measure(), measure(), measure()) }

func TestCounterAllocatesNothingAtASizeItHasSeen(t *testing.T) {
	for _, size := range [][2]int{{1500, 2}, {3 * stripSize, 2}, {1500, 3}, {maxBitsetSpaceRows + 1, 3}, {1500, 7}} {
		n, d := size[0], size[1]
		counts, distinct := make([]int32, n), rankColumns(seeded(1), n, d, normal)
		zeros, tied := rankColumns(seeded(2), n, d, mostlyZero), rankColumns(seeded(3), n, 2, rounded)
		measure := func() float64 {
			var counter Counter
			// AllocsPerRun warms up on the first sample, and measures the second.
			samples := [][][]int32{distinct, zeros}
			return testing.AllocsPerRun(1, func() {
				counter.Pairs(tied[0], tied[1], 1)
				counter.Pairs(distinct[0], distinct[1], 1)
				counter.CountDistinct(counts, distinct, 1)
				counter.Count(counts, samples[0], 1)
				counter.Pairs(samples[0][0], samples[0][1], 1)
				samples = samples[1:]
			})
		}
		if allocations := recurring(measure); allocations > 0 {
			t.Errorf("%d × %d: %v allocations", n, d, allocations)
		}
	}
}

func TestPairsOfPermutationsMatchTheGeneralSweep(t *testing.T) {
	var counter Counter
	ascending := func(_ *rand.Rand, i int) float64 { return float64(i) }
	for _, n := range []int{0, 1, 2, 700, maxSmallPlaneRows, maxSmallPlaneRows + 1, 2 * maxSmallPlaneRows, 6*maxSmallPlaneRows + 77} {
		ranks := rankColumns(seeded(n), n, 4, ascending, trending(n), trending(n), normal)
		for a, x := range ranks {
			for _, y := range ranks[a:] {
				if got, want := counter.Pairs(x, y, 1+a), counter.plane.pairs(x, y, 1); got != want {
					t.Errorf("n = %d: got %+v, want %+v", n, got, want)
				}
			}
		}
	}
}

func TestPairsDoNotChangeWhenTheRowsAreSorted(t *testing.T) {
	var counter Counter
	for _, n := range []int{1, 700, 4*maxSmallPlaneRows + 5} {
		for c := range len(tiedShapes) {
			ranks := rankColumns(seeded(c), n, 2, tiedShapes[c], tiedShapes[(c+1)%len(tiedShapes)])
			x, y, rows := ranks[0], ranks[1], make([][2]int32, n)
			want := counter.plane.pairs(x, y, 1)
			for i := range rows {
				rows[i] = [2]int32{x[i], y[i]}
			}
			slices.SortFunc(rows, func(a, b [2]int32) int { return slices.Compare(a[:], b[:]) })
			for i, row := range rows {
				x[i], y[i] = row[0], row[1]
			}
			if got, ok := counter.grid.pairs(x, y, 2); !ok || got != want {
				t.Errorf("n = %d, shape %d: got %+v, want %+v", n, c, got, want)
			}
		}
	}
}

// Ranks are searched in 16 bits for as long as they fit. A repeated column leaves the counts of the plane.
func TestBitsetsCountOnBothSidesOfSixteenBits(t *testing.T) {
	var counter Counter
	for _, n := range []int{1<<16 - 1, 1 << 16} {
		for _, first := range []shape{trending(n), rounded} {
			ranks, got, want := rankColumns(seeded(n), n, 2, first, trending(n)), make([]int32, n), make([]int32, n)
			counter.Count(want, ranks, 1)
			if counter.bitsets.count(got, append(ranks, ranks[0]), false, 2); !slices.Equal(got, want) {
				t.Errorf("n = %d: the bitsets differ from the sweep", n)
			}
		}
	}
}

func TestCountOfSortedRowsMatchesDirectCount(t *testing.T) {
	const n = 5*blockRows + 3
	var counter Counter
	for _, value := range []shape{trending(n), coarse(trending(n))} {
		ranks := rankColumns(seeded(1), n, 9, value)
		order := make([]int32, n)
		orderRanks(order, ranks[0], make([]int32, n))
		for _, column := range ranks {
			unsorted := slices.Clone(column)
			for position, row := range order {
				column[position] = unsorted[row]
			}
		}
		checkCount(t, counter.Count, ranks)
	}
}
