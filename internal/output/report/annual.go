package report

import (
	"math"

	"github.com/fitcop/fitcop/frequency"
	"github.com/fitcop/fitcop/risk"
)

// Annual holds the figures of next year's total.
type Annual struct {
	Count Count `json:"count"`
	Sum
	SD       Figure   `json:"sd"`
	Treaties []Treaty `json:"treaties"`
	Net      *Net     `json:"net"`
	Periods  []Period `json:"return_periods"`
	// The observed totals, gross and net, are those of the count's years.
	ObservedTotals []Number `json:"observed_totals"`
	ObservedNet    []Number `json:"observed_net"`
	// Indexation is the yearly rate at which the data's amounts were raised.
	Indexation Number `json:"indexation"`
	// Simulated says that the law of a claim was.
	Simulated bool `json:"simulated"`
}

// Count is the law of a year's number of claims. Its lists by year are empty without dates.
type Count struct {
	Family string   `json:"family"`
	Params []Number `json:"params"`
	// LogLik is absent for a count that was given.
	LogLik     Number     `json:"loglik"`
	Years      []int      `json:"years"`
	Counts     []int      `json:"counts"`
	Exposure   []Number   `json:"exposure"`
	Dispersion *CountTest `json:"dispersion"`
	Trend      *CountTest `json:"trend"`
}

// CountTest is a frequency.Test.
type CountTest struct {
	Estimate Number `json:"estimate"`
	P        Number `json:"p"`
}

// Treaty holds a treaty's terms and its yearly figures.
type Treaty struct {
	Attachment     Number `json:"attachment"`
	Limit          Number `json:"limit"`
	Deductible     Number `json:"aad"`
	Reinstatements Number `json:"reinstatements"`
	Rate           Number `json:"rate"`
	Ceded          Figure `json:"ceded"`
	Premium        Figure `json:"premium"`
	Exhaustion     Figure `json:"exhaustion"`
	// RateOnLine is nil for an unlimited layer.
	RateOnLine *Figure `json:"rate_on_line"`
	// Observed is the burning cost of a whole year.
	Observed       Number   `json:"observed"`
	ObservedByYear []Number `json:"observed_by_year"`
}

// Net holds the figures of what the treaties leave.
type Net struct {
	Mean         Figure     `json:"mean"`
	ObservedMean Number     `json:"observed_mean"`
	Levels       []NetLevel `json:"levels"`
}

// NetLevel holds the net measures at one level.
type NetLevel struct {
	Level Number `json:"level"`
	Measures
}

// Period holds the amounts that are exceeded once in so many years.
type Period struct {
	Years   Number  `json:"years"`
	Total   Figure  `json:"total"`
	Largest Figure  `json:"largest"`
	Net     *Figure `json:"net"`
}

// shortestPeriod leaves out those that only trace a curve, so that pictures do not change the tables.
const shortestPeriod = 2

func newAnnual(a *risk.Annual) *Annual {
	if a == nil {
		return nil
	}
	doc := &Annual{
		Count: newCount(a.Count, a.History), SD: newFigure(a.SD), Treaties: []Treaty{}, Simulated: a.Simulated,
		Sum:            Sum{newFigure(a.Mean), (*Number)(a.ObservedMean), newFigures(a.Means), []Number{}, newRiskLevels(&risk.Result{Levels: a.Levels})},
		ObservedTotals: Numbers(a.Observed), ObservedNet: Numbers(a.ObservedNet),
	}
	retained := orAbsent(a.ObservedMean)
	for _, c := range a.Treaties {
		doc.Treaties = append(doc.Treaties, newTreaty(c))
		retained -= orAbsent(c.Observed)
	}
	if a.Net != nil {
		doc.Net = &Net{Mean: newFigure(a.Net.Mean), ObservedMean: retained}
		for k, m := range a.Net.Levels {
			doc.Net.Levels = append(doc.Net.Levels, NetLevel{doc.Levels[k].Level, Measures{newFigure(m.VaR), newFigure(m.TVaR)}})
		}
	}
	for _, p := range a.Periods {
		period := Period{Years: Number(p.Years), Total: newFigure(p.Total), Largest: newFigure(p.Largest)}
		if p.Net != nil {
			period.Net = new(newFigure(*p.Net))
		}
		if p.Years >= shortestPeriod {
			doc.Periods = append(doc.Periods, period)
		}
	}
	return doc
}

func newCount(count *frequency.Count, h *frequency.History) Count {
	c := Count{Family: count.Family(), Params: Numbers(count.Params()), LogLik: absent, Years: []int{}, Counts: []int{}, Exposure: []Number{}}
	if h == nil {
		return c
	}
	test := func(t *frequency.Test) *CountTest {
		if t == nil {
			return nil
		}
		return &CountTest{Number(t.Estimate), Number(t.P)}
	}
	if count == h.Count {
		c.LogLik = Number(h.LogLik)
	}
	c.Years, c.Counts, c.Exposure = h.Years, h.Counts, Numbers(h.Exposure)
	c.Dispersion, c.Trend = test(h.Dispersion), test(h.Trend)
	return c
}

// Fitted is false for a count that was given.
func (c Count) Fitted() bool { return c.LogLik.exists() }

func newTreaty(c risk.Cession) Treaty {
	t := Treaty{
		Attachment: Number(c.Attachment), Limit: Number(c.Limit), Deductible: Number(c.Deductible), Reinstatements: Number(c.Reinstatements), Rate: Number(c.Rate),
		Ceded: newFigure(c.Ceded), Premium: newFigure(c.Premium), Exhaustion: newFigure(c.Exhaustion),
		Observed: orAbsent(c.Observed), ObservedByYear: Numbers(c.ObservedByYear),
	}
	if !math.IsInf(c.Limit, 1) {
		t.RateOnLine = new(t.Premium.times(1 / t.Limit))
	}
	return t
}

func (t Treaty) terms() risk.Treaty {
	return risk.Treaty{
		Layer:      risk.Layer{Attachment: float64(t.Attachment), Limit: float64(t.Limit)},
		Deductible: float64(t.Deductible), Reinstatements: float64(t.Reinstatements), Rate: float64(t.Rate),
	}
}

// netAt returns the net measures at one of the levels.
func (a *Annual) netAt(level Number) (m Measures) {
	for _, l := range a.Net.Levels {
		if l.Level == level {
			m = l.Measures
		}
	}
	return m
}
