package risk_test

import (
	"cmp"
	"encoding/csv"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/frequency"
	"github.com/fitcop/fitcop/internal/base/lists"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
	"github.com/fitcop/fitcop/risk"
)

func annualRows(name string) [][]string {
	return kit.Must(csv.NewReader(strings.NewReader(string(kit.Must(os.ReadFile("testdata/" + name))))).ReadAll())[1:]
}

func number(text string) float64 {
	return kit.Must(strconv.ParseFloat(cmp.Or(strings.TrimSpace(text), "0"), 64))
}

// term splits "lomax(3, 10)".
func term(text string) (family string, params []float64) {
	family, inside, _ := strings.Cut(strings.TrimSuffix(text, ")"), "(")
	for field := range strings.SplitSeq(inside, ",") {
		params = append(params, number(field))
	}
	return family, params
}

func count(text string) *frequency.Count {
	family, params := term(text)
	return kit.Must(frequency.New(family, params...))
}

// annualCase reads a row of testdata/annual_cases.csv.
func annualCase(row []string) (*joint.Model, risk.Options) {
	var margins []*margin.Margin
	for text := range strings.SplitSeq(row[5], ";") {
		family, params := term(text)
		margins = append(margins, law(family, params...))
	}
	var c copula.Model
	if row[2] != "" {
		c = kit.Model(row[2], len(margins), number(row[3]))
	}
	opts := risk.Options{Count: count(row[1]), Levels: []float64{0.99, 0.995}}
	if limit, attachment, found := strings.Cut(row[6], "xs"); found {
		opts.Treaties = []risk.Treaty{{Layer: risk.Layer{Attachment: number(attachment), Limit: number(limit)}, Deductible: number(row[7]), Reinstatements: number(row[8]), Rate: number(row[9])}}
	}
	return kit.Must(joint.New(c, margins)), opts
}

// annualFigure returns the one that a row of testdata/annual_values.csv is of.
func annualFigure(a *risk.Annual, row []string) risk.Figure {
	k := slices.IndexFunc(a.Levels, func(l risk.Level) bool { return l.Level == number(row[2]) })
	return map[string]func() risk.Figure{
		"gross_mean": func() risk.Figure { return a.Mean },
		"gross_var":  func() risk.Figure { return a.Levels[k].VaR },
		"gross_tvar": func() risk.Figure { return a.Levels[k].TVaR },
		"euler":      func() risk.Figure { return a.Levels[k].Euler[int(number(row[3]))-1] },
		"ceded_mean": func() risk.Figure { return a.Treaties[0].Ceded },
		"premium":    func() risk.Figure { return a.Treaties[0].Premium },
		"net_var":    func() risk.Figure { return a.Net.Levels[k].VaR },
		"net_tvar":   func() risk.Figure { return a.Net.Levels[k].TVaR },
	}[row[1]]()
}

// The values are from a lattice and a Laplace inversion, which agree to their last column.
func TestAnnualReferenceValues(t *testing.T) {
	for _, c := range annualRows("annual_cases.csv") {
		t.Run(c[0], func(t *testing.T) {
			model, opts := annualCase(c)
			a := kit.Must(risk.Compute(t.Context(), model, opts)).Annual
			for _, row := range annualRows("annual_values.csv") {
				if want := number(row[4]); row[0] == c[0] {
					got := annualFigure(a, row)
					if miss := math.Abs(got.Value - want); miss > 1e-5*want || miss > got.Error+number(row[5])*want || got.Error > 1e-4*want || a.Simulated {
						t.Errorf("%v: got %v ± %.2g, which is %.2g off", row, got.Value, got.Error/want, miss/want)
					}
				}
			}
		})
	}
}

func one(m *margin.Margin) *joint.Model { return kit.Must(joint.New(nil, []*margin.Margin{m})) }

func yearOf(t *testing.T, model *joint.Model, counted string, opts risk.Options) *risk.Annual {
	t.Helper()
	opts.Count = count(counted)
	return kit.Must(risk.Compute(t.Context(), model, opts)).Annual
}

func within(t *testing.T, what string, got risk.Figure, want, tolerance float64) {
	t.Helper()
	if miss := math.Abs(got.Value - want); !(miss <= got.Error && got.Error <= tolerance*math.Abs(want)) && got.Value != want {
		t.Errorf("%s = %v ± %.2g, want %v", what, got.Value, got.Error, want)
	}
}

