package main

import (
	"context"
	"fmt"
	"math"
	"strconv"

	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/margin"
)

// A claim is an amount as it is recorded.
type claim struct {
	value, entry float64
	censored     bool
}

// A bookkeeping turns a true amount into a claim, which is lost if it is below its entry.
type bookkeeping struct {
	name   string
	record func(x float64, chance *random.Stream) claim
}

func toUnit(x, unit float64) float64 { return unit * math.Round(x/unit) }

// toDigits rounds to significant digits.
func toDigits(x, digits float64) float64 {
	return toUnit(x, math.Pow(10, math.Floor(math.Log10(x))+1-digits))
}

// heapedAmount rounds as adjusters do: 30% of amounts to one digit, 20% to half of
// that step, and the rest to a whole number.
func heapedAmount(x float64, chance *random.Stream) float64 {
	switch u := chance.Uniform(); {
	case u < 0.3:
		return toDigits(x, 1)
	case u < 0.5:
		return toDigits(2*x, 1) / 2
	}
	return math.Round(x)
}

// looselyHeaped rounds half of the amounts to the largest of 1, 5, 10, 50, … that is below
// a random 5% to 50% of them. The habits then drift with the amount, which the test's
// own model of rounding does not allow for.
func looselyHeaped(x float64, chance *random.Stream) float64 {
	if chance.Uniform() < 0.5 {
		return math.Round(x)
	}
	most := x / 2 * math.Pow(10, -chance.Uniform())
	unit := math.Pow(10, math.Floor(math.Log10(most)))
	if 5*unit < most {
		unit *= 5
	}
	return toUnit(x, unit)
}

func oneOf(chance *random.Stream, values ...float64) float64 {
	return values[int(chance.Uniform()*float64(len(values)))]
}

// underPolicy applies one of three deductibles and one of four limits.
func underPolicy(x, written float64, chance *random.Stream) claim {
	entry, limit := oneOf(chance, 0, 1000, 5000), oneOf(chance, 25e3, 1e5, 5e5, math.Inf(1))
	if x < entry {
		return claim{value: x, entry: entry}
	}
	return claim{min(written, limit), entry, x > limit}
}

var (
	exactBooks  = bookkeeping{"exact", func(x float64, _ *random.Stream) claim { return claim{x, math.Inf(-1), false} }}
	heapedBooks = bookkeeping{"half heaped", func(x float64, c *random.Stream) claim { return claim{value: heapedAmount(x, c)} }}
	looseBooks  = bookkeeping{"loosely heaped", func(x float64, c *random.Stream) claim { return claim{value: looselyHeaped(x, c)} }}
	unitBooks   = bookkeeping{"all to 1,000", func(x float64, _ *random.Stream) claim { return claim{value: toUnit(x, 1000)} }}
	digitBooks  = bookkeeping{"all to one digit", func(x float64, _ *random.Stream) claim { return claim{value: toDigits(x, 1)} }}
	floorBooks  = bookkeeping{"minimum 5,000", func(x float64, _ *random.Stream) claim { return claim{value: max(x, 5000)} }}
	raisedBooks = bookkeeping{"that, half heaped", func(x float64, c *random.Stream) claim { return claim{value: max(heapedAmount(x, c), 5000)} }}
	coarseBooks = bookkeeping{"to 5,000, at least that", func(x float64, _ *random.Stream) claim { return claim{value: max(toUnit(x, 5000), 5000)} }}
	policyBooks = bookkeeping{"deductibles, limits", func(x float64, c *random.Stream) claim { return underPolicy(x, x, c) }}
	messyBooks  = bookkeeping{"those, half heaped", func(x float64, c *random.Stream) claim { return underPolicy(x, heapedAmount(x, c), c) }}
	roundBooks  = bookkeeping{"those, to 1,000", func(x float64, c *random.Stream) claim { return underPolicy(x, toUnit(x, 1000), c) }}
	lifeBooks   = bookkeeping{"five years from entry", func(x float64, c *random.Stream) claim {
		entry := 60 + 20*c.Uniform()
		return claim{min(x, entry+5), entry, x > entry+5}
	}}
)

func (b bookkeeping) sample(truth *margin.Margin, n int, seed uint64) margin.Sample {
	var s margin.Sample
	for chance := random.New(seed, random.Sampling, 0); len(s.Values) < n; {
		if c := b.record(must(truth.Quantile(chance.Uniform())), chance); c.value >= c.entry {
			if c.entry == 0 {
				c.entry = math.Inf(-1)
			}
			s.Values, s.Entry, s.Censored = append(s.Values, c.value), append(s.Entry, c.entry), append(s.Censored, c.censored)
		}
	}
	return s
}

