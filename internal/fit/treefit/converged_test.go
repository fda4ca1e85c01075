package treefit

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

// starved returns c in a family that refuses every other member, so that no search can leave it.
func starved(c *copula.Copula) *copula.Copula {
	f := c.Family()
	f.Base.Build = func(params []float64, d int) (generator.Generator, error) {
		if gap := params[0] - c.Params()[0]; gap*gap > 1e-24 {
			return nil, errors.New("no other member")
		}
		return c.Family().Base.Build(params, d)
	}
	return kit.Must(f.New(c.Params(), c.Dim()))
}

func TestEachNodeSaysWhetherItConverged(t *testing.T) {
	const truth = "gumbel(1.5; 1, clayton(3; 2, 3))"
	s := observe(draw(truth, 300), "plain")
	for _, method := range []modelfit.Method{modelfit.Kendall, modelfit.PseudoLikelihood} {
		for _, columns := range [][]int{nil, {0, 1, 2}, {1, 2}} {
			start, want := parse(truth), []string(nil)
			if node := start; columns != nil {
				if len(columns) == 2 {
					node = &start.Children[1]
				}
				node.Copula = starved(node.Copula)
				want = []string{"tree: the search did not converge at the node over " + describeColumns(s, columns)}
			}
			f := &Fit{sample: s, status: modelfit.Status{Method: method}}
			if f.fitParameters(t.Context(), *start); f.status.Converged != (columns == nil) || !slices.Equal(f.status.Warnings, want) {
				t.Errorf("%s, starved at %v: converged is %v, with %q", method, columns, f.status.Converged, f.status.Warnings)
			}
		}
	}
}

func TestAParameterThatRunsOffHasNotConverged(t *testing.T) {
	u := draw("gumbel(2; 1, 2, 3)", 200)
	for i := range 200 {
		u.Set(i, 2, u.At(i, 1))
	}
	f := fit(t, observe(u, "plain"), Options{Structure: parse("gumbel(2; 1, gumbel(2; 2, 3))"), Method: modelfit.PseudoLikelihood})
	if f.status.Converged || !strings.Contains(strings.Join(f.status.Warnings, "\n"), "did not converge") {
		t.Errorf("%v: converged is %v, with %q", f.tree, f.status.Converged, f.status.Warnings)
	}
}

func TestATreeThatIsItsRivalConvergedAsThatDid(t *testing.T) {
	const flat = "gumbel(2; 1, 2, 3)"
	s := observe(draw(flat, 300), "plain")
	for _, unconverged := range []bool{false, true} {
		f := fit(t, s, Options{Rival: &modelfit.Rival{Copula: parse(flat).Copula, Unconverged: unconverged}})
		if !f.status.Rough || f.status.Converged == unconverged {
			t.Errorf("unconverged %v: rough is %v, and converged %v", unconverged, f.status.Rough, f.status.Converged)
		}
	}
}
