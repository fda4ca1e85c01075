package joint_test

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
)

func law(family string, params ...float64) *margin.Margin {
	return kit.Must(margin.New(family, params...))
}

// pareto is Mardia's law, P(X > x) = (1 + Σ x_j/1000)^−2.5.
func pareto(d int) *joint.Model {
	return kit.Must(joint.New(kit.Model("clayton-180", d, 0.4), slices.Repeat([]*margin.Margin{law("lomax", 2.5, 1000)}, d)))
}

func share(x *mat.Dense, holds func(row []float64) bool) float64 {
	n, _ := x.Dims()
	count := 0.0
	for i := range n {
		if holds(x.RawRowView(i)) {
			count++
		}
	}
	return count / float64(n)
}

func TestExceedanceOfAnyColumns(t *testing.T) {
	survival := func(total float64) float64 { return math.Pow(1+total/1000, -2.5) }
	type amounts = map[int]float64
	for _, c := range []struct {
		above, given amounts
		want         float64
	}{
		{amounts{2: 500}, nil, survival(500)},
		{amounts{2: 500}, amounts{0: 3000}, survival(3500) / survival(3000)},
		{amounts{1: 1e9, 2: 1e9}, amounts{0: 1e9}, survival(3e9) / survival(1e9)},
		{amounts{0: 700}, amounts{0: 200, 1: 100}, survival(800) / survival(300)},
		{amounts{0: 100}, amounts{0: 200}, 1},
	} {
		kit.Close(t, "the chance", kit.Must(pareto(3).Exceedance(c.above, c.given)), c.want, 1e-10)
	}
	// Without a rotation, P(U > u, V > u) = 1 − 2u + u^(2^(1/θ)).
	m := kit.Must(joint.New(kit.Model("gumbel", 2, 2), []*margin.Margin{law("exponential", 1), law("exponential", 1)}))
	u := -math.Expm1(-3)
	kit.Close(t, "Gumbel's", kit.Must(m.Exceedance(amounts{0: 3}, amounts{1: 3})), (1-2*u+math.Pow(u, math.Sqrt2))/(1-u), 1e-10)
	for _, given := range []amounts{{5: 1}, {0: math.NaN()}, {0: math.Inf(1)}} {
		if _, err := m.Exceedance(amounts{1: 1}, given); err == nil {
			t.Errorf("%v was accepted", given)
		}
	}
}

func TestDrawsGivenAnAmount(t *testing.T) {
	const n, tolerance = 40000, 0.01 // four standard errors
	x := kit.Must(pareto(2).Sample(t.Context(), n, joint.SampleOptions{Seed: 1}))
	kit.Near(t, "P(both > 200)", share(x, func(r []float64) bool { return min(r[0], r[1]) > 200 }), math.Pow(1.4, -2.5), tolerance)
	x = kit.Must(pareto(2).Sample(t.Context(), n, joint.SampleOptions{Seed: 1, Given: map[int]float64{0: 4000}}))
	kit.Near(t, "P(Y > 1000 | X = 4000)", share(x, func(r []float64) bool { return r[0] == 4000 && r[1] > 1000 }), math.Pow(1.2, -3.5), tolerance)

	// A zero is all of the margin up to its mass: P(V ≤ ½ | U ≤ 0.3) = C(0.3, ½)/0.3.
	zeros := kit.Must(joint.New(kit.Model("clayton", 2, 1), []*margin.Margin{kit.Must(law("exponential", 1).WithZeros(0.3)), law("normal", 0, 1)}))
	x = kit.Must(zeros.Sample(t.Context(), n, joint.SampleOptions{Seed: 1, Given: map[int]float64{0: 0}}))
	kit.Near(t, "given a zero", share(x, func(r []float64) bool { return r[0] == 0 && r[1] <= 0 }), 1/(1/0.3+1)/0.3, tolerance)
	if _, err := zeros.Sample(t.Context(), 1, joint.SampleOptions{Given: map[int]float64{0: -1}}); err == nil {
		t.Error("an impossible amount was accepted")
	}
}

// onlyModel hides all of a copula that another kind may lack.
type onlyModel struct{ copula.Model }

func TestACopulaOfAnotherKind(t *testing.T) {
	m := kit.Must(joint.New(onlyModel{pareto(2).Copula()}, pareto(2).Margins()))
	if opts := (joint.SampleOptions{Seed: 3}); !mat.Equal(kit.Must(m.Sample(t.Context(), 100, opts)), kit.Must(pareto(2).Sample(t.Context(), 100, opts))) {
		t.Error("the draws differ")
	}
	if _, err := m.Exceedance(map[int]float64{0: 1}, nil); err == nil {
		t.Error("a probability came from a copula without a CDF")
	}
}

// The file of version 2 stays in testdata for good: every release must read it.
func TestFiles(t *testing.T) {
	m, columns, err := joint.Load("testdata/version2.json")
	if err != nil {
		t.Fatal(err)
	}
	tail, _ := m.Margins()[1].Tail()
	if m.Margins()[0].ZeroMass() != 0.25 || tail.Xi != 0.5 || m.Margins()[2].CDF(2) != 0.75 || strings.Join(columns, " ") != "fire motor theft" {
		t.Errorf("got %v of %v", m, columns)
	}
	path := filepath.Join(t.TempDir(), "model.json")
	if err := m.Save(path, columns); err != nil || string(kit.Must(os.ReadFile(path))) != string(kit.Must(os.ReadFile("testdata/version2.json"))) {
		t.Errorf("the file did not come back as it was: %v", err)
	}
	if c, names, err := copula.Load(path); err != nil || c.String() != "gumbel-180(1.5)" || len(names) != 3 {
		t.Errorf("the copula alone: %v, %v, %v", c, names, err)
	}
	var again joint.Model
	if err := json.Unmarshal(kit.Must(json.Marshal(m)), &again); err != nil || again.String() != m.String() {
		t.Errorf("through JSON: %v, %v", &again, err)
	}
	if _, _, err := joint.Load("../copula/testdata/version1.json"); !errors.Is(err, joint.ErrNoMargins) {
		t.Errorf("a plain copula: %v", err)
	}
	const head = `{"format": "fitcop-model", "version": 2, "kind": "joint", "copula": {"family": "joe", "dim": 2, "params": [2]}`
	for _, text := range []string{head + "}", head + `, "margins": [null, null]}`, head + `, "margins": [{}, {}]}`, head} {
		if err := json.Unmarshal([]byte(text), new(joint.Model)); err == nil {
			t.Errorf("%s was accepted", text)
		}
	}
}