// A Poisson number of standard exponential claims has the cumulants N·r!, so Cornish and Fisher's
// series gives its quantile to a thousandth of a claim.
func TestAMillionClaims(t *testing.T) {
	const n = 1e6
	a, z := yearOf(t, one(law("exponential", 1)), "poisson(1e6)", risk.Options{Levels: []float64{0.995}}), distuv.UnitNormal.Quantile(0.995)
	sd := math.Sqrt(2 * n)
	skew, kurtosis := 6*n/(sd*sd*sd), 24*n/(sd*sd*sd*sd)
	within(t, "the VaR", a.Levels[0].VaR, n+sd*(z+skew*(z*z-1)/6+kurtosis*(z*z*z-3*z)/24-skew*skew*(2*z*z*z-5*z)/36), 1e-5)
	within(t, "the deviation", a.SD, sd, 1e-5)
	within(t, "the largest claim in 200 years", a.Periods[6].Largest, -math.Log(-math.Log(0.995)/n), 1e-9)
}

// Days of jointly normal gains and losses add up to a normal year.
func TestAFixedCountOfSignedRows(t *testing.T) {
	const days, rho = 250, 0.4
	model := kit.Must(joint.New(kit.Must(elliptical.New("gaussian", []float64{rho}, 2)), []*margin.Margin{law("normal", -0.1, 1), law("normal", 0.02, 2)}))
	a, z := yearOf(t, model, "fixed(250)", risk.Options{Levels: []float64{0.99}}), distuv.UnitNormal.Quantile(0.99)
	sd, beyond := math.Sqrt(days*(1+4+4*rho)), distuv.UnitNormal.Prob(z)/0.01
	within(t, "the VaR", a.Levels[0].VaR, -0.08*days+sd*z, 1e-3)
	within(t, "the TVaR", a.Levels[0].TVaR, -0.08*days+sd*beyond, 1e-3)
	within(t, "the first share", a.Levels[0].Euler[0], -0.1*days+days*(1+2*rho)/sd*beyond, 1e-2)
	within(t, "the second line alone", a.Levels[0].Alone[1].VaR, 0.02*days+2*math.Sqrt(days)*z, 1e-3)
}

// A geometric count of exponential claims is 0, or else exponential: P(G > x) = ⅘·e^(−x/5).
func TestReturnPeriods(t *testing.T) {
	for _, p := range yearOf(t, one(law("exponential", 1)), "negbin(4, 1)", risk.Options{Curve: true}).Periods {
		within(t, fmt.Sprint("the total in ", p.Years), p.Total, max(5*math.Log(0.8*p.Years), 0), 1e-3)
		within(t, fmt.Sprint("the largest in ", p.Years), p.Largest, max(math.Log(4*(p.Years-1)), 0), 1e-9)
	}
}

// One claim a year is the claim itself. Its median is a billionth of its 1,000-year amount.
func TestShortPeriodsUnderAVeryHeavyTail(t *testing.T) {
	for _, p := range yearOf(t, one(law("lomax", 0.3, 1)), "fixed(1)", risk.Options{}).Periods {
		within(t, fmt.Sprint("the total in ", p.Years), p.Total, math.Pow(p.Years, 1/0.3)-1, 1e-3)
	}
}

// As above, P(G > x) = m/(m + 1)·e^(−x/(m + 1)). Such a year uses up the treaty's 10.
func TestATreatyUnderAHugeAndDispersedCount(t *testing.T) {
	const m = 1e7
	a := yearOf(t, one(law("exponential", 1)), "negbin(1e7, 1)", risk.Options{Levels: []float64{0.99}, Treaties: []risk.Treaty{treaty(5, 1, 0, 1)}})
	within(t, "the net VaR", a.Net.Levels[0].VaR, (m+1)*math.Log(100*m/(m+1))-10, 1e-4)
}

// Each draw's net lies between its gross and that less the cover of 12, and so do the intervals' ends.
func TestTheNetIntervalsKeepToTheGross(t *testing.T) {
	_, r := assessed(t, claims(t, one(law("lomax", 2.5, 3)), 400, 1), joint.Options{Margins: [][]margin.Spec{{{Family: "lomax"}}}},
		risk.Options{Levels: []float64{0.995}, Count: count("negbin(60, 20)"), Treaties: []risk.Treaty{treaty(6, 6, 2, 1)}})
	gross, net := r.Annual.Levels[0].TVaR.Interval, r.Annual.Net.Levels[0].TVaR.Interval
	kit.Near(t, "the lower end", net.Lower, gross.Lower-6, 6+0.01*gross.Lower)
	kit.Near(t, "the upper end", net.Upper, gross.Upper-6, 6+0.01*gross.Upper)
}

// Claims that all but always use up their cover of 2 make twice a Poisson count, whose 99% point is 8.
func TestAVaROnAnAtom(t *testing.T) {
	a := yearOf(t, one(law("lognormal", 30, 1)), "poisson(3)", risk.Options{Levels: []float64{0.99}, Covers: map[int]risk.Layer{0: {Limit: 2}}})
	within(t, "the VaR", a.Levels[0].VaR, 2*8, 1e-6)
}

