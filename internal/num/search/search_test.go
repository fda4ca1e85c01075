package search_test

import (
	"math"
	"slices"
	"testing"

	"github.com/fitcop/fitcop/internal/num/search"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

var inf = math.Inf(1)

func TestCoordinatesMapBackAndStayInRange(t *testing.T) {
	for _, r := range []search.Range{
		{Min: -inf, Max: inf}, {Min: 1, Max: inf}, {Min: -inf, Max: 3}, {Min: 0, Max: 4, OpenMin: true}, {Min: -1, Max: 3, OpenMax: true}, {Min: 0, Max: 5},
	} {
		s := search.NewSpace([]search.Range{r})
		kit.Close(t, "round trip", s.Params(s.Coords([]float64{2.5}))[0], 2.5, 1e-14)
		lo, hi := s.Param(0, -1e9), s.Param(0, 1e9)
		if !(lo >= r.Min && hi <= r.Max) || r.OpenMin && lo == r.Min || r.OpenMax && hi == r.Max || math.IsInf(hi-lo, 0) {
			t.Errorf("%+v reaches from %v to %v", r, lo, hi)
		}
	}
}

func TestGlobalFindsTheDeeperValley(t *testing.T) {
	s := search.NewSpace([]search.Range{{Min: -inf, Max: inf}})
	best := s.Global(s.NewSmooth(func(at []float64) float64 {
		x := s.Param(0, at[0])
		return min((x+1)*(x+1), (x-9)*(x-9)/4-1)
	}), 1e-7)
	kit.Near(t, "the minimum", s.Params(best.At)[0], 9, 1e-4)
}

func TestEdges(t *testing.T) {
	s := search.NewSpace([]search.Range{{Min: 1, Max: inf}, {Min: 1, Max: inf}, {Min: 0, Max: 1}})
	q := s.NewLeastSquares(3, func(dst, at []float64) bool {
		p := s.Params(at)
		dst[0], dst[1], dst[2] = p[0], 1e3/p[1], p[2]
		return true
	})
	q.Target[2] = 0.25
	best := s.Global(q, 1e-9)
	if got := s.Edges(best.At); !slices.Equal(got, []search.Edge{search.Boundary, search.Unbounded, search.Inside}) {
		t.Errorf("edges %v at %v", got, s.Params(best.At))
	}
	kit.Near(t, "the inner parameter", s.Params(best.At)[2], 0.25, 1e-4)
}
