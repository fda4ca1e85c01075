package risk

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/base/digits"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/fit/verdict"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
)

const (
	// backtestLevel is the chance, on each side and at each level, that a true model is warned
	// of. A fitted one is nearer to its data than that.
	backtestLevel = 0.005
	// backtestErrors is as many standard errors of a mean, and more for the skewness of claims.
	backtestErrors = 3
	// unrecorded is the share of a margin below the entry points up to which the data is a sample of it.
	unrecorded = 0.01
)

// ofRecordedRows reports whether the model is of the rows that were recorded, as it is without truncation.
func ofRecordedRows(fit *joint.Result) bool {
	for j, s := range fit.Data() {
		m := fit.Columns[j].Margin
		if slices.ContainsFunc(slices.Compact(slices.Clone(s.Entry)), func(entry float64) bool { return m.CDF(entry-1e-9*math.Abs(entry)) > unrecorded }) {
			return false
		}
	}
	return true
}

// disagreements warns where the data's own figures contradict the model's. Censoring explains
// data that is too low, and truncation any gap.
func (b *book) disagreements(r *Result, fit *joint.Result) (warnings []string) {
	if len(r.Sums) == 0 || !ofRecordedRows(fit) {
		return nil
	}
	censored := len(b.censoredLines(fit.Data())) > 0
	warnings = backtest(r, censored)
	compare := func(name string, f Figure, paid []float64) {
		mean, sd := stat.MeanStdDev(paid, nil)
		hits := len(slices.DeleteFunc(slices.Clone(paid), func(x float64) bool { return x == 0 }))
		if hits >= fewBeyond && !math.IsInf(f.Value, 0) && (mean > f.Value || !censored) && !f.allows(mean) &&
			math.Abs(mean-f.Value) > backtestErrors*sd/math.Sqrt(float64(len(paid))) {
			warnings = append(warnings, fmt.Sprintf("the model and the data disagree on %s: the model has %v, and the data %s; check the margins before you use it",
				name, f, digits.Format(mean, f.precision())))
		}
	}
	compare("the mean", r.Mean, r.Sums)
	for _, layer := range r.Layers {
		compare("the price of "+layer.String(), layer.Price, r.paid(layer.Layer))
	}
	if top := r.Highest(); top.OfSum != nil {
		for _, m := range []struct {
			name       string
			model, own Figure
		}{{"VaR", top.VaR, top.OfSum.VaR}, {"TVaR", top.TVaR, top.OfSum.TVaR}} {
			if own := m.own; own.Interval != nil && !own.allows(m.model.Value) {
				return append(warnings, fmt.Sprintf("the model and the data disagree on the %s %s: the model has %v, but the data's sums, fitted as one column, have %v (%s); "+
					"that needs no copula and no family, so prefer it for the total", digits.Percent(top.Level), m.name, m.model, own, own.between(own.Interval)))
			}
		}
	}
	return warnings
}

// allows reports whether the figure has an interval, and that holds x but for rounding.
func (f Figure) allows(x float64) bool {
	slack := 1e-6 * math.Abs(f.Value)
	return f.Interval != nil && x >= f.Interval.Lower-slack && x <= f.Interval.Upper+slack
}

// backtest warns if the number of the data's sums beyond a VaR contradicts it.
func backtest(r *Result, censored bool) []string {
	for _, l := range r.Levels {
		counts := distuv.Binomial{N: float64(len(r.Sums)), P: 1 - l.Level}
		// Sums may lie on the VaR, as zeros and heaps do, and then count on neither side.
		near := func(side float64) float64 { return l.VaR.Value + side*r.heapReach(l.VaR.Value) }
		below, _ := slices.BinarySearch(r.Sums, near(-1))
		beyond, reaching, side := r.Beyond(near(1)), len(r.Sums)-below, ""
		if counts.Survival(float64(beyond-1)) < backtestLevel {
			side = "low"
		} else if !censored && counts.CDF(float64(reaching)) < backtestLevel {
			side = "high"
		}
		if side != "" {
			return []string{fmt.Sprintf("the data contradicts the %s VaR, which looks too %s: %d of its %d sums lie beyond it, where %.1f are expected",
				digits.Percent(l.Level), side, r.Beyond(l.VaR.Value), len(r.Sums), counts.Mean())}
		}
	}
	return nil
}

// heapReach returns the distance from an amount to the nearest of the data's sums, if the sums
// lie on both sides of it, or else what rounding may hide. Rounded sums cannot place it better.
func (r *Result) heapReach(amount float64) float64 {
	reach := 1e-9 * math.Abs(amount)
	if at, _ := slices.BinarySearch(r.Sums, amount); at > 0 && at < len(r.Sums) {
		reach += min(amount-r.Sums[at-1], r.Sums[at]-amount)
	}
	return reach
}

// whollyEmpirical returns the name of a column whose margin has no tail beyond its values, or "".
func whollyEmpirical(fit *joint.Result) string {
	for _, c := range fit.Columns {
		if _, spliced := c.Margin.Tail(); c.Margin.Family() == "empirical" && !spliced {
			return c.Name
		}
	}
	return ""
}

// fewRows is the size below which the choice among families errs so often that the intervals
// cover far too seldom. bench/study's part capital shows it.
const fewRows = 100

// doubts warns of what undermines all figures of a fit, or their intervals.
func (b *book) doubts(ctx context.Context, r *Result, fit *joint.Result) (warnings []string) {
	warn := func(format string, args ...any) { warnings = append(warnings, message.New(format, args...).For(ctx)) }
	var rejected, open, empirical []string
	if verdict.Of(fit.Tests) == verdict.Rejected {
		rejected = append(rejected, "the copula")
	}
	families := false
	for j, c := range fit.Columns {
		if c.Rejected() {
			rejected = append(rejected, "the margin of "+c.Name)
		}
		if i := r.Means[j].Interval; i != nil && math.IsInf(i.Upper, 1) {
			open = append(open, b.Names[j])
		}
		if c.Margin.Family() == "empirical" {
			empirical = append(empirical, b.Names[j])
		}
		families = families || c.Margin.Family() != margin.Averaged
	}
	if rejected != nil {
		warn("the figures rest on a rejected model: the tests reject %s", message.List(rejected))
	}
	if data := fit.Data(); families && len(data) > 0 && len(data[0].Values) < fewRows {
		warn("%d rows cannot tell a light tail from a heavy one: the intervals assume the families, and are often too low", len(data[0].Values))
	}
	if open != nil {
		warn("the data does not rule out an infinite mean for %s, so the intervals of the mean and the TVaR have no upper end; "+
			"the VaR's has one, and %v puts a limit on a line", message.List(open), message.Covers)
	}
	switch d := fit.Dependence; {
	case whollyEmpirical(fit) != "":
		warn("there are no intervals, because the margin of %s is empirical and has no parameters; a Pareto tail gives it some", whollyEmpirical(fit))
	case fit.Draws() == 0:
		warn("there are no intervals: either no parameter was estimated, or %v is below 10", message.Replicates)
	case d.Method == estimate.Nonparametric:
		warn("the intervals leave out the error of the nonparametric copula")
	case d.Method != estimate.Fixed && d.Uncertainty == nil && len(kinds.Params(d.Model)) > 0:
		warn("the intervals leave out the error of the copula's parameters, because %v is below 10", message.Replicates)
	}
	if empirical != nil && r.Mean.Interval != nil {
		warn("the intervals leave out the error of the empirical part of %s, and are too narrow where that part matters", message.List(empirical))
	}
	return warnings
}
