package selection

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/pseudoobs"
)

func TestTwoLargeColumnsKeepTheOthersUnlessNearlyAllIsHidden(t *testing.T) {
	const n = 200_000
	for _, c := range []struct {
		d     int
		zeros float64
		want  int
	}{{2, 0.8, 2}, {2, 0.85, 0}, {3, 0.8, 0}} {
		data := mat.NewDense(n, c.d, nil)
		data.Apply(func(i, j int, _ float64) float64 { return max(float64((i+1000*j)%n), c.zeros*n) }, data)
		if got := OtherCandidates(kit.Rank(data, pseudoobs.Adjust)); len(got) != c.want {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestATreeSearchesTheFamiliesThatAreNoCandidates(t *testing.T) {
	truth := kit.Must(kit.Must(copula.LookupFamily("gumbel")).New([]float64{2}, 3))
	sample := kit.Rank(kit.Must(truth.Sample(t.Context(), 400, copula.SampleOptions{Seed: 1})), pseudoobs.Adjust)
	opts := Options{Families: []copula.Family{kit.Must(copula.LookupFamily("clayton"))}, Others: []estimate.Other{{Name: "tree"}}}
	if best := kit.Must(Select(t.Context(), sample, opts)).Best(); best.Name() != "tree" {
		t.Errorf("got %v", best.Model)
	}
}
