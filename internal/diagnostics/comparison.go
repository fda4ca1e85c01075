package diagnostics

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/fitcop/fitcop/internal/chart"
	"github.com/fitcop/fitcop/internal/verdict"
	"github.com/fitcop/fitcop/selection"
)

// Comparison returns how far each candidate's score lies above the best, with
// the outcome of its test. Without a criterion it compares Kendall distances.
func Comparison(ctx context.Context, in Input) (chart.Picture, error) {
	const maxBars = 20
	var picture chart.Picture
	if len(in.Models) > maxBars {
		picture.Note = fmt.Sprintf("The best %d of %d candidates.", maxBars, len(in.Models))
	}
	bars := []chart.Series{{Name: "not rejected at 5%"}, {Name: "rejected at 5%"}, {Name: "not tested"}}
	panel := chart.Panel{X: chart.Axis{Label: in.scoreLabel()}, Y: chart.Axis{Scale: chart.Categories}}
	for rank, m := range in.Models {
		if rank >= maxBars && !isNonparametric(m.Copula) {
			continue
		}
		length, text := in.bar(m)
		outcome := 2
		switch standing := verdict.Of(m.Tests); standing {
		case verdict.NotRejected:
			outcome, text = 0, fmt.Sprintf("%s (p = %.2g)", text, m.Tests.Combined.P)
		case verdict.Rejected:
			outcome, text = 1, fmt.Sprintf("%s (p = %.2g)", text, m.Tests.Combined.P)
		case verdict.Undecided:
			text, bars[outcome].Name = fmt.Sprintf("%s (%s)", text, standing), "no verdict"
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
		panel.Y.Names = append(panel.Y.Names, label(m.Copula))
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
	length = m.Score - in.Models[0].Score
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
