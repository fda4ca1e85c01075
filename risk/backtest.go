package risk

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/internal/base/digits"
	"github.com/fitcop/fitcop/internal/fit/verdict"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
)

// backtestLevel is the chance, on each side and at each level, that a true model is warned
// of. A fitted one is nearer to its data than that.
const backtestLevel = 0.005

// backtest warns if the number of the data's sums beyond a VaR contradicts it. Censoring
// explains too few, and truncation any number.
func backtest(r *Result, data []margin.Sample) []string {
	if len(r.Sums) == 0 || truncated(data) {
		return nil
	}
	censored := slices.ContainsFunc(data, func(s margin.Sample) bool { return slices.Contains(s.Censored, true) })
	for _, l := range r.Levels {
		counts := distuv.Binomial{N: float64(len(r.Sums)), P: 1 - l.Level}
		// Sums may lie on the VaR, as zeros do, and then count on neither side.
		below, _ := slices.BinarySearch(r.Sums, l.VaR.Value)
		beyond, reaching, side := r.Beyond(l.VaR.Value), len(r.Sums)-below, ""
		if counts.Survival(float64(beyond-1)) < backtestLevel {
			side = "low"
		} else if !censored && counts.CDF(float64(reaching)) < backtestLevel {
			side = "high"
		}
		if side != "" {
			return []string{fmt.Sprintf("the data contradicts the %s VaR, which looks too %s: %d of its %d sums lie beyond it, where %.1f are expected",
				digits.Percent(l.Level), side, beyond, len(r.Sums), counts.Mean())}
		}
	}
	return nil
}

func truncated(data []margin.Sample) bool {
	return slices.ContainsFunc(data, func(s margin.Sample) bool { return s.Entry != nil })
}

// fewRows is the size below which the choice of families errs so often that the intervals,
// which assume them, cover far too seldom. bench/study's part capital shows it.
const fewRows = 100

// doubts warns of what undermines all figures of a fit, for readers who skip the summary.
func doubts(fit *joint.Result) (warnings []string) {
	var rejected []string
	if verdict.Of(fit.Tests) == verdict.Rejected {
		rejected = append(rejected, "the copula")
	}
	for _, c := range fit.Columns {
		if c.Rejected() {
			rejected = append(rejected, "the margin of "+c.Name)
		}
	}
	if rejected != nil {
		warnings = append(warnings, "the figures rest on a rejected model: the tests reject "+list(rejected))
	}
	if data := fit.Data(); len(data) > 0 && len(data[0].Values) < fewRows {
		warnings = append(warnings, fmt.Sprintf("%d rows cannot tell a light tail from a heavy one: the intervals assume the chosen families, "+
			"and are often too low; go by the span of the other models", len(data[0].Values)))
	}
	return warnings
}
