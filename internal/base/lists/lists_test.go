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
