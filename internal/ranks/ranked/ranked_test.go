package ranked

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/random"
)

func sampleOf(censored [][]bool, columns ...[]float64) *Sample {
	if censored == nil {
		censored = make([][]bool, len(columns))
	}
	return New(Input{
		Rows: len(columns[0]), Names: make([]string, len(columns)), Censored: censored,
		Values: func(j int, _ *[]float64) []float64 { return columns[j] },
	})
}

func extents(s *Sample, j int) (all [][2]float64) {
	for i := range s.Len() {
		lo, hi := s.Column(j).Extent(i)
		all = append(all, [2]float64{lo, hi})
	}
	return all
}

func TestExtentsOfTiesAndTheirMirrorImage(t *testing.T) {
	s := sampleOf(nil, []float64{1, 2, 3, 4}, []float64{0, 0, 0, 7})
	if got := extents(s, 1); !slices.Equal(got, [][2]float64{{0, 3}, {0, 3}, {0, 3}, {3, 4}}) {
		t.Errorf("got %v", got)
	}
	if got := extents(s.Flipped(270), 1); !slices.Equal(got, [][2]float64{{1, 4}, {1, 4}, {1, 4}, {0, 1}}) {
		t.Errorf("flipped: got %v", got)
	}
	if got := extents(s.Flipped(270), 0); !slices.Equal(got, extents(s, 0)) {
		t.Errorf("the other column moved to %v", got)
	}
}

// With the second of four values censored, Kaplan and Meier's masses are 1/4, 3/8 and 3/8.
func TestKaplanMeier(t *testing.T) {
	values := []float64{1, 2, 3, 4}
	s := sampleOf([][]bool{nil, {false, true, false, false}}, values, values)
	if got := extents(s, 1); !slices.Equal(got, [][2]float64{{0, 1}, {1, 4}, {1, 2.5}, {2.5, 4}}) {
		t.Errorf("got %v", got)
	}
}

func TestCompletionsAreUniformWithinATie(t *testing.T) {
	const draws = 3000
	s, rng := sampleOf(nil, []float64{1, 2, 3, 4}, []float64{0, 0, 0, 7}), random.New(1, random.TieBreaking, 0)
	ranks, counts := scratch.Grid[int32](2, 4), [4]int{}
	for range draws {
		s.Ranks(ranks, rng, new(Workspace))
		if counts[ranks[1][0]]++; ranks[1][3] != 3 {
			t.Fatalf("the untied row has rank %d", ranks[1][3])
		}
	}
	for _, count := range counts[:3] {
		if count < 900 || count > 1100 { // four standard errors
			t.Errorf("the first row's ranks: %v", counts)
		}
	}
}

func TestAReplicaHasTheTiesOfTheData(t *testing.T) {
	s := sampleOf(nil, []float64{1, 2, 3, 4}, []float64{0, 0, 0, 7})
	replica := s.Design(8).NewReplica()
	falling := []float64{8, 7, 6, 5, 4, 3, 2, 1}
	replica.Fill([][]float64{falling, falling}, random.New(1, random.Bootstrap, 0))
	want := append(slices.Repeat([][2]float64{{6, 8}}, 2), slices.Repeat([][2]float64{{0, 6}}, 6)...)
	if got := extents(&replica.Sample, 1); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
	if got := extents(&replica.Latent, 1); !slices.Equal(got, extents(&replica.Sample, 0)) || got[0] != [2]float64{7, 8} {
		t.Errorf("before the ties: got %v", got)
	}
}

func TestLimitsAreGroupedAsTheyAreShared(t *testing.T) {
	const n = 500
	rng := random.New(1, random.Sampling, 0)
	columns, flags := scratch.Grid[float64](5, n), scratch.Grid[bool](5, n)
	for i := range n {
		first, second := rng.Uniform(), rng.Uniform()
		for j, limit := range []float64{first, second, first * first, second, 1} {
			value := rng.Uniform()
			columns[j][i], flags[j][i] = min(value, limit), value > limit
		}
	}
	s := sampleOf(flags, columns...)
	groups := s.limits().groups
	if len(groups) != 2 || !slices.Equal(groups[0].columns, []int{0, 2}) || !slices.Equal(groups[1].columns, []int{1, 3}) ||
		groups[0].theta != sharedTheta || groups[1].theta != sharedTheta {
		t.Errorf("got %d groups, the first of %v with θ = %v", len(groups), groups[0].columns, groups[0].theta)
	}
	// Independent values under one uniform limit are both censored in a third of the rows.
	replica, both := s.Design(20000).NewReplica(), 0.0
	draws := scratch.Grid[float64](5, 20000)
	for _, column := range draws {
		rng.Uniforms(column)
	}
	replica.Fill(draws, rng)
	for i := range replica.Len() {
		if replica.Column(1).Censored(i) && replica.Column(3).Censored(i) {
			both += 1.0 / 20000
		}
	}
	if both < 0.29 || both > 0.38 { // separate limits give a quarter
		t.Errorf("both are censored in %.3f of the rows", both)
	}
}

func TestRowsAreSortedStablyWhateverTheirTies(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 200 {
		n, d := 3+rng.IntN(200), 2+rng.IntN(3)
		if trial == 0 {
			n = minParallelCells / d * 5 / 4
		}
		columns, censored := scratch.Grid[float64](d, n), make([][]bool, d)
		keys := scratch.Grid[int](n, d)
		for j := range columns {
			levels, share := []int{2, n, 1 << 30}[rng.IntN(3)], []float64{0, 0, 0.3}[rng.IntN(3)]
			censored[j] = make([]bool, n)
			for i := range n {
				value := rng.IntN(levels)
				columns[j][i], censored[j][i], keys[i][j] = float64(value), rng.Float64() < share, 2*value
				if censored[j][i] {
					keys[i][j]++
				}
			}
		}
		s, want := sampleOf(censored, columns...), make([]int32, n)
		fillIdentity(want)
		slices.SortStableFunc(want, func(a, b int32) int { return slices.Compare(keys[a], keys[b]) })
		if !slices.Equal(s.inputRow(), want) {
			t.Fatalf("trial %d: wrong order", trial)
		}
		for j, column := range columns {
			sorted := slices.Sorted(slices.Values(column))
			for i, row := range want {
				if level, _ := slices.BinarySearch(sorted, column[row]); s.Column(j).Level(i) != level || s.Column(j).Censored(i) != censored[j][row] {
					t.Fatalf("trial %d: row %d of column %d is wrong", trial, i, j)
				}
			}
		}
	}
}

func TestAViewCountsItsOwnPairs(t *testing.T) {
	s := sampleOf(nil, []float64{1, 2, 3, 4}, []float64{0, 0, 1, 7})
	if own, flipped := s.Pairs(1)[0][1], s.Flipped(270).Pairs(1)[0][1]; own.Concordant != 5 || flipped.Discordant != 5 {
		t.Errorf("got %+v, and flipped %+v", own, flipped)
	}
}
