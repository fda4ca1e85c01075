package report

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/fitcop/fitcop/internal/fit/verdict"
	"github.com/fitcop/fitcop/margin"
)

// Margins is the document of the command margins.
type Margins struct {
	Schema   int             `json:"schema"`
	Data     Data            `json:"data"`
	Margins  []ColumnMargins `json:"margins"`
	Warnings []string        `json:"warnings"`
	// Replicates is the size of each test's bootstrap.
	Replicates int `json:"replicates"`
	// Fingerprint identifies the data and options of stored results.
	Fingerprint string `json:"fingerprint,omitempty"`
}

// ColumnMargins is the ranking of one column's candidates.
type ColumnMargins struct {
	Column string `json:"column"`
	// N counts the column's values, and Zeros and Censored some of those.
	N        int `json:"n"`
	Zeros    int `json:"zeros"`
	Censored int `json:"censored"`
	// ZeroMass and Tail are those of the best fit.
	ZeroMass Number      `json:"zero_mass"`
	Tail     *MarginTail `json:"tail"`
	// LowestEntry is where the data of a truncated column begins.
	LowestEntry Number `json:"lowest_entry"`
	// Observed is the data's own amounts, by Kaplan and Meier, as far as it has them.
	Observed Amounts `json:"observed"`
	// Fits is best first. It is empty only if Failed, and then Verdict says why.
	Fits []RankedMargin `json:"fits"`
	// Averaged is null unless that margin was fitted. It has no BIC to rank it, so it is
	// among the Fits only if there is no other.
	Averaged *RankedMargin `json:"averaged"`
	Skipped  []Skipped     `json:"skipped"`
	Failed   bool          `json:"failed"`
	Verdict  string        `json:"verdict"`
}

// RankedMargin is a fit with what it says of the amounts that can be recorded.
type RankedMargin struct {
	Margin
	// Recorded is null unless the column is truncated.
	Recorded *Recorded `json:"recorded"`
}

// Recorded is a distribution from the lowest entry upwards.
type Recorded struct {
	// Share is the probability of reaching that entry.
	Share Number `json:"share"`
	Amounts
}

var noAmounts = Amounts{absent, absent, absent}

// NewMargins makes the document.
func NewMargins(data Data, columns []ColumnMargins, replicates int, warnings []string) Margins {
	return Margins{Schema: schema, Data: data, Margins: columns, Warnings: append([]string{}, warnings...), Replicates: replicates}
}

// NewColumnMargins describes a sample's ranking, or else the error that there is in its place.
func NewColumnMargins(s margin.Sample, ranking *margin.Selection, failure error) ColumnMargins {
	c := ColumnMargins{
		Column: s.Name, ZeroMass: absent, LowestEntry: absent, Observed: noAmounts,
		Fits: []RankedMargin{}, Skipped: []Skipped{},
	}
	c.observe(s)
	if failure != nil {
		c.Failed, c.Verdict = true, failure.Error()
		return c
	}
	for _, r := range ranking.Fits {
		fit := RankedMargin{Margin: NewMargin(r)}
		if entry := float64(c.LowestEntry); c.LowestEntry.exists() {
			fit.Recorded = &Recorded{Number(probabilityFrom(r.Margin, entry)), amountsFrom(r.Margin, entry)}
		}
		if fit.averaged() {
			c.Averaged = &fit
		}
		if !fit.averaged() || len(ranking.Fits) == 1 {
			c.Fits = append(c.Fits, fit)
		}
	}
	for _, skipped := range ranking.Skipped {
		c.Skipped = append(c.Skipped, Skipped(skipped))
	}
	c.ZeroMass, c.Tail, c.Verdict = c.Fits[0].ZeroMass, c.Fits[0].Tail, ranking.Verdict()
	return c
}

// observe counts the sample's values, and finds its own amounts.
func (c *ColumnMargins) observe(s margin.Sample) {
	largestExact, largestCensored := math.Inf(-1), math.Inf(-1)
	for i, x := range s.Values {
		switch {
		case math.IsNaN(x):
			continue
		case s.Censored != nil && s.Censored[i]:
			c.Censored, largestCensored = c.Censored+1, max(largestCensored, x)
		default:
			if largestExact = max(largestExact, x); x == 0 {
				c.Zeros++
			}
		}
		if c.N++; s.Entry != nil && (c.N == 1 || Number(s.Entry[i]) < c.LowestEntry) {
			c.LowestEntry = Number(s.Entry[i])
		}
	}
	own, err := margin.Empirical(s)
	if err != nil {
		return
	}
	c.Observed = amountsFrom(own, math.Inf(-1))
	if largestCensored < largestExact {
		return
	}
	// Some mass lies beyond the data, and nothing says how far.
	c.Observed.Mean = absent
	for _, quantile := range []*Number{&c.Observed.Q99, &c.Observed.Q995} {
		if float64(*quantile) >= largestExact {
			*quantile = absent
		}
	}
}

// shown returns the amounts that can be set beside the data's own.
func (m RankedMargin) shown() Amounts {
	if m.Recorded != nil {
		return m.Recorded.Amounts
	}
	return m.Amounts
}

// beside returns the averaged margin if it stands beside the ranking, and not in it.
func (c ColumnMargins) beside() *RankedMargin {
	if c.Failed || c.Fits[0].averaged() {
		return nil
	}
	return c.Averaged
}

