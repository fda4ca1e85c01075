package diagnostics

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/risk"
)

// AnnualExceedance returns the year's total against its return period, gross and net, with its band and the observed years.
func AnnualExceedance(a *risk.Annual) chart.Picture {
	gross := periodPanel(a, a.Observed, func(p risk.Period) risk.Figure { return p.Total })
	if len(gross.Series) == 0 {
		return remarkOnly("The year's total is hardly ever above 0, so there is no curve.")
	}
	picture := chart.Picture{Panels: []chart.Panel{gross}}
	if a.Net != nil {
		net := periodPanel(a, a.ObservedNet, func(p risk.Period) risk.Figure { return *p.Net })
		if picture.Panels[0].Title, net.Title = "Gross", "Net of treaties"; len(net.Series) > 0 {
			curve := gross.Series[slices.IndexFunc(gross.Series, func(s chart.Series) bool { return s.Name == "model" })]
			net.Series = append(net.Series, chart.Series{Name: "gross, for comparison", Role: chart.Reference, X: curve.X, Y: curve.Y})
			picture.Panels, picture.Columns, picture.SharedY, picture.Square = append(picture.Panels, net), 2, true, true
		} else {
			picture.Note = "The net total is hardly ever above 0."
		}
	}
	return picture
}

// periodPanel has no series if the total is never positive.
func periodPanel(a *risk.Annual, observed []float64, total func(risk.Period) risk.Figure) chart.Panel {
	model, band := chart.Series{Name: "model", Role: chart.ModelLine}, chart.Series{Name: "95% interval", Role: chart.Envelope}
	for _, p := range a.Periods {
		f, x := total(p), math.Log(p.Years)
		if !(f.Value > 0) || math.IsInf(f.Value, 1) {
			continue
		}
		model.X, model.Y = append(model.X, x), append(model.Y, math.Log(f.Value))
		if r := f.Interval; r != nil { // which may reach 0 or infinity
			band.X, band.Y = append(band.X, x), append(band.Y, math.Log(max(r.Lower, f.Value/widestBand)))
			band.Upper = append(band.Upper, math.Log(min(max(r.Upper, f.Value), f.Value*widestBand)))
		}
	}
	panel := chart.Panel{X: chart.Axis{Label: "Exceeded once in so many years", Scale: chart.Log}, Y: chart.Axis{Label: "The year's total", Scale: chart.Log}}
	if len(model.X) == 1 {
		model.Role = chart.ModelPoints
	}
	if len(model.X) > 0 {
		panel.Series = slices.DeleteFunc([]chart.Series{observedYears(a, observed), model, band}, func(s chart.Series) bool { return len(s.X) == 0 })
	}
	return panel
}

// observedYears puts the k-th worst of n whole years at the period (n + 1)/k.
func observedYears(a *risk.Annual, totals []float64) chart.Series {
	var whole []float64
	for y, total := range totals {
		if a.History.Exposure[y] >= 1 {
			whole = append(whole, total)
		}
	}
	slices.Sort(whole)
	data, n := chart.Series{Name: "observed whole years", Role: chart.DataPoints}, len(whole)
	for i, total := range whole {
		if total > 0 {
			data.X, data.Y = append(data.X, math.Log(float64(n+1)/float64(n-i))), append(data.Y, math.Log(total))
		}
	}
	return data
}
