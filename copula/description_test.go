package copula_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

func saveAndLoad(t *testing.T, c *copula.Copula) (*copula.Copula, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "model.json")
	if err := c.Save(path, nil); err != nil {
		return nil, err
	}
	back, _, err := copula.Load(path)
	if err != nil {
		t.Fatalf("%v was saved but does not load: %v", c, err)
	}
	return back, nil
}

func TestEveryBuiltInFamilyIsSavedAsItself(t *testing.T) {
	for _, base := range generator.All() {
		var params []float64
		for _, p := range kit.Must(base.Ranges(2)) {
			params = append(params, min(max(p.Min, 0)+1.25, p.Max-0.5))
		}
		for _, r := range []copula.Rotation{0, 90, 180, 270} {
			c := kit.Must(copula.Family{Base: base, Rotation: r}.New(params, 2))
			if back := kit.Must(saveAndLoad(t, c)); back.Family().Name() != c.Family().Name() || !slices.Equal(back.Params(), params) {
				t.Errorf("%v came back as %v", c, back)
			}
		}
	}
}

// wrapped stands for a generator written outside the module.
type wrapped struct{ generator.Generator }

func TestSaveGoesByTheGeneratorAndNotByTheName(t *testing.T) {
	clayton := kit.Family("clayton").Base
	byTau := func(p []float64, d int) (generator.Generator, error) {
		return clayton.Build([]float64{2 * p[0] / (1 - p[0])}, d)
	}
	copied := func(name string, build func([]float64, int) (generator.Generator, error), r copula.Rotation) *copula.Copula {
		f := clayton
		f.Name, f.Build = name, build
		return kit.Must(copula.Family{Base: f, Rotation: r}.New([]float64{0.5}, 2))
	}
	only := func(name string, g generator.Generator, r copula.Rotation) *copula.Copula {
		return kit.Must(copula.FromGenerator(name, g, r))
	}
	gumbel, bound := kit.Model("gumbel", 2, 3).Generator(), kit.Model("lower-bound", 2).Generator()
	for _, c := range []struct {
		model *copula.Copula
		want  string
	}{
		{copied("clayton", byTau, 0), "clayton(2)"},
		{copied("clayton", byTau, 270), "clayton-270(2)"},
		{copied("mine", byTau, 180), "clayton-180(2)"},
		{copied("joe-90", clayton.Build, 0), "clayton(0.5)"},
		{copied("clayton", kit.Family("frank").Base.Build, 0), "frank(0.5)"},
		{only("independence", gumbel, 0), "gumbel(3)"},
		{only("mine", gumbel, 90), "gumbel-90(3)"},
		{only("mine", bound, 90), "mine-90"},
		{only("independence", bound, 0), "independence"}, // as atoms
	} {
		back := kit.Must(saveAndLoad(t, c.model))
		if back.String() != c.want {
			t.Errorf("%v came back as %v, want %s", c.model, back, c.want)
		}
		u := kit.Point(0.6, 0.7)
		kit.Near(t, c.want, kit.Must(back.CDF(u))[0], kit.Must(c.model.CDF(u))[0], 1e-15)
	}

	type rescaler interface{ Rescaled() generator.Generator }
	for _, c := range []struct {
		model *copula.Copula
		want  string
	}{
		{only("gumbel", wrapped{gumbel}, 0), "neither built in nor discrete"},
		{only("clayton", kit.Model("clayton", 2, -0.5).Generator().(rescaler).Rescaled(), 0), "neither built in nor discrete"},
		{copied("clayton", kit.Family("gumbel").Base.Build, 0), "neither built in nor discrete"}, // θ < 1
		{only("mine-90", bound, 0), "rename it"},
		{nil, "no copula"},
	} {
		if _, err := saveAndLoad(t, c.model); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: got %v, want %q", c.model, err, c.want)
		}
	}
}

func TestACopulasGeneratorCannotBeTunedFromOutside(t *testing.T) {
	type tunable interface{ Tune(params []float64, d int) }
	if _, ok := kit.Model("gumbel", 2, 2).Generator().(tunable); ok {
		t.Error("Tune needs no internal type")
	}
}
