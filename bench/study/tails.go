package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/datafile"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
	"github.com/fitcop/fitcop/risk"
)

const capitalLevel = 0.995

// A book is a number of lines that each follow a truth, and how they are joined and observed.
type book struct {
	name  string
	lines int
	// uniforms returns n rows of the copula.
	uniforms func(n int, rng *rand.Rand) [][]float64
	// limits are the quantiles at which rows are censored, each in an equal share of them.
	limits []float64
}

// halfLinked is a copula that fitcop lacks: half of the rows are independent, and the others Gaussian with ρ = 0.7.
func halfLinked(lines int) func(int, *rand.Rand) [][]float64 {
	return func(n int, rng *rand.Rand) (rows [][]float64) {
		for range n {
			row, common, rho := make([]float64, lines), rng.NormFloat64(), 0.7*float64(rng.IntN(2))
			for j := range row {
				row[j] = upperNormal(math.Sqrt(rho)*common + math.Sqrt(1-rho)*rng.NormFloat64())
			}
			rows = append(rows, row)
		}
		return rows
	}
}

func drawsOf(c *copula.Copula) func(int, *rand.Rand) [][]float64 {
	return func(n int, rng *rand.Rand) [][]float64 {
		u := must(c.Sample(context.Background(), n, copula.SampleOptions{Seed: rng.Uint64(), Workers: 1}))
		return slices.Collect(slices.Chunk(u.RawMatrix().Data, c.Dim()))
	}
}

var books = []book{
	{"alone", 1, halfLinked(1), nil}, {"10% censored", 1, halfLinked(1), []float64{0.7, 0.85, 0.95, 0.999, 1}},
	{"two lines", 2, drawsOf(atTau("clayton-180", 0.35, 2)), nil}, {"five lines", 5, drawsOf(atTau("gumbel", 0.25, 5)), nil},
}

// truthDraws place the true VaR of a sum to about half a per cent.
const truthDraws = 4_000_000

// figures returns the true VaR and TVaR. A sum is simulated plainly, with each line capped at the
// VaR, and the part above that from its own law.
func (b book) figures(t *truth) [2]float64 {
	if b.lines == 1 {
		v := t.quantile(capitalLevel)
		return [2]float64{v, v + t.excess(v)/(1-capitalLevel)}
	}
	rows, sums := b.uniforms(truthDraws, rand.New(rand.NewPCG(0, 0))), make([]float64, truthDraws)
	for i, row := range rows {
		for j, u := range row {
			row[j] = t.quantile(u)
		}
		sums[i] = floats.Sum(row)
	}
	slices.Sort(sums)
	v := stat.Quantile(capitalLevel, stat.Empirical, sums, nil)
	beyond := float64(b.lines) * t.excess(v)
	for _, row := range rows {
		capped := -v
		for _, x := range row {
			capped += min(x, v)
		}
		beyond += max(capped, 0) / truthDraws
	}
	return [2]float64{v, v + beyond/(1-capitalLevel)}
}

func (b book) observe(t *truth, n int, rng *rand.Rand) []margin.Sample {
	data := make([]margin.Sample, b.lines)
	for _, row := range b.uniforms(n, rng) {
		for j, u := range row {
			x, limit := t.record(t.quantile(u), rng), math.Inf(1)
			if b.limits != nil {
				limit = t.quantile(b.limits[rng.IntN(len(b.limits))])
				data[j].Censored = append(data[j].Censored, x > limit)
			}
			data[j].Values = append(data[j].Values, min(x, limit))
		}
	}
	return data
}

// capitalOf fits as the command risk does. To save time it tests nothing, and tries few copulas.
func capitalOf(data []margin.Sample, family string, seed uint64) risk.Level {
	opts := joint.Options{Capital: true, Replicates: 39, Seed: seed, Workers: 1}
	for _, name := range strings.Fields("independence gumbel frank clayton-180 joe gumbel-180") {
		if len(data) > 1 {
			opts.Families = append(opts.Families, must(copula.LookupFamily(name)))
		}
	}
	if family != "" {
		opts.Margins = slices.Repeat([][]margin.Spec{{{Family: family}}}, len(data))
	}
	fit := must(joint.Fit(context.Background(), data, opts))
	return must(risk.Assess(context.Background(), fit, risk.Options{Levels: []float64{capitalLevel}, Draws: 1 << 14, Workers: 1})).Levels[0]
}

// A score sums up the VaR and the TVaR of many samples against the truth.
type score struct {
	covered, median, typicalError [2]float64
	// width is the median of the VaR's upper end over its lower. The others are shares of the TVaRs.
	width, farOff, open float64
}

