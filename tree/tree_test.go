package tree_test

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/num/dominance"
	"github.com/fitcop/fitcop/tree"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func parse(notation string) *tree.Tree { return must(tree.New(must(tree.Parse(notation, nil)))) }

// The reference values come from the definition, in mpmath at two precisions.
func TestLogDensityMatchesHighPrecision(t *testing.T) {
	text := must(os.ReadFile("testdata/trees.csv"))
	for _, row := range must(csv.NewReader(strings.NewReader(string(text))).ReadAll())[1:] {
		var u []float64
		for _, field := range strings.Fields(row[1]) {
			u = append(u, must(strconv.ParseFloat(field, 64)))
		}
		got, want := must(parse(row[0]).LogDensity(mat.NewDense(1, len(u), u)))[0], must(strconv.ParseFloat(row[2], 64))
		if !(math.Abs(got-want) <= 1e-9*max(1, math.Abs(want))) {
			t.Errorf("%s at %s: got %v, want %v", row[0], row[1], got, want)
		}
	}
}

// Over two independent columns V = w − w·log w with w = u₁u₂, and 1 − V = s²/2 + O(s³) with s = −log w.
func TestFarTailsKeepTheirDigits(t *testing.T) {
	model := parse("clayton-180(2; independence(; 1, 2), 3)")
	const gap = 0x1p-45
	rest := 2 * gap * gap
	got := must(model.LogDensity(mat.NewDense(1, 3, []float64{1 - gap, 1 - gap, 0.5})))[0]
	want := math.Log(3) - 3*math.Log(rest*0.5) - 2.5*math.Log(1/(rest*rest)+3)
	if !(math.Abs(got-want) < 1e-9*math.Abs(want)) {
		t.Errorf("got %v, want %v", got, want)
	}
	v := must(model.Values(mat.NewDense(1, 3, []float64{1e-100, 1e-100, 0.5})))[0].At(0, 0)
	if want := 1e-200 * (1 + 200*math.Ln10); !(math.Abs(v/want-1) < 1e-12) {
		t.Errorf("V is %v, want %v", v, want)
	}
}

func TestDrawsAreUniformWithEachNodesTau(t *testing.T) {
	const n = 20000
	for _, notation := range []string{
		"gumbel-90(1.4; bb1(0.6, 1.3; 3, 1), joe-270(1.8; 2, 4))",
		"frank(-3; clayton(-0.3; 1, 4, 5), clayton-180(1.5; 2, gamma-simplex(0.5; 3, 6)))",
		"gumbel(12; clayton(25; 1, 2, 3), joe-180(15; 4, 5))",
	} {
		model := parse(notation)
		for i, values := range must(model.Values(must(model.Sample(t.Context(), n, copula.SampleOptions{Seed: 1})))) {
			c := model.Nodes()[i].Copula
			for j := range c.Dim() {
				gap := 0.0
				for k, v := range slices.Sorted(slices.Values(mat.Col(nil, j, values))) {
					gap = max(gap, math.Abs(v-(float64(k)+0.5)/n))
				}
				if !(gap*math.Sqrt(n) < 2) { // Kolmogorov's tail is 0.0007 there
					t.Errorf("%s, node %d, child %d: %v from uniform", notation, i, j, gap)
				}
			}
			if tau := sampleTau(values, 0, 1); !(math.Abs(tau-c.Tau()) < 0.02) {
				t.Errorf("%s, node %d: τ is %v, want %v", notation, i, tau, c.Tau())
			}
		}
	}
}

