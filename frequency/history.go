package frequency

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fitcop/fitcop/internal/base/message"
)

// Options say how the claims were observed. The zero value takes everything from the dates.
type Options struct {
	// Family is Poisson or NegBin. The default is the one with the lower BIC.
	Family string
	// Years are the calendar years that were observed in full, as "1980-1990" or "1990". By
	// default the observation runs from the first date to the last, and on to either end of the
	// year where chance or the season explains the gap.
	Years string
	// Trend is the yearly rate at which History.Index raises amounts: 0.03 for 3%.
	Trend float64
	// Amounts is nil, or has each claim's amount before indexing, in the order of the dates. They serve
	// only to warn of a trend or a moving threshold. Those that are NaN or not positive are passed over.
	Amounts []float64
	// Dropped are the dates of further claims, whose rows were left out. They count as the others do.
	Dropped []time.Time
}

// The calendar's years that have four digits.
const firstYear, lastYear = 1000, 9999

// Check returns the error that Fit would for the options alone.
func (o Options) Check() error {
	switch {
	case o.Family != "" && o.Family != Poisson && o.Family != NegBin:
		return message.New("%v cannot be fitted to dates: give %s or %s, without parameters", message.Count.Is(o.Family), Poisson, NegBin)
	case !(math.Abs(o.Trend) < 1):
		return message.New("%v is a yearly rate between -1 and 1, such as 0.03 for 3%%, not %g", message.Trend, o.Trend)
	}
	_, _, err := o.years()
	return err
}

// years returns zeros if none are given.
func (o Options) years() (first, last int, err error) {
	if o.Years == "" {
		return 0, 0, nil
	}
	from, to, isRange := strings.Cut(strings.NewReplacer("–", "-", ":", "-", " ", "").Replace(o.Years), "-")
	if !isRange {
		to = from
	}
	first, errFirst := strconv.Atoi(from)
	last, errLast := strconv.Atoi(to)
	if errFirst != nil || errLast != nil || first < firstYear || last < first || last > lastYear {
		return 0, 0, message.New("%v takes the first year and the last, as in 1980-1990, not %.30q", message.Years, o.Years)
	}
	return first, last, nil
}

// A History is a count that was fitted to the dates of claims.
type History struct {
	// Count is the law of a whole year.
	Count  *Count
	LogLik float64
	// Years are the calendar years that were observed, ascending, with or without a claim.
	// Exposure is the part of each that was, and Counts are their claims.
	Years    []int
	Exposure []float64
	Counts   []int
	// YearOf has for each claim, in the order of the dates, its index in Years.
	YearOf []int
	// Dispersion estimates the counts' variance over their mean, and tests by Pearson's χ² that it is
	// no more than Poisson's 1. It is nil for a single year.
	Dispersion *Test
	// Trend estimates the counts' yearly growth, 0.03 for 3%, and tests that there is none by the
	// F test of a quasi-Poisson regression. It is nil for fewer than three years.
	Trend    *Test
	Warnings []string

	posterior posterior
	factors   []float64 // that index each claim
}

// A Test is an estimate, with the p-value of the hypothesis that the fit assumes.
type Test struct{ Estimate, P float64 }

// Fit fits the number of claims in a calendar year, by maximum likelihood. Each date is one
// claim, on the day that it shows in its own time zone. Dates that all fall on the same day of
// their month, quarter, half-year or year stand for those whole periods.
//
// A part e of a year has the count poisson(e·mean) or negbin(e·mean, e·size), so that
// independent parts add up to the law of the whole year.
func Fit(ctx context.Context, dates []time.Time, opts Options) (*History, error) {
	switch {
	case ctx == nil:
		return nil, errors.New("the context is nil: pass context.Background()")
	case len(dates) == 0:
		return nil, errors.New("there are no dates to fit a count to")
	case opts.Amounts != nil && len(opts.Amounts) != len(dates):
		return nil, fmt.Errorf("there are %d amounts for %d dates: give one for each", len(opts.Amounts), len(dates))
	}
	if err := cmp.Or(ctx.Err(), opts.Check()); err != nil {
		return nil, err
	}
	seen, err := observe(slices.Concat(dates, opts.Dropped), opts)
	if err != nil {
		return nil, err
	}
	h := &History{Exposure: seen.exposure(), YearOf: make([]int, len(dates))}
	h.Counts = make([]int, len(h.Exposure))
	for y := range h.Exposure {
		h.Years = append(h.Years, seen.firstYear+y)
	}
	for i, claim := range seen.claims {
		if h.Counts[int(claim)]++; i < len(dates) {
			h.YearOf[i] = int(claim)
		}
	}
	if h.factors, err = indexFactors(seen.claims[:len(dates)], len(h.Years), opts.Trend); err != nil {
		return nil, err
	}
	r := h.record()
	h.Count, h.LogLik = r.fit(opts.Family)
	h.posterior, h.Dispersion, h.Trend = r.posterior(opts.Family), r.dispersion(), r.trend()
	h.Warnings = message.WordingOf(ctx).All(slices.DeleteFunc(h.warnings(seen, opts), message.Message.IsZero))
	return h, nil
}

func (h *History) record() record { return record{h.Counts, h.Exposure} }

// Draw returns a count that the history allows, for two independent uniform variates strictly
// between 0 and 1. The mean rises with the first. The second gives the size, and chooses the
// family unless that was named. A History that Fit did not make always gives its Count.
func (h *History) Draw(u, v float64) *Count {
	if h.posterior.weights == nil || !(u > 0 && u < 1 && v > 0 && v < 1) {
		return h.Count
	}
	return h.posterior.draw(u, v)
}
