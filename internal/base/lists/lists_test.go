package lists

import (
	"slices"
	"strconv"
	"testing"
)

func TestMap(t *testing.T) {
	if got := Map([]int{3, 1}, strconv.Itoa); !slices.Equal(got, []string{"3", "1"}) {
		t.Errorf("got %q", got)
	}
	if got := Map([]int{}, strconv.Itoa); got != nil {
		t.Errorf("no elements give %#v, not nil", got)
	}
}

func TestCount(t *testing.T) {
	if got := Count([]int{3, 1, 4}, func(v int) bool { return v > 2 }); got != 2 {
		t.Errorf("got %d, want 2", got)
	}
}

func TestIndices(t *testing.T) {
	if got := Indices[float64](3); !slices.Equal(got, []float64{0, 1, 2}) {
		t.Errorf("got %v", got)
	}
}

func TestPairs(t *testing.T) {
	if got := Pairs(4); !slices.Equal(got, [][2]int{{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}}) {
		t.Errorf("got %v", got)
	}
}

func TestFilter(t *testing.T) {
	large := func(v int) bool { return v > 2 }
	if got := Filter([]int{3, 1, 4}, large); !slices.Equal(got, []int{3, 4}) {
		t.Errorf("got %v", got)
	}
	if got := Filter([]int{1}, large); got != nil {
		t.Errorf("no element passes, and gives %#v, not nil", got)
	}
}

func TestSum(t *testing.T) {
	if got := Sum([]string{"ab", "c"}, func(s string) int { return len(s) }); got != 3 {
		t.Errorf("got %d, want 3", got)
	}
}
