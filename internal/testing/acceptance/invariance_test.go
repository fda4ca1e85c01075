package acceptance

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/output/report"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/selection"
)

// selectAsJSON gives every digit of a whole selection.
func selectAsJSON(t *testing.T, data mat.Matrix, ties pseudoobs.Ties, workers int) string {
	sample := kit.Must(pseudoobs.New(data, pseudoobs.Options{Ties: ties, Seed: 7, Workers: workers}))
	opts := selection.Options{Test: 2, Replicates: 30, Seed: 7, Workers: workers}
	for _, name := range []string{"independence", "clayton", "gumbel", "frank", "joe-180"} {
		opts.Families = append(opts.Families, kit.Family(name))
	}
	result := kit.Must(selection.Select(t.Context(), sample, opts))
	return string(kit.Must(json.Marshal(report.NewSelection(report.Data{}, result, result.Warnings))))
}

func TestResultsDependOnRanksAlone(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, d := range []int{2, 4} {
		smooth := kit.Draw(t, kit.Model("gumbel", d, 1.6), 700, uint64(d))
		for _, data := range []*mat.Dense{smooth, kit.Coarsen(smooth, 12)} {
			n, _ := data.Dims()
			shuffled, transformed := mat.NewDense(n, d, nil), mat.NewDense(n, d, nil)
			for i, from := range rng.Perm(n) {
				shuffled.SetRow(i, data.RawRowView(from))
			}
			transformed.Apply(func(_, j int, v float64) float64 { return math.Exp(v*float64(j+1)) - 3 }, data)
			for _, ties := range []pseudoobs.Ties{pseudoobs.Adjust, pseudoobs.Average, pseudoobs.Random} {
				want := selectAsJSON(t, data, ties, 1)
				for change, got := range map[string]string{
					"row order":  selectAsJSON(t, shuffled, ties, 2),
					"transforms": selectAsJSON(t, transformed, ties, 2),
					"workers":    selectAsJSON(t, data, ties, 5),
				} {
					if got != want {
						t.Errorf("d = %d, ties %s: %s changed the result:\n%s\n%s", d, ties, change, got, want)
					}
				}
			}
		}
	}
}
