package treefit

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/fit/likelihood"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/tree"
)

func parse(notation string) *tree.Node { return new(kit.Must(tree.Parse(notation, nil))) }

func model(notation string) *tree.Tree { return kit.Must(tree.New(*parse(notation))) }

func draw(notation string, n int) *mat.Dense {
	return kit.Must(model(notation).Sample(context.Background(), n, copula.SampleOptions{Seed: 1}))
}

var designs = []string{"plain", "average", "zeros", "levels", "censored", "empty"}

// observe ranks the draws under one of the designs.
func observe(u *mat.Dense, design string) *ranked.Sample {
	n, d := u.Dims()
	opts, rng := pseudoobs.Options{Censored: map[int][]bool{}, KeepMissing: true}, rand.New(rand.NewPCG(1, 2))
	for j := range d {
		opts.Censored[j] = make([]bool, n)
	}
	var data mat.Dense
	data.Apply(func(i, j int, u float64) float64 {
		switch design {
		case "average":
			opts.Ties = pseudoobs.Average
			return math.Floor(20 * u)
		case "zeros":
			return max(u, 0.4)
		case "levels":
			return math.Floor(4 * u)
		case "censored":
			limit := math.Sqrt(rng.Float64())
			opts.Censored[j][i] = u > limit
			return min(u, limit)
		case "empty":
			if j == i%(2*d) {
				return math.NaN()
			}
		}
		return u
	}, u)
	return (*ranked.Sample)(kit.Must(pseudoobs.New(&data, opts)))
}

func fit(t *testing.T, s *ranked.Sample, opts Options) *Fit {
	return kit.Must(Estimator(s, opts).Fit(t.Context(), 0)).(*Fit)
}

func structure(n tree.Node) tree.Node {
	bare := tree.Node{Column: n.Column}
	for _, child := range n.Children {
		bare.Children = append(bare.Children, structure(child))
	}
	return bare
}

func exactLogLik(s *ranked.Sample, c *copula.Copula) float64 {
	var rows likelihood.Rows
	rows.Load(s.Flipped(linkOf(c).Rotation), 1, false)
	return likelihood.New(&rows, 1).At(c.Generator())
}

// The peer is the sum over each box's corners. An error of 1 in ℓ is a third of what one
// parameter costs in BIC.
func TestAFlatTreeHasTheArchimedeanLikelihood(t *testing.T) {
	for _, notation := range []string{"clayton(2; 1, 2, 3, 4)", "gumbel-180(2; 1, 2, 3)", "joe(3; 1, 2, 3, 4)", "gumbel-90(2; 1, 2)"} {
		for _, design := range designs {
			flat := model(notation)
			if design == "empty" && flat.Dim() == 2 {
				continue
			}
			s, tolerance := observe(draw(notation, 300), design), 1e-8
			if s.Incomplete() {
				tolerance = 1
			}
			got := kit.Must(Evaluate(t.Context(), s, flat, 0)).Quality().LogLik
			t.Log(notation, design, got-exactLogLik(s, flat.Root().Copula))
			kit.Near(t, notation+", "+design, got, exactLogLik(s, flat.Root().Copula), tolerance)
		}
	}
}

// With a few levels, a box's mean density is its probability over its volume, and draws count that.
func TestANestedLikelihoodMatchesCountedDraws(t *testing.T) {
	const notation, draws = "clayton(1; gumbel-180(2; 1, 2), 3)", 1_000_000
	s, u := observe(draw(notation, 300), "levels"), draw(notation, draws)
	chances, want := map[[6]float64]float64{}, 0.0
	for i := range s.Len() {
		var box [6]float64
		for j := range 3 {
			box[2*j], box[2*j+1] = likelihood.Span(s, i, j)
			want -= math.Log(box[2*j+1] - box[2*j])
		}
		if chances[box] == 0 {
			for row := range slices.Chunk(u.RawMatrix().Data, 3) {
				if row[0] > box[0] && row[0] <= box[1] && row[1] > box[2] && row[1] <= box[3] && row[2] > box[4] && row[2] <= box[5] {
					chances[box] += 1.0 / draws
				}
			}
		}
		want += math.Log(chances[box])
	}
	kit.Near(t, "ℓ", kit.Must(Evaluate(t.Context(), s, model(notation), 0)).Quality().LogLik, want, 1)
}

