package joint_test

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/datafile"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
)

func read(t *testing.T, path string, opts datafile.Options) []margin.Sample {
	return kit.Must(datafile.Read(t.Context(), path, opts)).Amounts()
}

func columnsOf(x *mat.Dense) (columns []margin.Sample) {
	for j := range x.RawMatrix().Cols {
		columns = append(columns, margin.Sample{Values: mat.Col(nil, j, x)})
	}
	return columns
}

func only(family string, margins ...string) joint.Options {
	opts := joint.Options{Families: []copula.Family{kit.Family(family)}, Method: joint.Likelihood}
	for _, name := range margins {
		opts.Margins = append(opts.Margins, []margin.Spec{{Family: name}})
	}
	return opts
}

func TestFreesAndValdez(t *testing.T) {
	data := read(t, "dataset:loss", datafile.Options{Censored: map[string]string{"loss": "censored"}})
	fits := map[string]*joint.Result{}
	for _, row := range kit.Must(csv.NewReader(strings.NewReader(string(kit.Must(os.ReadFile("testdata/frees_valdez_fits.csv"))))).ReadAll())[1:] {
		if row[1] != "joint-ml" {
			continue
		}
		if fits[row[0]] == nil {
			fits[row[0]] = kit.Must(joint.Fit(t.Context(), data, only(row[0], "lomax", "lomax")))
		}
		fit, number := fits[row[0]], func(k int) float64 { return kit.Must(strconv.ParseFloat(row[k], 64)) }
		var value, se float64
		if at := slices.Index([]string{"loss_shape", "loss_scale", "alae_shape", "alae_scale"}, row[2]); at >= 0 {
			value, se = fit.Columns[at/2].Margin.Params()[at%2], fit.Columns[at/2].SE[at%2]
		} else {
			value, se = fit.Dependence.Copula.Params()[0], fit.Dependence.Uncertainty.ParamSE[0]
		}
		kit.Close(t, row[0]+", "+row[2], value, number(3), 1e-6)
		kit.Close(t, row[0]+", the error of "+row[2], se, number(4), 1e-3)
		kit.Near(t, row[0]+", the log-likelihood", fit.Dependence.Likelihood.LogLik, number(5), 1e-5)
	}
	if len(fits) != 3 {
		t.Errorf("%d fits were checked", len(fits))
	}
}

func TestDelayedEntry(t *testing.T) {
	data := read(t, "testdata/left-truncated.csv.gz", datafile.Options{
		Censored: map[string]string{"age1": "c1", "age2": "c2"}, Truncated: map[string]string{"age1": "entry1", "age2": "entry2"},
	})
	opts := only("frank", "gompertz", "gompertz")
	kit.Near(t, "θ", kit.Must(joint.Fit(t.Context(), data, opts)).Dependence.Copula.Params()[0], 0.104, 5e-4)
	opts.Method = ""
	if _, err := joint.Fit(t.Context(), data, opts); err == nil || !strings.Contains(err.Error(), `Method "ml"`) {
		t.Errorf("by ranks: %v", err)
	}
}

// Rows are kept if the first column passes a deductible. The second has zeros, the third
// a limit and empty cells.
func TestTheJointLikelihoodAllowsForAllThatIsHidden(t *testing.T) {
	for _, family := range []string{"gumbel", "clayton-180"} {
		truth := kit.Must(joint.New(kit.Model(family, 3, 2), []*margin.Margin{
			law("lognormal", 0, 1), kit.Must(law("exponential", 2).WithZeros(0.4)), law("weibull", 0.8, 1),
		}))
		x, data := kit.Must(truth.Sample(t.Context(), 2500, joint.SampleOptions{Seed: 1})), make([]margin.Sample, 3)
		for i := range 2500 {
			row := x.RawRowView(i)
			if row[0] < 0.6 {
				continue
			}
			data[0].Entry, data[2].Censored = append(data[0].Entry, 0.6), append(data[2].Censored, row[2] > 3)
			if row[2] = min(row[2], 3); i%5 == 0 {
				row[2] = math.NaN()
			}
			for j := range data {
				data[j].Values = append(data[j].Values, row[j])
			}
		}
		fit := kit.Must(joint.Fit(t.Context(), data, only(family, "lognormal", "exponential", "weibull")))
		kit.Near(t, family+": θ", fit.Dependence.Copula.Params()[0], 2, 4*fit.Dependence.Uncertainty.ParamSE[0])
		for j, c := range fit.Columns {
			for k, want := range truth.Margins()[j].Params() {
				kit.Near(t, family+": "+c.Margin.String(), c.Margin.Params()[k], want, min(4*c.SE[k], 0.3))
			}
		}
		// The rows that are kept have far fewer zeros than the population.
		kit.Near(t, family+": the mass at zero", fit.Columns[1].Margin.ZeroMass(), 0.4, 0.07)
	}
}

