package elliptical_test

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
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/internal/testing/testkit"
)

func numbers(text string) (values []float64) {
	for field := range strings.FieldsSeq(text) {
		values = append(values, testkit.Must(strconv.ParseFloat(field, 64)))
	}
	return values
}

func model(d int, df float64, upper ...float64) *elliptical.Copula {
	if math.IsInf(df, 1) {
		return testkit.Must(elliptical.New("gaussian", upper, d))
	}
	return testkit.Must(elliptical.New("t", append(upper, df), d))
}

// The values are from mpmath.
func TestReferenceValues(t *testing.T) {
	rows := testkit.Must(csv.NewReader(strings.NewReader(string(testkit.Must(os.ReadFile("testdata/elliptical.csv"))))).ReadAll())
	for _, row := range rows[1:] {
		u := numbers(row[6])
		c := testkit.Must(elliptical.New(row[1], numbers(row[4]+" "+row[3]), len(u)))
		want := numbers(row[8])[0]
		testkit.Near(t, row[0]+" log-density", testkit.Must(c.LogDensity(testkit.Point(u...)))[0], want, 1e-9*max(1, math.Abs(want)))
		if row[7] != "" {
			testkit.Close(t, row[0]+" CDF", testkit.Must(c.CDF(testkit.Point(u...)))[0], numbers(row[7])[0], 1e-9)
		}
	}
}

func TestClosedForms(t *testing.T) {
	for _, df := range []float64{0.05, 1, 4.5, 1e6, math.Inf(1)} {
		for _, rho := range []float64{-0.999999, -0.4, 0, 0.8, 0.999999} {
			testkit.Close(t, "orthant", testkit.Must(model(2, df, rho).CDF(testkit.Point(0.5, 0.5)))[0], 0.25+math.Asin(rho)/(2*math.Pi), 1e-9)
		}
	}
	// At ν = 1, λ = 1 − √((1 − ρ)/2), and C(u, u)/u tends to it. The quantile of a smaller ν overflows.
	pair := testkit.Must(model(2, 1, 0.5).Pair(1, 0))
	testkit.Near(t, "τ", pair.Tau, 1.0/3, 1e-15)
	testkit.Near(t, "λ", pair.TailUpper, 0.5, 1e-14)
	for _, df := range []float64{0.3, 1, 6} {
		c := model(2, df, 0.5)
		testkit.Close(t, "far corner", testkit.Must(c.CDF(testkit.Point(1e-300, 1e-300)))[0], 1e-300*testkit.Must(c.Pair(0, 1)).TailLower, 1e-9)
	}
	far := testkit.Point(1e-30, 0.2)
	for _, df := range []float64{1e15, 1e100} {
		testkit.Close(t, "the normal limit", testkit.Must(model(2, df, 0.5).LogDensity(far))[0], testkit.Must(model(2, math.Inf(1), 0.5).LogDensity(far))[0], 1e-9)
	}
}

func TestRosenblattIsUndoneInTheFarTails(t *testing.T) {
	p := mat.NewDense(3, 3, []float64{0.3, 0.9, 0.5, 1e-250, 0.2, 1e-4, 1e-9, 1e-12, 0.01})
	for _, df := range []float64{0.4, 7.3, math.Inf(1)} {
		c := model(3, df, 0.6, 0.3, 0.5)
		u := testkit.Must(c.InverseRosenblatt(p))
		for k, got := range testkit.Must(c.Rosenblatt(u)).RawMatrix().Data {
			if row := u.RawRowView(k / 3); slices.Max(row) < 1-1e-6 { // next to 1, u itself has no digits
				testkit.Close(t, c.String(), got, p.RawMatrix().Data[k], 1e-8)
			}
		}
	}
	law := distuv.StudentsT{Sigma: 1, Nu: 4}
	x, y := law.Quantile(0.1), law.Quantile(0.7)
	want := distuv.StudentsT{Mu: 0.6 * x, Sigma: math.Sqrt(0.64 * (4 + x*x) / 5), Nu: 5}.CDF(y)
	testkit.Close(t, "conditional law", testkit.Must(model(2, 4, 0.6).Rosenblatt(testkit.Point(0.1, 0.7))).At(0, 1), want, 1e-10)
}

// wantUniform applies Kolmogorov's test at the level 10⁻⁴.
func wantUniform(t *testing.T, what string, u []float64) {
	t.Helper()
	slices.Sort(u)
	n, worst := float64(len(u)), 0.0
	for i, v := range u {
		worst = max(worst, math.Abs(v-(float64(i)+0.5)/n))
	}
	testkit.Near(t, what, worst, 0, 2.23/math.Sqrt(n))
}