func TestLearningFindsTheStructure(t *testing.T) {
	for notation, designs := range map[string][]string{
		"clayton(0.5; gumbel(2.5; 1, 2), frank(3.5; 3, clayton(3; 4, 5)))": {"plain", "zeros", "empty"},
		"gumbel(1.7; 1, 2, 3, 4, 5)":                                       {"plain", "censored"},
		"bb1(0.8, 1.5; 1, 2, 3, 4)":                                        {"plain"},
		"independence(; 1, 2, 3, 4)":                                       {"plain", "levels"},
		"independence(; gumbel-90(2; 1, 3), 2, joe(2; 4, 5, 6))":           {"plain"},
	} {
		for _, design := range designs {
			got := fit(t, observe(draw(notation, 500), design), Options{}).tree
			if structure(got.Root()).Format(nil) != structure(*parse(notation)).Format(nil) {
				t.Errorf("%s, %s: got %v", notation, design, got)
			}
		}
	}
}

func TestAGivenTreeKeepsItsFamiliesAndRecoversTau(t *testing.T) {
	const notation = "gumbel(1.5; 4, clayton(2; 3, 1), joe-270(2; 2, 5))"
	truth := model(notation).Nodes()
	for _, design := range []string{"plain", "zeros", "levels", "censored", "empty"} {
		for _, method := range []modelfit.Method{modelfit.Kendall, modelfit.PseudoLikelihood} {
			f := fit(t, observe(draw(notation, 2000), design), Options{Structure: parse(notation), Method: method})
			for i, n := range f.tree.Nodes() {
				// A node's τ has a standard error of about 0.013 here.
				kit.Near(t, design+", "+n.Copula.String(), n.Copula.Tau(), truth[i].Copula.Tau(), 0.045)
				if n.Copula.Family().Name() != truth[i].Copula.Family().Name() || f.Estimate().Params[i] != n.Copula.Params()[0] {
					t.Errorf("%s: got %v with %v", design, f.tree, f.Estimate())
				}
			}
			if f.status.Charge != 0 || (f.status.Method == method) != (design == "plain" || method == modelfit.PseudoLikelihood) {
				t.Errorf("%s, %s: a charge of %v, by %s", design, method, f.status.Charge, f.status.Method)
			}
		}
	}
}

func TestResultsDependOnNeitherWorkersNorRowOrder(t *testing.T) {
	u := draw("gumbel(1.3; 1, clayton(2; 2, 3))", 150)
	var results []any
	for _, workers := range []int{1, 3} {
		f := kit.Must(Estimator(observe(u, "zeros"), Options{}).Fit(t.Context(), workers)).(*Fit)
		results = append(results, []any{f.Estimate(), f.Quality(), kit.Must(f.Test(t.Context(), resample.Options{Replicates: 20, Workers: workers}))})
		for j := range 3 {
			column := mat.Col(nil, j, u)
			slices.Reverse(column)
			u.SetCol(j, column)
		}
	}
	if !reflect.DeepEqual(results[0], results[1]) {
		t.Errorf("%v\n%v", results[0], results[1])
	}
}

func TestChecksNameWhatFails(t *testing.T) {
	const truth = "frank(2; clayton(3; 1, 2), gumbel(2; 3, 4))"
	test := func(f *Fit) (name string, node int, p float64, worst [2]int) {
		tests := kit.Must(f.Test(t.Context(), resample.Options{Replicates: 199}))
		if len(tests.Checks) != 4*len(tests.Nodes)+1 || (tests.Replicates == nil) != (f.status.Method == modelfit.Fixed) {
			t.Errorf("%d checks, %d nodes and %d replicates", len(tests.Checks), len(tests.Nodes), len(tests.Replicates))
		}
		return tests.Checks[tests.Deciding].Name, tests.Checks[tests.Deciding].Node, tests.Combined.P, tests.WorstPair
	}
	for _, design := range []string{"plain", "censored"} {
		s := observe(draw(truth, 400), design)
		if _, _, p, _ := test(fit(t, s, Options{Structure: parse(truth)})); p <= 0.01 {
			t.Errorf("%s: the true tree has p = %v", design, p)
		}
		if _, node, p, _ := test(fit(t, s, Options{Structure: parse(strings.Replace(truth, "clayton", "joe", 1))})); p > 0.01 || node != 1 {
			t.Errorf("%s: a wrong family has p = %v, at node %d", design, p, node)
		}
		if _, _, p, _ := test(kit.Must(Evaluate(t.Context(), s, model(strings.Replace(truth, "gumbel(2", "gumbel(3", 1)), 0))); p > 0.01 {
			t.Errorf("%s: a wrong parameter has p = %v", design, p)
		}
	}
	s := observe(draw("independence(; 1, gumbel(1.5; 2, 3), 4)", 400), "plain")
	if _, _, p, worst := test(fit(t, s, Options{Structure: parse("((1, 2), (3, 4))")})); p > 0.01 || worst != [2]int{1, 2} {
		t.Errorf("a wrong structure has p = %v, at the pair %v", p, worst)
	}
}