func TestAnInfiniteMeanLeavesTheVaRAndTheLayers(t *testing.T) {
	// Two such lines have P(S > s) = 1 − (s/(1 + s))², and one claim a year is the claim itself.
	top := risk.Treaty{Layer: risk.Layer{Attachment: 50, Limit: math.Inf(1)}, Reinstatements: math.Inf(1)}
	a := yearOf(t, alike(kit.Model("clayton-180", 2, 1), law("lomax", 1, 1)), "fixed(1)", risk.Options{Levels: []float64{0.99}, Treaties: []risk.Treaty{top}})
	within(t, "the VaR", a.Levels[0].VaR, 1/math.Expm1(-math.Log(0.99)/2), 1e-4)
	within(t, "the net mean", a.Net.Mean, 2*math.Log(51)+1.0/51-1, 1e-4)
	within(t, "the net VaR", a.Net.Levels[0].VaR, 50, 1e-4)
	for _, f := range []risk.Figure{a.Mean, a.SD, a.Levels[0].TVaR, a.Levels[0].Euler[0], a.Treaties[0].Ceded} {
		if !math.IsInf(f.Value, 1) {
			t.Errorf("%v is finite", f)
		}
	}
}

func treaty(limit, attachment, deductible, reinstatements float64) risk.Treaty {
	return risk.Treaty{Layer: risk.Layer{Attachment: attachment, Limit: limit}, Deductible: deductible, Reinstatements: reinstatements, Rate: 1}
}

func TestTreatiesAgainstPlainYears(t *testing.T) {
	const years, level = 300_000, 0.95
	inf := math.Inf(1)
	for name, treaties := range map[string][]risk.Treaty{
		"one":              {treaty(4, 3, 2, 1)},
		"off the lattice":  {treaty(math.Pi, math.E, math.Sqrt2, 0)},
		"from the ground":  {treaty(2, 0, 5, 4)},
		"under a free one": {treaty(inf, 9, 0, inf), treaty(4, 3, 2, 1)},
		"over a free one":  {treaty(1, 1, 0, inf), treaty(inf, 5, 6, inf)},
		"a tower":          {treaty(2, 2, 1, 1), treaty(5, 5, 0, 0), treaty(inf, 10, 3, inf)},
	} {
		a := yearOf(t, one(law("lognormal", 0, 1)), "negbin(8, 4)", risk.Options{Levels: []float64{level}, Treaties: treaties})
		rng := rand.New(rand.NewPCG(1, 1))
		nets, ceded, reinstated, exhausted := make([]float64, years), make([]float64, years), 0.0, 0.0
		for y := range nets {
			inLayer := make([]float64, len(treaties))
			for range int(distuv.Poisson{Lambda: distuv.Gamma{Alpha: 4, Beta: 0.5, Src: rng}.Rand(), Src: rng}.Rand()) {
				x := math.Exp(rng.NormFloat64())
				for k, c := range treaties {
					inLayer[k] += min(max(x-c.Attachment, 0), c.Limit)
				}
				nets[y] += x
			}
			for k, c := range slices.Backward(treaties) {
				ceded[y] = min(max(inLayer[k]-c.Deductible, 0), (c.Reinstatements+1)*c.Limit)
				nets[y] -= ceded[y]
			}
			if c := treaties[0]; !math.IsInf(c.Limit, 1) {
				reinstated += min(ceded[y]/c.Limit, c.Reinstatements) / years
				if ceded[y] >= (c.Reinstatements+1)*c.Limit*(1-1e-12) {
					exhausted += 1.0 / years
				}
			}
		}
		mean, sd := stat.MeanStdDev(ceded, nil)
		kit.Near(t, name+": ceded", a.Treaties[0].Ceded.Value, mean, 4*sd/math.Sqrt(years))
		kit.Near(t, name+": premium", a.Treaties[0].Premium.Value, mean/(1+reinstated), 4*sd/math.Sqrt(years))
		kit.Near(t, name+": exhaustion", a.Treaties[0].Exhaustion.Value, exhausted, 4*math.Sqrt(exhausted/years))
		slices.Sort(nets)
		// With 15,000 years beyond it, the simulated figures have errors of about 0.2%.
		kit.Close(t, name+": net mean", a.Net.Mean.Value, stat.Mean(nets, nil), 0.007)
		kit.Close(t, name+": net VaR", a.Net.Levels[0].VaR.Value, nets[years*level], 0.007)
		kit.Close(t, name+": net TVaR", a.Net.Levels[0].TVaR.Value, stat.Mean(nets[years*level:], nil), 0.007)
	}
}