// marginRejections returns how often the test rejects the spec, under each bookkeeping.
func (s study) marginRejections(truth *margin.Margin, spec margin.Spec, n, count int, books ...bookkeeping) []float64 {
	return s.means(count, func(seed uint64) []float64 {
		var rejected []float64
		for _, b := range books {
			opts := margin.Options{Specs: []margin.Spec{spec}, Test: 1, Replicates: replicates, Seed: seed, Workers: 1}
			fit := must(margin.Select(context.Background(), b.sample(truth, n, seed), opts)).Fits[0]
			if !fit.Tested {
				must(0, fmt.Errorf("%v, %s: %q", truth, b.name, fit.Warnings))
			}
			rejected = append(rejected, indicator(fit.Rejected()))
		}
		return rejected
	})
}

// marginWins returns how often the truth's family is best by BIC, under each bookkeeping.
func (s study) marginWins(truth *margin.Margin, n, count int, books ...bookkeeping) []float64 {
	return s.means(count, func(seed uint64) []float64 {
		var won []float64
		for _, b := range books {
			best := must(margin.Select(context.Background(), b.sample(truth, n, seed), margin.Options{Workers: 1})).Fits[0]
			won = append(won, indicator(best.Margin.Family() == truth.Family()))
		}
		return won
	})
}

func margins(s study) {
	type trial struct {
		name       string
		truth      *margin.Margin
		spec       margin.Spec
		n, samples int
	}
	heading := func(title string, books []bookkeeping, columns ...string) {
		for _, b := range books {
			columns = append(columns, b.name)
		}
		s.heading(title, columns...)
	}
	table := func(title string, books []bookkeeping, trials ...trial) {
		heading(fmt.Sprintf("%s (%d replicates)", title, replicates), books, "Truth", "Tested", "n", "Samples")
		for _, t := range trials {
			tested, count := t.spec.Family, s.samples(t.samples)
			if t.spec.Tail {
				tested += " and tail"
			}
			if labels := []string{t.name, tested, strconv.Itoa(t.n), strconv.Itoa(count)}; s.wants(labels) {
				s.row(labels, "%.3f", s.marginRejections(t.truth, t.spec, t.n, count, books...)...)
			}
		}
	}
	against := func(truth *margin.Margin, family string, n, samples int) trial {
		return trial{truth.String(), truth, margin.Spec{Family: family}, n, samples}
	}
	own := func(truth *margin.Margin, n, samples int) trial { return against(truth, truth.Family(), n, samples) }

	lognormal, lomax := must(margin.New("lognormal", 9.4, 1.6)), must(margin.New("lomax", 2, 20000))
	gamma, burr := must(margin.New("gamma", 3, 5000)), must(margin.New("burr", 0.8, 1.8, 10000))
	threshold := 65000.0
	spliced := must(lognormal.WithTail(margin.Tail{Threshold: threshold, Weight: 0.15, Xi: 0.5, Beta: 70000}))
	// Only the top 2% of this law is not lognormal.
	top := must(lognormal.UpperQuantile(0.02))
	heavier := must(lognormal.WithTail(margin.Tail{Threshold: top, Weight: 0.02, Xi: 1, Beta: 2 * top}))
	books := []bookkeeping{exactBooks, heapedBooks, looseBooks, unitBooks, digitBooks, floorBooks, raisedBooks, coarseBooks, policyBooks, messyBooks, roundBooks}

	table("Size of the margins' test", books,
		own(lognormal, 100, 400), own(lognormal, 1500, 400), own(lomax, 1500, 400), own(gamma, 1500, 400), own(burr, 1500, 200),
		trial{"lognormal and tail", spliced, margin.Spec{Family: "lognormal", Tail: true, Threshold: &threshold}, 1500, 200},
		own(lognormal, 20000, 100))
	table("Size on lives, of which about 90% are censored", []bookkeeping{lifeBooks}, own(must(margin.New("gompertz", 86, 10)), 3000, 400))
	table("Power of the margins' test", books,
		against(lognormal, "loglogistic", 1500, 100), against(lognormal, "weibull", 300, 100), against(lomax, "lognormal", 1500, 100),
		against(gamma, "lognormal", 300, 100), against(burr, "lognormal", 300, 100),
		trial{"lognormal, but xi = 1 in the top 2%", heavier, margin.Spec{Family: "lognormal"}, 1500, 100})

	const n = 1500
	heading("How often the true family is best by BIC", books, "Truth", "n", "Samples")
	for _, truth := range []*margin.Margin{lognormal, lomax, gamma, burr} {
		count := s.samples(100)
		if labels := []string{truth.String(), strconv.Itoa(n), strconv.Itoa(count)}; s.wants(labels) {
			s.row(labels, "%.2f", s.marginWins(truth, n, count, books...)...)
		}
	}
}