func TestBadInput(t *testing.T) {
	s := observe(draw("gumbel(2; 1, 2, 3)", 50), "plain")
	for want, opts := range map[string]Options{
		"use kendall or mpl":  {Method: modelfit.InverseTau},
		"the tree has 2":      {Structure: parse("(1, 2)")},
		"two columns":         {Structure: &tree.Node{}},
		"no families":         {Families: []generator.Family{}},
		"allows every row":    {Families: []generator.Family{kit.Family("nelsen2").Base}},
		"the columns (1, 2, ": {Structure: parse("(1, 2, 3)"), Families: []generator.Family{{Name: "unbuilt"}}},
	} {
		if _, err := Estimator(s, opts).Fit(t.Context(), 1); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Estimator(s, Options{}).Fit(ctx, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after a cancellation", err)
	}
}

func TestAwkwardSamplesGiveNumbers(t *testing.T) {
	same := draw("gumbel(2; 1, 2, 3)", 60)
	same.SetCol(1, mat.Col(nil, 0, same))
	for name, s := range map[string]*ranked.Sample{
		"equal columns": observe(same, "plain"), "equal and tied": observe(same, "zeros"),
		"4 rows": observe(draw("gumbel(2; 1, 2, 3, 4, 5, 6)", 4), "plain"), "2 columns": observe(draw("clayton(-0.7; 1, 2)", 100), "levels"),
		"bounded": observe(draw("clayton(-0.4; 1, 2, 3)", 100), "plain"), "strong": observe(draw("gumbel(30; 1, clayton(200; 2, 3))", 100), "censored"),
	} {
		f := fit(t, s, Options{})
		tests, err := f.Test(t.Context(), resample.Options{Replicates: 10})
		if ll := f.Quality().LogLik; err != nil || !(ll >= 0 && ll < math.Inf(1) && tests.Combined.P > 0) {
			t.Errorf("%s: %v has ℓ = %v, %v, %v", name, f.tree, ll, tests.Combined, err)
		}
	}
}

// Five columns have 1, 25, 105 and 105 trees of one to four nodes: 236, Schröder's fourth problem.
func TestSizeChargesCountTrees(t *testing.T) {
	for m, want := range []float64{1, 1, 26, 131, 236} {
		kit.Near(t, "trees", math.Exp(sizeCharges(5)[m]/2), want, 1e-9)
	}
}

// Clayton's mass lies deep inside the box of zeros, where another family's particles miss it.
func TestZerosDoNotBiasTheChoiceOfFamily(t *testing.T) {
	s := observe(draw("clayton(3; 1, 2, 3)", 1000), "zeros")
	chosen, given := fit(t, s, Options{Structure: parse("(1, 2, 3)")}), fit(t, s, Options{Structure: parse("clayton(1; 1, 2, 3)")})
	if chosen.Quality().BIC(1000) > given.Quality().BIC(1000)+1 || !(chosen.status.Charge > 0) {
		t.Errorf("chose %v with ℓ = %v over %v with %v", chosen.tree, chosen.logLik, given.tree, given.logLik)
	}
}

// Far from the data's copula, particles fall beyond the curve's knots and outside the support.
func TestParticlesOfAnyCopulaStayInTheirIntervals(t *testing.T) {
	for _, design := range []string{"zeros", "levels", "censored"} {
		l := newLayout(observe(draw("gumbel(3; 1, clayton(-0.5; 2, 3))", 100), design), 0, 100, learningParticles, 1)
		for _, c := range []*copula.Copula{
			kit.Model("gamma-simplex", 3, 0.001), kit.Model("gamma-simplex-180", 3, 0.02), kit.Model("gamma-simplex-180", 3, 300),
			kit.Model("clayton", 3, -0.45), kit.Model("clayton-180", 3, 500), kit.Model("joe", 3, 1000),
		} {
			g := l.propose(l.leaves, c)
			if slices.ContainsFunc(g.logWeight, math.IsNaN) {
				t.Errorf("%s, %v: a weight is NaN", design, c)
			}
			for j, leaf := range l.leaves {
				for i, box := range leaf.intervals.boxes {
					const rounding = 1e-9
					if v := g.values[j][l.entry(int(box), 0)]; !(v >= leaf.intervals.logLo[i]-rounding && v <= leaf.intervals.logHi[i]+rounding) {
						t.Fatalf("%s, %v: log u = %v is outside its interval", design, c, v)
					}
				}
			}
		}
	}
}
