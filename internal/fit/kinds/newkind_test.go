package kinds_test

import (
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/model/modelfile"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
	"github.com/fitcop/fitcop/risk"
	"github.com/fitcop/fitcop/selection"
)

const plackettRows, plackettTheta = 3000, 12

func plackettDraws(t *testing.T) *mat.Dense {
	return kit.Must((&plackett{plackettTheta}).Sample(t.Context(), plackettRows, copula.SampleOptions{Seed: 1}))
}

func TestANewKindIsSelectedAndTested(t *testing.T) {
	t.Parallel()
	r := kit.Must(selection.Select(t.Context(), kit.Rank(plackettDraws(t), ""), selection.Options{Test: 1, Replicates: 99}))
	best := r.Best()
	if best.Name() != "plackett" || !best.Converged || best.Tests == nil || best.Tests.Symmetry.P == 0 || best.Rejected() {
		t.Fatalf("on Plackett's data:\n%v", r)
	}
	if verdict := r.Verdict(); !strings.HasPrefix(verdict, "The best model is plackett") {
		t.Error(verdict)
	}
	// Near independence the score of log θ is (1 − 2u)(1 − 2v), with variance 1/9.
	se := best.Uncertainty.ParamSE[0]
	kit.Near(t, "the standard error", se/(plackettTheta*3/math.Sqrt(plackettRows)), 1, 0.3)
	kit.Near(t, "θ", kinds.Params(best.Model)[0], plackettTheta, 3*se)
}

func TestANewKindLosesAndIsRejectedOnOtherData(t *testing.T) {
	t.Parallel()
	r := kit.Must(selection.Select(t.Context(), kit.Rank(kit.Draw(t, kit.Model("clayton", 2, 2), 500, 1), ""), selection.Options{
		Families: []copula.Family{kit.Family("clayton")}, Others: []estimate.Other{{Name: "plackett"}}, Test: 2, Replicates: 39,
	}))
	if r.Best().Name() != "clayton" || !r.Others[0].Rejected() {
		t.Errorf("on Clayton's data:\n%v", r)
	}
}

func TestANewKindGivesRiskFiguresAndIsSaved(t *testing.T) {
	t.Parallel()
	u, exponential := plackettDraws(t), []margin.Spec{{Family: "exponential", Params: []float64{1}}}
	u.Apply(func(_, _ int, u float64) float64 { return -math.Log1p(-u) }, u)
	fit := kit.Must(joint.Fit(t.Context(), []margin.Sample{{Values: mat.Col(nil, 0, u)}, {Values: mat.Col(nil, 1, u)}},
		joint.Options{Margins: [][]margin.Spec{exponential, exponential}, Replicates: 39}))
	fitted, ok := fit.Model.Copula().(*plackett)
	if !ok || fit.Exchangeable == nil {
		t.Fatalf("%v was chosen over %v", fit.Model, fit.Exchangeable)
	}

	const level, steps = 0.95, 1000
	valueAtRisk := kit.Must(risk.Assess(t.Context(), fit, risk.Options{Levels: []float64{level}})).Levels[0].VaR
	cdf := func(x float64) float64 { return -math.Expm1(-x) }
	below, s := 0.0, valueAtRisk.Value // P(X + Y ≤ s) = ∫₀ˢ P(Y ≤ s − x | X = x)·e^(−x) dx
	for k := range steps {
		x := (float64(k) + 0.5) * s / steps
		below += fitted.conditional(cdf(s-x), cdf(x)) * math.Exp(-x) * s / steps
	}
	kit.Near(t, "the level of the VaR", below, level, 0.0017) // four standard errors of 2¹⁸ draws
	if i := valueAtRisk.Interval; i == nil || !(i.Lower < s && s < i.Upper) {
		t.Errorf("the VaR %v has the interval %v", s, i)
	}

	path, names := filepath.Join(t.TempDir(), "model.json"), []string{"a", "b"}
	if err := fit.Model.Save(path, names); err != nil {
		t.Fatal(err)
	}
	if loaded, columns, err := joint.Load(path); err != nil || *loaded.Copula().(*plackett) != *fitted || !slices.Equal(columns, names) {
		t.Errorf("%v came back as %v of %v: %v", fit.Model, loaded, columns, err)
	}
	if err := fitted.Save(path, names); err != nil {
		t.Fatal(err)
	}
	if loaded, columns, err := kinds.Load(path); err != nil || *loaded.(*plackett) != *fitted || !slices.Equal(columns, names) {
		t.Errorf("%v came back as %v of %v: %v", fitted, loaded, columns, err)
	}
}

func TestAFileOfAnUnknownKindIsRefused(t *testing.T) {
	if _, _, err := kinds.Decode([]byte(`{"format": "fitcop-model", "version": 2, "kind": "vine"}`)); !errors.Is(err, modelfile.ErrUnknownKind) {
		t.Errorf("got %v", err)
	}
}