// Moved must give the spread of the estimates, and their correlation across the two stages.
func TestMovesAreAsLargeAsTheErrorsOfAFitInStages(t *testing.T) {
	const samples, n = 300, 300
	truth := kit.Must(joint.New(kit.Model("gumbel", 2, 2), []*margin.Margin{law("exponential", 1), law("exponential", 1)}))
	// Every term rises with the sizes of the amounts.
	total := func(m *joint.Model) float64 {
		return m.Margins()[0].Mean() + m.Margins()[1].Mean() + kit.Must(m.Copula().Pair(0, 1)).Tau*3
	}
	opts := only("gumbel", "exponential", "exponential")
	opts.Method, opts.Replicates = "", 50
	totals, claimed := make([]float64, samples), 0.0
	for seed := range totals {
		opts.Seed = uint64(seed)
		fit := kit.Must(joint.Fit(t.Context(), columnsOf(kit.Must(truth.Sample(t.Context(), n, joint.SampleOptions{Seed: opts.Seed}))), opts))
		totals[seed] = total(fit.Model)
		for k := range fit.Free() {
			delta := make([]float64, fit.Free())
			delta[k] = 0.01
			claimed += math.Pow((total(kit.Must(fit.Moved(delta)))-totals[seed])/0.01, 2) / samples
		}
	}
	kit.Close(t, "the standard error", math.Sqrt(claimed), stat.StdDev(totals, nil), 0.12) // three of its own
}

func TestWhatIsOpenIsChosen(t *testing.T) {
	truth := kit.Must(joint.New(kit.Model("frank", 2, 6), []*margin.Margin{law("lognormal", 8, 1.5), law("normal", 0, 3)}))
	data := columnsOf(kit.Must(truth.Sample(t.Context(), 2000, joint.SampleOptions{Seed: 1})))
	fit := kit.Must(joint.Fit(t.Context(), data, joint.Options{}))
	if fit.Dependence.Copula.Family().Name() != "frank" || fit.Columns[0].Margin.Family() != "lognormal" || fit.Columns[1].Margin.Family() != "normal" || fit.Free() != 0 {
		t.Errorf("got %v, with %d directions", fit.Model, fit.Free())
	}
}

// No family has two humps.
func TestARejectedColumnIsSpannedByItsOwnLaw(t *testing.T) {
	data := columnsOf(kit.Must(pareto(2).Sample(t.Context(), 600, joint.SampleOptions{Seed: 1})))
	for i, x := range data[0].Values {
		if x > 200 {
			data[0].Values[i] += 1000
		}
	}
	c := kit.Must(joint.Fit(t.Context(), data, joint.Options{Test: 1, Replicates: 39})).Columns[0]
	if !c.Rejected() || !slices.ContainsFunc(c.Alternatives, func(m *margin.Margin) bool { return m.Family() == "empirical" }) {
		t.Errorf("%v has p = %v, and the alternatives %v", c.Margin, c.P, c.Alternatives)
	}
}

func TestBadInputIsAnError(t *testing.T) {
	if _, err := joint.New(pareto(2).Copula(), []*margin.Margin{law("exponential", 1), {}}); err == nil {
		t.Error("the zero margin was accepted")
	}
	good := margin.Sample{Values: []float64{1, 2, 3, 4, 5, 7}}
	for name, c := range map[string]struct {
		data []margin.Sample
		opts joint.Options
	}{
		"no data": {}, "a family for one column": {[]margin.Sample{good}, only("gumbel", "lomax")},
		"unpaired without a copula": {[]margin.Sample{good, good}, joint.Options{Unpaired: true}},
		"ragged":                    {data: []margin.Sample{good, {Values: []float64{1, 2, 3}}}},
		"too few margins":           {[]margin.Sample{good, good}, only("gumbel", "lomax")},
		"an empirical body":         {[]margin.Sample{good, good}, only("gumbel", "empirical", "lomax")},
		"a singular copula":         {[]margin.Sample{good, good}, only("nelsen2", "lomax", "lomax")},
		"an unknown method":         {[]margin.Sample{good, good}, joint.Options{Method: "guess"}},
		"another dimension":         {[]margin.Sample{good, good}, joint.Options{Copula: kit.Model("joe", 3, 2)}},
		"negative bootstrap":        {[]margin.Sample{good, good}, joint.Options{Replicates: -1}},
	} {
		if _, err := joint.Fit(t.Context(), c.data, c.opts); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}