func (a Amounts) record() []string { return []string{a.Mean.exact(), a.Q99.exact(), a.Q995.exact()} }

// mostMarginParams is the number of parameters of gb2, the largest family.
const mostMarginParams = 4

func (m Margins) records() [][]string {
	header := []string{"column", "n", "rank", "family"}
	for i := range mostMarginParams {
		k := strconv.Itoa(i + 1)
		header = append(header, "name"+k, "param"+k, "se"+k)
	}
	header = append(header, "loglik", "aic", "bic", "boundary", "p", "zero_mass", "mean", "q99", "q995", "threshold", "exceedances", "xi", "beta",
		"lowest_entry", "recorded_share", "recorded_mean", "recorded_q99", "recorded_q995",
		"observed_mean", "observed_q99", "observed_q995", "averaged_mean", "averaged_q99", "averaged_q995", "averaged_tails")
	records := [][]string{header}
	for _, c := range m.Margins {
		start := []string{inert(c.Column), strconv.Itoa(c.N)}
		if c.Failed {
			records = append(records, slices.Concat(start, make([]string, len(header)-len(start))))
		}
		averaged := cmp.Or(c.Averaged, &RankedMargin{Margin: Margin{Amounts: noAmounts}})
		end := slices.Concat(c.Observed.record(), averaged.shown().record(), []string{averaged.tailsCell()})
		for i, fit := range c.Fits {
			r := cmp.Or(fit.Recorded, &Recorded{absent, noAmounts})
			recorded := append([]string{c.LowestEntry.exact(), r.Share.exact()}, r.record()...)
			records = append(records, slices.Concat(start, []string{strconv.Itoa(i + 1)}, fit.record(), recorded, end))
		}
	}
	return records
}

func (m Margin) record() []string {
	params := make([]string, 3*mostMarginParams)
	for i, p := range m.Params {
		copy(params[3*i:], []string{m.ParamNames[i], p.exact(), m.SE[i].exact()})
	}
	tail := make([]string, 4)
	if t := m.Tail; t != nil {
		tail = []string{t.Threshold.exact(), strconv.Itoa(t.Exceedances), t.Xi.exact(), t.Beta.exact()}
	}
	return slices.Concat([]string{m.Family}, params, []string{
		m.LogLik.exact(), m.AIC.exact(), m.BIC.exact(), strconv.FormatBool(m.Boundary), m.P.exact(),
		m.ZeroMass.exact(), m.Mean.exact(), m.Q99.exact(), m.Q995.exact(),
	}, tail)
}

var _ digested = Margins{}

func (m Margins) digest() digest {
	d := digest{
		title: "Margins",
		note: "The lead is the best family's margin over the next in BIC, and p is its bootstrap test. The mean and the quantile of a truncated " +
			"column are those from its lowest entry upwards. For capital, go by the averaged margin's quantile. " +
			"Even if every family is right, about one column in twenty is rejected.",
	}
	for _, c := range m.Margins {
		var best, params, mean, quantile, averaged, next, lead, p, remark string
		status := verdict.Status("failed")
		if !c.Failed {
			fit := c.Fits[0]
			best, params, mean, quantile = fit.name(), fit.paramsText(), fit.shown().Mean.amount(), fit.shown().Q995.amount()
			p, status, remark = fit.pText(), fit.status(m.Replicates), fit.remark()
		}
		if len(c.Fits) > 1 {
			next, lead = c.Fits[1].Family, (c.Fits[1].BIC-c.Fits[0].BIC).format('f', 1)
		}
		if c.Averaged != nil {
			averaged = c.Averaged.shown().Q995.amount()
		}
		n, flagged := strconv.Itoa(c.N), c.Failed || status == verdict.Rejected
		d.lines = append(d.lines, []cell{
			{Heading: "column", Value: c.Column, Left: true}, {Heading: "n", Value: n},
			{Heading: "best", Value: best, Left: true}, {Heading: "parameters", Value: params, Left: true},
			{Heading: "mean", Value: mean}, {Heading: "99.5%", Value: quantile}, {Heading: "averaged", Value: averaged},
			{Heading: "next", Value: next, Left: true}, {Heading: "lead", Value: lead}, {Heading: "p", Value: p},
			{Heading: verdictHeading, Value: string(status), Left: true}, {Value: remark, Left: true},
		})
		d.pageLines = append(d.pageLines, []cell{
			{Heading: "Column", Value: c.Column, Left: true}, {Heading: "Best margin", Value: best, Left: true, Aside: remark},
			{Heading: "At 5%", Value: string(status), Left: true, Flagged: flagged}, {Heading: "p", Value: p}, {Heading: "Values", Value: n},
			{Heading: "Mean", Value: mean}, {Heading: "99.5%", Value: quantile}, {Heading: "Averaged 99.5%", Value: averaged},
			{Heading: "Next", Value: next, Left: true}, {Heading: "Lead", Value: lead},
		})
	}
	return d
}

// Failure returns an error that names the first column without a fit, if there is one.
func (m Margins) Failure() error {
	failed := slices.DeleteFunc(slices.Clone(m.Margins), func(c ColumnMargins) bool { return !c.Failed })
	if len(failed) == 0 {
		return nil
	}
	if len(m.Margins) == 1 {
		return errors.New(failed[0].Verdict)
	}
	return fmt.Errorf("no fit for %d of %d columns: %s", len(failed), len(m.Margins), failed[0].Verdict)
}
