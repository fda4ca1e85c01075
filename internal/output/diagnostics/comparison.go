package diagnostics

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/fit/verdict"
	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/selection"
)

// The outcome of a test has one colour and one name in every picture.
const (
	notRejectedStyle, rejectedStyle, noVerdictStyle = 0, 1, 2
	notRejectedKey, rejectedKey                     = "not rejected at 5%", "rejected at 5%"
)

// Comparison returns how far each candidate's score lies above the best, with
// the outcome of its test. Without a criterion it compares Kendall distances.
func Comparison(ctx context.Context, in Input) (chart.Picture, error) {
	const maxBars = 20
	var picture chart.Picture
	bars := []chart.Series{{Name: notRejectedKey}, {Name: rejectedKey}, {Name: "not tested"}}
	panel := chart.Panel{X: chart.Axis{Label: in.scoreLabel()}, Y: chart.Axis{Scale: chart.Categories}}
	for rank, m := range in.Models {
		// Models of another kind are the yardsticks, however badly they do.
		if c, archimedean := ModelOf(m).(kinds.Generated); rank >= maxBars && archimedean && !isNonparametric(c) {
			continue
		}
		length, text := in.bar(m)
		outcome := noVerdictStyle
		switch status := verdict.Of(m.Tests); status {
		case verdict.NotRejected:
			outcome, text = notRejectedStyle, fmt.Sprintf("%s (p = %.2g)", text, m.Tests.Combined.P)
		case verdict.Rejected:
			outcome, text = rejectedStyle, fmt.Sprintf("%s (p = %.2g)", text, m.Tests.Combined.P)
		case verdict.Undecided:
			text, bars[outcome].Name = fmt.Sprintf("%s (%s)", text, status), "no verdict"
		case verdict.Untested:
		}
		if m.SameAs != "" {
			text += ", same as " + m.SameAs
		}
		if length > 50 { // a few poor candidates would hide the gaps among the good ones
			panel.X.Scale, panel.X.Shift = chart.ShiftedLog, 1
		}
		s := &bars[outcome]
		s.Role, s.Style = chart.Bars, outcome
		s.X, s.Y, s.Labels = append(s.X, length), append(s.Y, float64(len(panel.Y.Names))), append(s.Labels, text)
		panel.Y.Names = append(panel.Y.Names, label(ModelOf(m)))
	}
	if drawn := len(panel.Y.Names); drawn < len(in.Models) {
		picture.Note = fmt.Sprintf("The best %d of %d candidates.", maxBars, len(in.Models))
		if drawn > maxBars {
			picture.Note += " Models of other kinds are shown whatever their rank."
		}
	}
	panel.Series = slices.DeleteFunc(bars, func(s chart.Series) bool { return len(s.X) == 0 })
	picture.Panels = []chart.Panel{panel}
	return picture, ctx.Err()
}

func (in Input) scoreLabel() string {
	switch in.Criterion {
	case "":
		return "Kendall distance, n·D"
	case selection.Distance:
		return "Penalised log distance above the best"
	}
	return strings.ToUpper(string(in.Criterion)) + " above the best"
}

// bar returns the length and the label of a model's bar.
func (in Input) bar(m selection.Model) (length float64, text string) {
	best := math.Inf(1) // the first may have no score, as a tree has no Kendall distance
	for _, other := range in.Models {
		if other.Score < best {
			best = other.Score
		}
	}
	length = m.Score - best
	if in.Criterion == "" {
		length = float64(in.Sample.Len()) * m.Distance
	}
	switch {
	case math.IsNaN(length) || math.IsInf(length, 0):
		return 0, "no score"
	case length >= 100:
		return min(length, 1e9), fmt.Sprintf("%.0f", length)
	}
	return max(length, 0), fmt.Sprintf("%.3g", length)
}