func TestBadYearsAreErrors(t *testing.T) {
	for name, treaties := range map[string][]risk.Treaty{
		"an overlap": {treaty(5, 5, 0, 1), treaty(4, 2, 0, 1)}, "half a reinstatement": {treaty(1, 1, 0, 0.5)},
		"a negative deductible": {treaty(1, 1, -1, 1)}, "no limit": {treaty(0, 1, 0, 1)}, "a NaN": {treaty(1, 1, 0, math.NaN())},
	} {
		if _, err := risk.Compute(t.Context(), one(law("exponential", 1)), risk.Options{Count: count("poisson(1)"), Treaties: treaties}); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
	for _, opts := range []risk.Options{{Treaties: []risk.Treaty{treaty(1, 1, 0, 1)}}, {Count: new(frequency.Count)}} {
		if _, err := risk.Compute(t.Context(), one(law("exponential", 1)), opts); err == nil {
			t.Errorf("%+v was accepted", opts)
		}
	}
}

// awkwardYear returns any mixture of lines, covers, counts and treaties.
func awkwardYear(rng *rand.Rand) (*joint.Model, risk.Options) {
	pick := func(values ...float64) float64 { return values[rng.IntN(len(values))] }
	opts := risk.Options{Levels: []float64{pick(0.3, 0.9, 0.995)}, Covers: map[int]risk.Layer{}, Draws: 1 << 13}
	margins := make([]*margin.Margin, int(pick(1, 1, 1, 2, 3)))
	for j := range margins {
		margins[j] = []*margin.Margin{
			law("lognormal", 0, pick(0.2, 2)), law("lomax", pick(0.7, 1.4, 3), 2), law("gamma", 0.3, 5), law("normal", 1, 2),
			kit.Must(law("weibull", 0.6, 2).WithZeros(pick(0.5, 0.999))), kit.Must(margin.Empirical(margin.Sample{Values: []float64{0.7, 1, 1, 2.5, 9.13}})),
		}[rng.IntN(6)]
		if rng.IntN(4) == 0 {
			opts.Covers[j] = risk.Layer{Attachment: pick(0, 1), Limit: pick(3, math.Pi)}
		}
	}
	var c copula.Model
	if len(margins) > 1 {
		c = kit.Model([]string{"gumbel", "frank", "clayton-180"}[rng.IntN(3)], len(margins), 2)
		if _, covered := opts.Covers[0]; covered && rng.IntN(2) == 0 {
			opts.ProRata = map[int]int{1: 0}
		}
	}
	opts.Count = count([]string{"poisson(0.001)", "poisson(2)", "negbin(30, 0.7)", "fixed(1)", "fixed(12)", "poisson(3000)"}[rng.IntN(6)])
	for attachment := pick(0, 2, 40); len(opts.Treaties) < 2 && rng.IntN(3) > 0; attachment += 20 {
		opts.Treaties = append(opts.Treaties, treaty(pick(1.5, 20), attachment, pick(0, 2, 700), pick(0, 3, math.Inf(1))))
	}
	return kit.Must(joint.New(c, margins)), opts
}

var awkwardYears = flag.Int("awkward-years", 2, "how many mixtures TestAwkwardYears tries")

func TestAwkwardYears(t *testing.T) {
	for seed := range uint64(*awkwardYears) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			model, opts := awkwardYear(rand.New(rand.NewPCG(seed, 0)))
			t.Logf("%v, %v, covers %v, pro rata %v, treaties %v, level %v", model, opts.Count, opts.Covers, opts.ProRata, opts.Treaties, opts.Levels)
			r, err := risk.Compute(t.Context(), model, opts)
			if err != nil {
				t.Fatal(err)
			}
			a, l := r.Annual, r.Annual.Levels[0]
			ascending := func(what string, figures ...risk.Figure) {
				for k, f := range figures[1:] {
					if below := figures[k]; !(below.Value-below.Error <= f.Value+f.Error+1e-12) {
						t.Errorf("%s: %v ± %.2g is above %v ± %.2g", what, below.Value, below.Error, f.Value, f.Error)
					}
				}
			}
			ascending("VaR and TVaR", l.VaR, l.TVaR)
			ascending("mean and TVaR", a.Mean, l.TVaR)
			ascending("periods", lists.Map(a.Periods, func(p risk.Period) risk.Figure { return p.Total })...)
			if opts.Count.String() == "fixed(1)" {
				ascending("one claim's VaR", l.VaR, r.Levels[0].VaR, l.VaR)
				ascending("one claim's TVaR", l.TVaR, r.Levels[0].TVaR, l.TVaR)
			}
			if a.Net != nil {
				ascending("net VaR", a.Net.Levels[0].VaR, l.VaR)
				ascending("net TVaR", a.Net.Mean, a.Net.Levels[0].TVaR, l.TVaR)
				ascending("premium", risk.Figure{}, a.Treaties[0].Premium, a.Treaties[0].Ceded)
			}
		})
	}
}