func TestPairsAgreeWithPlainDraws(t *testing.T) {
	const n, level = 400000, 0.005
	model := parse("gumbel(2; gumbel(3; 1, 2), joe(2.5; 3, 4), frank-90(4; 5, 6))")
	u := must(model.Sample(t.Context(), n, copula.SampleOptions{Seed: 2}))
	for _, pair := range [][2]int{{0, 1}, {1, 3}, {0, 4}, {2, 5}} {
		got, both := must(model.Pair(pair[0], pair[1])), 0.0
		for i := range n {
			if min(u.At(i, pair[0]), u.At(i, pair[1])) > 1-level {
				both += 1 / (n * level)
			}
		}
		if pair[1] >= 4 { // Frank's V within q of 1 leaves its children about √q away, so the limit is 0
			both = 0
		}
		if tau := sampleTau(u, pair[0], pair[1]); !(math.Abs(got.Tau-tau) < 0.008 && math.Abs(got.TailUpper-both) < 0.06 && got.TailLower < 0.01) {
			t.Errorf("%v: got %+v; the draws have τ = %v and an upper tail of %v", pair, got, tau, both)
		}
	}
	if got := must(parse("independence(; clayton(2; 1, 2), 3)").Pair(0, 2)); got != (copula.Dependence{}) {
		t.Errorf("independent columns have %+v", got)
	}
}

func TestDrawsDependOnTheSeedAlone(t *testing.T) {
	model := parse("gumbel(1.5; 1, clayton(2; 2, 3))")
	long := must(model.Sample(t.Context(), 1500, copula.SampleOptions{Seed: 3, Workers: 3}))
	if !mat.Equal(long.Slice(0, 600, 0, 3), must(model.Sample(t.Context(), 600, copula.SampleOptions{Seed: 3, Workers: 1}))) {
		t.Error("a longer sample does not start with the shorter one")
	}
}

func TestFilesGiveTheTreeBack(t *testing.T) {
	const notation = "gumbel(1.2345678901234567; 2, bb1-180(0.1, 1.5; 3, 1))"
	path, names := filepath.Join(t.TempDir(), "tree.json"), []string{"a", "b", "c"}
	if err := parse(notation).Save(path, names); err != nil {
		t.Fatal(err)
	}
	loaded, columns, err := tree.Load(path)
	if err != nil || loaded.Root().Format(nil) != notation || !slices.Equal(columns, names) {
		t.Errorf("got %v, %v, %v", loaded, columns, err)
	}
	var decoded tree.Tree
	if err := json.Unmarshal(must(json.Marshal(loaded)), &decoded); err != nil || decoded.String() != "gumbel(1.235; 2, bb1-180(0.1, 1.5; 3, 1))" {
		t.Errorf("got %v, %v", &decoded, err)
	}
	if json.Unmarshal(must(json.Marshal(loaded)), &decoded) == nil || new(tree.Tree).UnmarshalJSON(must(json.Marshal(loaded.Root().Copula))) == nil {
		t.Error("decoded into a tree in use, or from another kind of file")
	}
}

func TestNewRefusesWhatIsNoTree(t *testing.T) {
	pair := must(copula.New("gumbel", []float64{2}, 2))
	loop := make([]tree.Node, 2)
	loop[0].Children = loop
	for want, root := range map[string]tree.Node{
		"two columns":     {},
		"no copula":       must(tree.Parse("(1, 2)", nil)),
		"no density":      must(tree.Parse("nelsen2(2; 1, 2)", nil)),
		"twice":           {Copula: pair, Children: []tree.Node{{}, {}}},
		"column 2 is not": {Copula: pair, Children: []tree.Node{{}, {Column: 2}}},
		"dimension 2":     {Copula: pair, Children: []tree.Node{{}, {Column: 1}, {Column: 2}}},
		"no constructor":  {Copula: new(copula.Copula), Children: []tree.Node{{}, {Column: 1}}},
		"deep":            loop[0],
	} {
		if _, err := tree.New(root); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func sampleTau(u *mat.Dense, a, b int) float64 {
	n, _ := u.Dims()
	x, y := make([]int32, n), make([]int32, n)
	new(dominance.Sorter).Ranks(x, mat.Col(nil, a, u))
	new(dominance.Sorter).Ranks(y, mat.Col(nil, b, u))
	counts := new(dominance.Counter).Pairs(x, y, 1)
	return float64(counts.Concordant-counts.Discordant) / float64(counts.Total)
}
