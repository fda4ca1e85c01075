package kinds_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/tree"
)

func parsed(notation string) *tree.Tree {
	return kit.Must(tree.New(kit.Must(tree.Parse(notation, nil))))
}

func TestATreesParametersGoInPreOrder(t *testing.T) {
	before := parsed("joe(2; bb1(1, 2; 1, independence(; 2, 3)), clayton(3; 4, 5))")
	after := kit.Must(kinds.WithParams(before, []float64{5, 6, 7, 8}))
	if got, want := fmt.Sprint(after), "joe(5; bb1(6, 7; 1, independence(; 2, 3)), clayton(8; 4, 5))"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got := kinds.ParamNames(before); !slices.Equal(kinds.Params(before), []float64{2, 1, 2, 3}) || got[3] != "node4.theta" {
		t.Errorf("%v are %v", got, kinds.Params(before))
	}
}

func TestEachKindLoadsAsItWasSaved(t *testing.T) {
	for _, model := range []kinds.Stored{kit.Model("joe-180", 3, 2), parsed("frank(2; 1, gumbel(3; 2, 3))"), kit.Must(elliptical.New("t", []float64{0.1, 0.2, 0.3, 4}, 3))} {
		path, names := filepath.Join(t.TempDir(), "model.json"), []string{"a", "b", "c"}
		if err := model.Save(path, names); err != nil {
			t.Fatal(err)
		}
		if got, columns, err := kinds.Load(path); err != nil || got.String() != model.String() || !slices.Equal(columns, names) {
			t.Errorf("%v came back as %v of %v: %v", model, got, columns, err)
		}
	}
}

func TestThePiecesOfAStreamDiffer(t *testing.T) {
	const n = 400_000
	var rows int
	var firsts []float64
	err := kinds.Stream(t.Context(), parsed("frank(2; 1, gumbel(3; 2, 3))"), n, copula.SampleOptions{}, func(piece *mat.Dense) error {
		rows, firsts = rows+piece.RawMatrix().Rows, append(firsts, piece.At(0, 0))
		return nil
	})
	if err != nil || rows != n || len(firsts) != 2 || firsts[0] == firsts[1] {
		t.Errorf("%d rows, in pieces that start with %v: %v", rows, firsts, err)
	}
}

// onlyModel hides that a copula is Archimedean.
type onlyModel struct{ copula.Model }

func TestSourcesKeepTheRotation(t *testing.T) {
	const samples = 50
	design := (*ranked.Sample)(kit.Rank(kit.Draw(t, kit.Model("independence", 2), 200, 1), "")).Design(200)
	for family, tau := range map[string]float64{"clayton": 0.5, "clayton-90": -0.5, "clayton-180": 0.5, "clayton-270": -0.5} {
		c := kit.Model(family, 2, 2)
		for _, model := range []copula.Model{c, onlyModel{c}} {
			var taus [2][]float64
			for k := range taus {
				taus[k] = make([]float64, samples)
				if err := resample.NewSimulator(design, 1, 1+2*k).Run(t.Context(), kinds.SourceOf(model), random.Bootstrap, samples,
					func(_, i int, s *ranked.Replica, _ *random.Stream) { taus[k][i] = s.Pairs(1)[0][1].TauB() }); err != nil {
					t.Fatal(err)
				}
			}
			if !slices.Equal(taus[0], taus[1]) {
				t.Errorf("%s: the samples depend on the number of workers", family)
			}
			kit.Near(t, family, resample.Mean(slices.Collect(slices.Chunk(taus[0], 1)))[0], tau, 0.02) // four standard errors
		}
	}
}