func (s study) score(count int, want [2]float64, family string, observe func(rng *rand.Rand) []margin.Sample) (r score) {
	ratios, widths := mat.NewDense(2, count, nil), make([]float64, count)
	levels := make([]risk.Level, count)
	parallel.Each(count, 0, func(_, i int) {
		levels[i] = capitalOf(observe(rand.New(rand.NewPCG(s.seedOf(i), 0))), family, s.seedOf(i))
	})
	for i, l := range levels {
		for k, f := range []risk.Figure{l.VaR, l.TVaR} {
			ratios.Set(k, i, f.Value/want[k])
			r.covered[k] += covers(f, want[k]) / float64(count)
		}
		widths[i] = l.VaR.Interval.Upper / l.VaR.Interval.Lower
		r.farOff += indicator(math.Abs(math.Log2(ratios.At(1, i))) > 1) / float64(count)
		r.open += indicator(l.TVaR.Interval == nil || math.IsInf(l.TVaR.Interval.Upper, 1)) / float64(count)
	}
	for k := range 2 {
		row := ratios.RawRowView(k)
		r.median[k] = median(row)
		for i, ratio := range row {
			row[i] = math.Abs(math.Log(ratio))
		}
		r.typicalError[k] = median(row)
	}
	r.width = median(widths)
	return r
}

func median(values []float64) float64 {
	return stat.Quantile(0.5, stat.Empirical, slices.Sorted(slices.Values(values)), nil)
}

var scoreColumns = []string{"VaR covered", "TVaR covered", "VaR, median", "TVaR, median", "VaR, upper over lower", "TVaR off by 2", "TVaR open"}

func (r score) cells() []float64 {
	return []float64{r.covered[0], r.covered[1], r.median[0], r.median[1], r.width, r.farOff, r.open}
}

func tailsTuned(s study)    { s.tails("that set the constants", tuningTruths()) }
func tailsReported(s study) { s.tails("that had no part in the tuning", reportedTruths()) }

func (s study) tails(which string, truths []*truth) {
	count := s.samples(100)
	s.heading(fmt.Sprintf("The 99.5%% VaR and TVaR of %d samples, over the truth, for the laws %s", count, which), append([]string{"Truth", "Book", "n"}, scoreColumns...)...)
	for _, t := range truths {
		for _, b := range books {
			var want [2]float64
			for _, n := range []int{300, 1000, 5000} {
				if labels := []string{t.name, b.name, strconv.Itoa(n)}; s.wants(labels) {
					if want[0] == 0 {
						want = b.figures(t)
					}
					s.row(labels, "%.2f", s.score(count, want, "", func(rng *rand.Rand) []margin.Sample { return b.observe(t, n, rng) }).cells()...)
				}
			}
		}
	}
}

// averagingCost sets the averaged margin beside the true family, and beside BIC's choice.
func averagingCost(s study) {
	count, alone := s.samples(100), books[0]
	s.heading(fmt.Sprintf("Median size of the error in the logarithm of the 99.5%% TVaR, in %d samples of 1,000", count), "Truth", "averaged", "the true family", "chosen by BIC")
	for _, t := range slices.Concat(tuningTruths(), reportedTruths()) {
		var errors []float64
		for _, family := range []string{"", t.family, "auto"} {
			if t.family != "" {
				errors = append(errors, s.score(count, alone.figures(t), family, func(rng *rand.Rand) []margin.Sample { return alone.observe(t, 1000, rng) }).typicalError[1])
			}
		}
		if errors != nil {
			s.row([]string{t.name}, "%.3f", errors...)
		}
	}
}

// realClaims sets samples of each file in the folder against the whole file's own figures.
func realClaims(s study) {
	if s.claims == "" {
		log.Print("the part claims is left out: it needs -claims FOLDER")
		return
	}
	count := s.samples(100)
	s.heading(fmt.Sprintf("The 99.5%% VaR and TVaR of %d samples of 1,000 claims, over the whole file's", count), append([]string{"File", "Margin"}, scoreColumns...)...)
	for _, path := range must(filepath.Glob(filepath.Join(s.claims, "*.csv*"))) {
		all := must(datafile.Read(context.Background(), path, datafile.Options{OneColumn: true})).Amounts()[0].Values
		slices.Sort(all)
		v, beyond := stat.Quantile(capitalLevel, stat.Empirical, all, nil), 0.0
		for _, x := range all {
			beyond += max(x-v, 0) / float64(len(all))
		}
		for _, family := range []string{margin.Averaged, "auto"} {
			if name, _, _ := strings.Cut(filepath.Base(path), "."); s.wants([]string{name, family}) {
				s.row([]string{name, family}, "%.2f", s.score(count, [2]float64{v, v + beyond/(1-capitalLevel)}, family, func(rng *rand.Rand) []margin.Sample {
					values := make([]float64, 1000)
					for k, i := range rng.Perm(len(all))[:len(values)] {
						values[k] = all[i]
					}
					return []margin.Sample{{Values: values}}
				}).cells()...)
			}
		}
	}
}
