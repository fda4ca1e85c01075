package dominance

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

// shape draws the value of row i.
type shape func(r *rand.Rand, i int) float64

func normal(r *rand.Rand, _ int) float64      { return r.NormFloat64() }
func heavyTailed(r *rand.Rand, _ int) float64 { return r.ExpFloat64() / r.ExpFloat64() }
func logHeavy(r *rand.Rand, i int) float64    { return math.Log(heavyTailed(r, i)) }
func fiveLevels(r *rand.Rand, _ int) float64  { return float64(r.IntN(5) - 2) }
func rounded(r *rand.Rand, _ int) float64     { return math.Round(2000 * r.NormFloat64()) }
func constant(*rand.Rand, int) float64        { return 3 }

func mostlyZero(r *rand.Rand, _ int) float64 {
	if r.IntN(100) > 0 {
		return 0
	}
	return r.NormFloat64()
}

var extremes = []float64{
	math.Inf(-1), -math.MaxFloat64, -1, -5e-324, math.Copysign(0, -1), 0, 5e-324, 1, math.MaxFloat64, math.Inf(1),
}

var awkwardShapes = map[string]shape{
	"heavy-tailed": heavyTailed, "logs": logHeavy, "five levels": fiveLevels,
	"rounded": rounded, "constant": constant, "mostly zero": mostlyZero,
	"ascending":  func(_ *rand.Rand, i int) float64 { return float64(i) },
	"descending": func(_ *rand.Rand, i int) float64 { return -float64(i) },
	"extremes":   func(r *rand.Rand, _ int) float64 { return extremes[r.IntN(len(extremes))] },
	"zeros":      func(r *rand.Rand, _ int) float64 { return math.Copysign(0, r.NormFloat64()) },
	"subnormal":  func(r *rand.Rand, _ int) float64 { return float64(r.IntN(2001)-1000) * 5e-324 },
	"any bits": func(r *rand.Rand, _ int) float64 {
		return math.Copysign(math.Float64frombits(r.Uint64N(0x7ff<<52)), r.NormFloat64())
	},
	"nested clusters": func(r *rand.Rand, _ int) float64 {
		return math.Float64frombits(1<<61 + r.Uint64()>>(3+r.IntN(61)))
	},
	"tie with strays": func(r *rand.Rand, i int) float64 {
		if i%3 == 0 {
			return heavyTailed(r, i)
		}
		return 1 + float64(r.IntN(41)/40*(r.IntN(21)-10))*1e-15
	},
	"rare outliers": func(r *rand.Rand, i int) float64 {
		if i%997 == 5 {
			return extremes[r.IntN(len(extremes))]
		}
		return 1e9 + r.Float64()
	},
}

func draw(r *rand.Rand, n int, value shape) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = value(r, i)
	}
	return x
}

func sortedByComparison(x []float64) (order, ranks []int32, tied bool) {
	order, ranks = make([]int32, len(x)), make([]int32, len(x))
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(x[a], x[b]) })
	for position, row := range order {
		ranks[row] = int32(position)
		if position > 0 && x[row] == x[order[position-1]] {
			ranks[row], tied = ranks[order[position-1]], true
		}
	}
	return order, ranks, tied
}

func TestSorterMatchesComparisonSort(t *testing.T) {
	sizes := []int{
		1500, 0, 1, 2, maxInsertionItems, maxInsertionItems + 1,
		maxUnpartitionedRows + 1, 150, maxUnpartitionedRows, 50000,
	}
	for name, value := range awkwardShapes {
		t.Run(name, func(t *testing.T) {
			var sorter Sorter
			for _, n := range sizes {
				x := draw(seeded(n), n, value)
				original, got := slices.Clone(x), make([]int32, n)
				order, ranks, tied := sortedByComparison(x)
				if sorter.Order(got, x); !slices.Equal(got, order) {
					t.Errorf("n = %d: wrong order", n)
				}
				if sorter.Ranks(got, x) != tied || !slices.Equal(got, ranks) {
					t.Errorf("n = %d: wrong ranks or report of ties", n)
				}
				spaced := make([]float64, 2*n)
				for i, value := range x {
					spaced[2*i] = value
				}
				if clear(got); sorter.RanksStrided(got, spaced[:max(2*n-1, 0)], 2) != tied || !slices.Equal(got, ranks) {
					t.Errorf("n = %d: wrong ranks of every second value", n)
				}
				if !slices.Equal(x, original) {
					t.Errorf("n = %d: input modified", n)
				}
			}
		})
	}
}

func TestSorterAllocatesNothingAtASizeItHasSeen(t *testing.T) {
	for _, n := range []int{1500, 2 * maxUnpartitionedRows} {
		out := make([]int32, n)
		distinct, zeros := draw(seeded(1), n, normal), draw(seeded(2), n, mostlyZero)
		measure := func() float64 {
			var sorter Sorter
			// AllocsPerRun warms up on the first column, and measures the second.
			columns := [][]float64{distinct, zeros}
			return testing.AllocsPerRun(1, func() {
				sorter.Order(out, columns[0])
				sorter.Ranks(out, columns[0])
				columns = columns[1:]
			})
		}
		if allocations := recurring(measure); allocations > 0 {
			t.Errorf("n = %d: %v allocations", n, allocations)
		}
	}
}

func TestOrderIsRightAtEveryNumberOfBatches(t *testing.T) {
	var sorter Sorter
	for n := networkBatch - 1; n < 40*networkBatch; n += networkBatch - 1 {
		x, got := draw(seeded(n), n, logHeavy), make([]int32, n)
		sorter.Order(got, x)
		if want, _, _ := sortedByComparison(x); !slices.Equal(got, want) {
			t.Errorf("n = %d: wrong order", n)
		}
	}
}
