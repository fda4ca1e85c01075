package diagnostics

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/gof"
	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/selection"
	"github.com/fitcop/fitcop/tree"
)

func treeOf(notation string) *tree.Tree {
	return testkit.Must(tree.New(testkit.Must(tree.Parse(notation, nil))))
}

func drawsOf(t *testing.T, model copula.Model, n int) *mat.Dense {
	return testkit.Must(model.Sample(t.Context(), n, copula.SampleOptions{Seed: 7}))
}

// modelInput names the columns x1, x2 and so on.
func modelInput(data *mat.Dense, rule ranked.Rule, models ...copula.Model) Input {
	n, d := data.Dims()
	given := ranked.Input{Rows: n, Censored: make([][]bool, d), Rule: rule, Workers: 1}
	given.Values = func(j int, _ *[]float64) []float64 { return mat.Col(nil, j, data) }
	for j := range d {
		given.Names = append(given.Names, fmt.Sprint("x", j+1))
	}
	in := Input{Sample: ranked.New(given), Seed: 1}
	for _, m := range models {
		in.Models = append(in.Models, selection.Model{Result: estimate.Result{Model: m}})
	}
	return in
}

func nodeTests(ps ...float64) *gof.Result {
	tests := &gof.Result{Replicates: 99, Combined: gof.Outcome{P: 0.03}, Tree: &gof.TreeResult{}}
	for _, p := range ps {
		tests.Tree.Nodes = append(tests.Tree.Nodes, gof.Result{Combined: gof.Outcome{P: p}})
	}
	return tests
}

func TestTreeLabelsAndMarksItsNodes(t *testing.T) {
	model := treeOf("gumbel(1.25; clayton-90(2; 4, 1), independence(; 2, 3))")
	in := modelInput(drawsOf(t, model, 10), ranked.Adjust, model)
	in.Models[0].Tests = nodeTests(0.4, 0.01, 0)
	want := chart.Branch{Label: "node 1: gumbel, τ = 0.20, p = 0.4", Key: notRejectedKey, Children: []chart.Branch{
		{
			Label: "node 2: clayton-90, τ = −0.50, p = 0.01", Key: rejectedKey, Style: rejectedStyle, Marked: true,
			Children: []chart.Branch{{Label: "x4"}, {Label: "x1"}},
		},
		{Label: "node 3: independence, τ = 0.00", Key: "not tested", Style: noVerdictStyle, Children: []chart.Branch{{Label: "x2"}, {Label: "x3"}}},
	}}
	if got := testkit.Must(Tree(t.Context(), in)).Diagram; !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	in.Models[0].Tests = nodeTests(0.4)
	if _, err := Tree(t.Context(), in); err == nil {
		t.Error("the tests of another tree were accepted")
	}
}