func TestDraws(t *testing.T) {
	const n = 10_000
	for _, df := range []float64{0.005, 3.5, math.Inf(1)} {
		c := model(3, df, 0.6, -0.3, 0.2)
		u := testkit.Must(c.Sample(t.Context(), n, copula.SampleOptions{Seed: 1, Workers: 1}))
		if short := testkit.Must(c.Sample(t.Context(), 700, copula.SampleOptions{Seed: 1, Workers: 3})); !mat.Equal(short, u.Slice(0, 700, 0, 3)) {
			t.Errorf("%v: the draws depend on workers or on n", c)
		}
		err := c.Stream(t.Context(), n, copula.SampleOptions{Seed: 1}, func(piece *mat.Dense) error {
			if !mat.Equal(piece, u) {
				t.Errorf("%v: Stream differs from Sample", c)
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
		p := testkit.Must(c.Rosenblatt(u))
		for j := range 3 {
			wantUniform(t, c.String()+" margin", mat.Col(nil, j, u))
			wantUniform(t, c.String()+" conditional", mat.Col(nil, j, p))
		}
	}
}

func TestDrawsGivenAColumn(t *testing.T) {
	u := testkit.Must(model(3, 3, 0.6, -0.3, 0.2).Sample(t.Context(), 5000, copula.SampleOptions{Seed: 2, Given: map[int]float64{2: 0.99}}))
	turned := mat.NewDense(5000, 3, nil)
	for to, from := range []int{2, 1, 0} {
		turned.SetCol(to, mat.Col(nil, from, u))
	}
	p := testkit.Must(model(3, 3, 0.2, -0.3, 0.6).Rosenblatt(turned))
	testkit.Near(t, "the given column", u.At(17, 2), 0.99, 0)
	wantUniform(t, "second", mat.Col(nil, 1, p))
	wantUniform(t, "third", mat.Col(nil, 2, p))
}

func TestFilesAndNames(t *testing.T) {
	c, path := model(4, 1.0/3, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6), filepath.Join(t.TempDir(), "t.json")
	names := []string{"a", "b", "c", "d"}
	if err := c.Save(path, names); err != nil {
		t.Fatal(err)
	}
	loaded, columns, err := elliptical.Load(path)
	var decoded elliptical.Copula
	if err != nil || json.Unmarshal(testkit.Must(json.Marshal(c)), &decoded) != nil || !slices.Equal(columns, names) ||
		!slices.Equal(loaded.Params(), c.Params()) || !slices.Equal(decoded.Params(), c.Params()) {
		t.Fatalf("got %v, %v, %v", loaded, columns, err)
	}
	got := c.String() + " " + strings.Join(c.ParamNames(), " ") + " " + model(12, 4, make([]float64, 66)...).ParamNames()[10]
	if want := "t(r from 0.1 to 0.6, df 0.3333) r12 r13 r14 r23 r24 r34 df r1_12"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	testkit.Near(t, "r24", c.Correlation().At(3, 1), 0.5, 0)
}

func errorOf[T any](_ T, err error) error { return err }

func TestBadInput(t *testing.T) {
	c := model(3, 4, 0, 0, 0)
	decode := func(rest string) error {
		return json.Unmarshal([]byte(`{"format": "fitcop-model", "version": 2, `+rest+`}`), new(elliptical.Copula))
	}
	for want, err := range map[string]error{
		"gaussian and t":         errorOf(elliptical.New("normal", []float64{0}, 2)),
		"at least 2":             errorOf(elliptical.New("t", []float64{4}, 1)),
		"takes 4":                errorOf(elliptical.New("t", []float64{0, 0, 0}, 3)),
		"r13 must be":            errorOf(elliptical.New("gaussian", []float64{0, math.NaN(), 0}, 3)),
		"df must be":             errorOf(elliptical.New("t", []float64{0, 0}, 2)),
		"not positive definite":  errorOf(elliptical.New("gaussian", []float64{0.9, 0.9, -0.9}, 3)),
		"dimension 2 only":       errorOf(c.CDF(testkit.Point(0.5, 0.5, 0.5))),
		"row 1, column 3":        errorOf(c.LogDensity(testkit.Point(0.5, 0.5, 1))),
		"has 2 coordinates":      errorOf(c.Rosenblatt(testkit.Point(0.5, 0.5))),
		"column 4 is given":      errorOf(c.Sample(t.Context(), 1, copula.SampleOptions{Given: map[int]float64{3: 0.5}})),
		"there is no copula":     errorOf(new(elliptical.Copula).Sample(t.Context(), 1, copula.SampleOptions{})),
		"two different columns":  errorOf(c.Pair(1, 1)),
		"parameter 1 is null":    decode(`"kind": "gaussian", "dim": 2, "params": [null]`),
		"1 names for 2 columns":  decode(`"kind": "gaussian", "dim": 2, "params": [0], "columns": ["a"]`),
		"not a Gaussian or t co": decode(`"kind": "tree"`),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
