package diagnostics

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/digits"
	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/risk"
)

// Exceedance returns P(S > s) on logarithmic axes, with its band and the data's own sums.
func Exceedance(r *risk.Result) chart.Picture {
	model := chart.Series{Name: "model", Role: chart.ModelLine}
	band := chart.Series{Name: "95% interval", Role: chart.Envelope}
	least, most := chart.Series{Name: "other models", Role: chart.Reference}, chart.Series{Name: "other models", Role: chart.Reference}
	order := make([]int, len(r.Amounts))
	for k := range order {
		order[k] = k
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(r.Amounts[a], r.Amounts[b]) })
	for _, k := range order {
		f, x := r.Exceedance[k], math.Log(r.Amounts[k])
		if !(f.Value > 0 && r.Amounts[k] > 0) {
			continue
		}
		// A range may reach 0, which has no place on the axis.
		place := func(chance float64) float64 { return math.Log(max(chance, f.Value/widestBand)) }
		model.X, model.Y = append(model.X, x), append(model.Y, place(f.Value))
		if f.Interval != nil {
			band.X, band.Y, band.Upper = append(band.X, x), append(band.Y, place(f.Interval.Lower)), append(band.Upper, place(f.Interval.Upper))
		}
		if f.Span != nil && slices.ContainsFunc(r.Exceedance, func(f risk.Figure) bool { return f.Span.Lower != f.Span.Upper }) {
			least.X, least.Y = append(least.X, x), append(least.Y, place(f.Span.Lower))
			most.X, most.Y = append(most.X, x), append(most.Y, place(f.Span.Upper))
		}
	}
	if len(model.X) == 0 {
		return remarkOnly("The sum is hardly ever above 0, so there is no curve.")
	}
	panel := chart.Panel{X: chart.Axis{Label: "The sum s", Scale: chart.Log}, Y: chart.Axis{Label: "Chance that the sum exceeds s", Scale: chart.Log}}
	panel.Series = slices.DeleteFunc(slices.Concat([]chart.Series{observedSums(r, model.X[0]), model, band, least, most}, varMarks(r, slices.Min(model.Y))),
		func(s chart.Series) bool { return len(s.X) == 0 })
	return chart.Picture{Panels: []chart.Panel{panel}}
}

// widestBand is how far below the curve a band is drawn.
const widestBand = 30

func remarkOnly(remark string) chart.Picture {
	hidden := chart.Axis{Scale: chart.Hidden}
	return chart.Picture{Panels: []chart.Panel{{X: hidden, Y: hidden, Series: []chart.Series{{Role: chart.Text, X: []float64{0}, Y: []float64{0}, Labels: []string{remark}}}}}}
}

func observedSums(r *risk.Result, logFrom float64) chart.Series {
	data, n := chart.Series{Name: "the data's sums", Role: chart.DataPoints}, len(r.Sums)
	shown := r.Sums[n-r.Beyond(math.Exp(logFrom)):]
	for _, i := range positions(len(shown)) {
		data.X, data.Y = append(data.X, math.Log(shown[i])), append(data.Y, math.Log(float64(len(shown)-i)/float64(n+1)))
	}
	return data
}

// varMarks returns a line down from the curve at the highest level's VaR.
func varMarks(r *risk.Result, bottom float64) []chart.Series {
	if len(r.Levels) == 0 || r.Highest().VaR.Value <= 0 {
		return nil
	}
	top := r.Highest()
	x, y := math.Log(top.VaR.Value), math.Log1p(-top.Level)
	return []chart.Series{{
		Name: fmt.Sprintf("%s VaR: %v", digits.Percent(top.Level), top.VaR), Role: chart.Bound, X: []float64{x, x}, Y: []float64{y, min(bottom, y-1)},
	}}
}

// mostLines is how many bars are legible.
const mostLines = 20

// Allocation returns each line's share of the TVaR at the highest level.
func Allocation(r *risk.Result) chart.Picture {
	if len(r.Levels) == 0 {
		return remarkOnly("No level was asked for.")
	}
	top := r.Highest()
	if len(top.Euler) == 1 {
		return remarkOnly(fmt.Sprintf("The one line has the whole TVaR, which is %v.", top.TVaR))
	}
	if total := top.TVaR.Value; math.IsInf(total, 0) || total <= 0 {
		return remarkOnly(fmt.Sprintf("The TVaR is %v, so it has no shares.", top.TVaR))
	}
	lines := make([]int, len(top.Euler))
	for j := range lines {
		lines[j] = j
	}
	slices.SortStableFunc(lines, func(a, b int) int { return cmp.Compare(top.Euler[b].Value, top.Euler[a].Value) })
	var picture chart.Picture
	if len(lines) > mostLines {
		picture.Note, lines = fmt.Sprintf("The largest %d of %d lines.", mostLines, len(lines)), lines[:mostLines]
	}
	bars := chart.Series{Role: chart.Bars}
	panel := chart.Panel{
		X: chart.Axis{Label: fmt.Sprintf("Share of the %s TVaR of %v, in per cent", digits.Percent(top.Level), top.TVaR)}, Y: chart.Axis{Scale: chart.Categories},
	}
	for row, j := range lines {
		bars.X, bars.Y = append(bars.X, 100*top.Euler[j].Value/top.TVaR.Value), append(bars.Y, float64(row))
		bars.Labels, panel.Y.Names = append(bars.Labels, top.Euler[j].String()), append(panel.Y.Names, abridged(r.Names[j]))
	}
	panel.Series = []chart.Series{bars}
	picture.Panels = []chart.Panel{panel}
	return picture
}