func TestTauMatrixIsInTheTreesOrder(t *testing.T) {
	model := treeOf("independence(; 2, clayton(2; 3, 1))")
	// Of the 6 pairs of rows, x1 and x3 have 1 discordant, x1 and x2 have 6, and x2 and x3 have 5.
	data := mat.NewDense(4, 3, []float64{1, 4, 1, 2, 3, 2, 3, 2, 4, 4, 1, 3})
	m := testkit.Must(TauMatrix(t.Context(), modelInput(data, ranked.Adjust, model))).Diagram.(chart.Matrices)
	got := fmt.Sprintf("%v %v %.3f %.3f %.3f", m.Names, m.Blocks, m.First.Values, m.Second.Values, m.Difference.Values)
	want := "[x2 x3 x1] [[1 3]] [NaN -0.667 -1.000 -0.667 NaN 0.667 -1.000 0.667 NaN] " +
		"[NaN 0.000 0.000 0.000 NaN 0.500 0.000 0.500 NaN] [NaN -0.667 -1.000 -0.667 NaN 0.167 -1.000 0.167 NaN]"
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// Cut at their medians, two columns have τ-b = 4·C(½, ½) − 1. Each has half of its pairs
// of rows tied, so breaking the ties at random halves that.
func TestTauMatrixExpectsWhatTiesLeave(t *testing.T) {
	model := treeOf("independence(; clayton(6; 1, 2), 3)")
	data := drawsOf(t, model, 2000)
	data.Apply(func(_, _ int, u float64) float64 { return math.Round(u) }, data)
	beta := 4*math.Pow(127, -1.0/6) - 1
	for rule, want := range map[ranked.Rule]float64{ranked.Adjust: beta, ranked.Average: beta, ranked.Random: beta / 2} {
		m := testkit.Must(TauMatrix(t.Context(), modelInput(data, rule, model))).Diagram.(chart.Matrices)
		testkit.Near(t, "the model's side", m.Second.Values[1], want, 0.015)
		testkit.Near(t, "the difference", m.Difference.Values[1], 0, 0.04)
	}
}

// With the upper half of one of two all but equal columns censored, a quarter of the
// pairs of rows are in random order, and τ is ¾.
func TestTauMatrixExpectsWhatCensoringLeaves(t *testing.T) {
	const n = 2000
	model := treeOf("independence(; frank(1000; 1, 2), 3)")
	data, censored := drawsOf(t, model, n), make([]bool, n)
	for i := range n {
		censored[i] = data.At(i, 0) > 0.5
		data.Set(i, 0, min(data.At(i, 0), 0.5))
	}
	in := modelInput(data, ranked.Adjust, model)
	in.Sample = ranked.New(ranked.Input{
		Rows: n, Names: make([]string, 3), Censored: [][]bool{censored, nil, nil}, Workers: 1,
		Values: func(j int, _ *[]float64) []float64 { return mat.Col(nil, j, data) },
	})
	m := testkit.Must(TauMatrix(t.Context(), in)).Diagram.(chart.Matrices)
	testkit.Near(t, "the model's side", m.Second.Values[1], 0.75, 0.025)
	testkit.Near(t, "the difference", m.Difference.Values[1], 0, 0.025)
}

func TestPairWithoutCommonRowsIsBlank(t *testing.T) {
	model := treeOf("frank(2; clayton(2; 1, 2), 3)")
	data := drawsOf(t, model, 40)
	for i := range 40 {
		data.Set(i, i%2, math.NaN())
	}
	p := testkit.Must(TauMatrix(t.Context(), modelInput(data, ranked.Adjust, model)))
	if gaps := p.Diagram.(chart.Matrices).Difference.Values; !math.IsNaN(gaps[1]) || math.IsNaN(gaps[2]) || !strings.Contains(p.Note, "blank") {
		t.Errorf("got %v, with the note %q", gaps, p.Note)
	}
}

func TestNodePanelsFollowClosedForms(t *testing.T) {
	const n = 2000
	model := treeOf("clayton(2; 3, independence(; 1, 2))")
	in := modelInput(drawsOf(t, model, n), ranked.Adjust, model)
	k, qq := testkit.Must(NodeK(t.Context(), in)), testkit.Must(NodeQQ(t.Context(), in))
	for point, i := range positions(n) {
		share := float64(i+1) / (n + 1)
		testkit.Near(t, "K of the root's data", claytonK(k.Panels[0].Series[0].Y[point]), share, 0.04)
		testkit.Near(t, "K of the root's model", claytonK(k.Panels[0].Series[1].Y[point]), share, 0.01)
		r := math.Exp(qq.Panels[1].Series[0].X[point])
		testkit.Near(t, "P(R ≤ r) under independence", 1-(1+r)*math.Exp(-r), share, 0.01)
	}
	if want := "Node 1 joins x3 and node 2. Node 2 joins x1 and x2."; k.Note != want {
		t.Errorf("the note is %q, want %q", k.Note, want)
	}
}

func TestNodeEnvelopesAllowForZerosAndExposeAWrongNode(t *testing.T) {
	right := treeOf("frank(4; 3, gumbel(2; 1, 2))")
	data := drawsOf(t, right, 1500)
	data.Apply(func(_, _ int, u float64) float64 { return max(u, 0.6) }, data)
	outside := func(model *tree.Tree, node int) (share float64) {
		series := testkit.Must(NodeK(t.Context(), modelInput(data, ranked.Adjust, model))).Panels[node].Series
		for i, y := range series[0].Y {
			if y < series[2].Y[i] || y > series[2].Upper[i] {
				share += 1 / float64(len(series[0].Y))
			}
		}
		return share
	}
	root, child, wrong := outside(right, 0), outside(right, 1), outside(treeOf("frank(4; 3, clayton(2; 1, 2))"), 1)
	if max(root, child) > 0.15 || wrong < 0.3 {
		t.Errorf("outside the envelope: %v and %v of the right nodes' points, %v of the wrong one's", root, child, wrong)
	}
}

func TestOfManyNodesTheWorstOrLargestAreShown(t *testing.T) {
	notation, ps := "1", []float64{}
	for j := 2; j <= 15; j++ {
		notation, ps = fmt.Sprintf("frank(3; %s, %d)", notation, j), append(ps, 1/float64(j*j))
	}
	model := treeOf(notation)
	in := modelInput(drawsOf(t, model, 10), ranked.Adjust, model)
	for _, c := range []struct {
		tests       *gof.Result
		first, note string
	}{
		{nil, "node 1: frank", "The 12 of 14 nodes with the most columns."},
		{nodeTests(ps...), "node 3: frank", "The 12 of 14 nodes with the lowest p-values."},
	} {
		in.Models[0].Tests = c.tests
		p := testkit.Must(NodeQQ(t.Context(), in))
		if len(p.Panels) != maxNodePanels || p.Panels[0].Title != c.first || !strings.HasPrefix(p.Note, c.note) {
			t.Errorf("%d panels from %q, with the note %q", len(p.Panels), p.Panels[0].Title, p.Note)
		}
	}
}

func TestComparisonMixesKinds(t *testing.T) {
	model := treeOf("frank(2; clayton(2; 1, 2), 3)")
	models := slices.Repeat([]copula.Model{testkit.Model("gumbel", 3, 2)}, 23)
	models[0], models[22] = model, testkit.Must(elliptical.New("t", []float64{0.1, 0.2, 0.3, 4}, 3))
	in := modelInput(drawsOf(t, model, 10), ranked.Adjust, models...)
	in.Criterion = selection.Distance
	for i := range in.Models {
		in.Models[i].Score = float64(i)
	}
	in.Models[0].Score = math.Inf(1)
	panel := testkit.Must(Comparison(t.Context(), in)).Panels[0]
	names, labels := panel.Y.Names, panel.Series[0].Labels
	got := []string{names[0], labels[0], names[2], labels[2], names[len(names)-1], labels[len(names)-1]}
	if want := []string{"tree (2 nodes)", "no score", "gumbel (2)", "1", "t (df 4)", "21"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
