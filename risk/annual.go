package risk

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/fitcop/fitcop/frequency"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/sum/aggregate"
	"github.com/fitcop/fitcop/internal/sum/annual"
	"github.com/fitcop/fitcop/joint"
)

// Annual holds the figures of a year's total G: the sum of N claims, each a row of the model,
// that are independent of each other and of N.
type Annual struct {
	Count *frequency.Count
	// History is that of the Options, or nil.
	History *frequency.History
	// Simulated says that the claim's law was, so that the errors hold at 95%. No year ever is.
	Simulated bool
	Mean, SD  Figure
	Means     []Figure // of the lines
	// Levels have nothing observed, and no Independent. Alone has no intervals, and is nil under ProRata.
	Levels   []Level
	Treaties []Cession
	// Net is the total less what all treaties pay, without their premiums. It is nil without treaties.
	Net *Net
	// Periods ascend.
	Periods []Period
	// Observed has the data's own total in each of the History's years, or parts of years, and
	// ObservedNet that less the treaties. ObservedMean is that of a whole year. All are nil without data and a History.
	Observed, ObservedNet []float64
	ObservedMean          *float64
}

// Net holds the figures of what the treaties leave.
type Net struct {
	Mean   Figure
	Levels []Measures // as in the Options
}

// A Period holds the amounts that are exceeded once in so many years, on average.
type Period struct {
	Years float64
	// Total is the gross one, and Largest the year's largest claim.
	Total, Largest Figure
	// Net is nil without treaties.
	Net *Figure
}

var (
	periods = []float64{2, 5, 10, 20, 50, 100, 200, 500, 1000}
	// shortPeriods take a curve down to the best of some twenty observed years.
	shortPeriods = []float64{1.05, 1.15, 1.4}
)

func (b *book) periods() []float64 {
	if b.Curve {
		return slices.Concat(shortPeriods, periods)
	}
	return periods
}

func (b *book) year(model *joint.Model, count *frequency.Count) annual.Year {
	return annual.Year{
		Count: count, Portfolio: b.portfolio(model), Treaties: lists.Map(b.Treaties, Treaty.terms), Levels: b.Levels,
		Curve: lists.Map(b.periods(), func(years float64) float64 { return 1 - 1/years }), Workers: b.Workers,
	}
}

func figureValues(figures []Figure) []float64 {
	return lists.Map(figures, func(f Figure) float64 { return f.Value })
}

// claimTolerance leaves the law of a claim ten times better than the year's figures are held to.
const claimTolerance = 1e-6

// addAnnual takes the claim's law from the engine that gave the figures of one row.
func (b *book) addAnnual(ctx context.Context, r *Result) (err error) {
	y, simulated := b.year(b.model, b.Count), r.Method == Simulation
	source := func(engine aggregate.Engine, draws int, seed uint64) annual.Source {
		return func(request aggregate.Request) (aggregate.Figures, error) {
			request.Tolerance, request.Draws, request.Seed, request.Workers = claimTolerance, draws, seed, b.Workers
			return engine.Figures(ctx, y.Portfolio, request)
		}
	}
	var figures annual.Figures
	if !simulated {
		engine := engines[slices.IndexFunc(engines, func(e aggregate.Engine) bool { return Method(e.Name()) == r.Method })]
		figures, err = y.Exact(ctx, source(engine, 0, 0), figureValues(r.Means))
		simulated = errors.Is(err, aggregate.ErrUnsuited) // a year needs rarer claims than one row does
	}
	if simulated {
		figures, err = y.Simulated(ctx, func(replicate int) annual.Source {
			return source(aggregate.Simulation{}, b.Draws/annual.Replicates, random.New(b.Seed, random.Years, replicate).Seed())
		}, figureValues(r.Means))
	}
	if err != nil {
		return err
	}
	r.Annual = b.newAnnual(figures, b.Count, r.Means)
	r.Annual.Simulated, r.Annual.History = simulated, b.History
	if math.IsInf(r.Annual.SD.Value, 1) && !math.IsInf(r.Annual.Mean.Value, 1) {
		r.Warnings = append(r.Warnings, message.New("the year's standard deviation is infinite, because a line's tail index is at most 2; "+
			"its mean, VaR and TVaR are not, and %v puts a limit on a line", message.Covers).For(ctx))
	}
	return b.addAnnualAlone(ctx, r.Annual, y)
}

func (b *book) newAnnual(figures annual.Figures, count *frequency.Count, claimMeans []Figure) *Annual {
	gross := b.newResult("", aggregate.Figures{Mean: figures.Gross.Mean, Levels: figures.Gross.Levels})
	a := &Annual{Count: count, Mean: gross.Mean, SD: figure(figures.SD), Levels: gross.Levels}
	for _, mean := range claimMeans {
		a.Means = append(a.Means, Figure{Value: count.Mean() * mean.Value, Error: count.Mean() * mean.Error})
	}
	for k, c := range figures.Cessions {
		a.Treaties = append(a.Treaties, Cession{Treaty: b.Treaties[k], Ceded: figure(c.Ceded), Premium: figure(c.Premium), Exhaustion: figure(c.Exhaustion)})
	}
	if len(b.Treaties) > 0 {
		a.Net = &Net{figure(figures.Net.Mean), lists.Map(figures.Net.Levels, measures)}
	}
	for k, years := range b.periods() {
		if a.Periods = append(a.Periods, Period{Years: years, Total: figure(figures.Gross.Curve[k]), Largest: figure(figures.Largest[k])}); a.Net != nil {
			a.Periods[k].Net = new(figure(figures.Net.Curve[k]))
		}
	}
	return a
}

func (b *book) addAnnualAlone(ctx context.Context, a *Annual, y annual.Year) error {
	if len(b.ProRata) > 0 {
		return nil
	}
	alone := []annual.Figures{{}}
	if b.model.Dim() > 1 {
		var err error
		if alone, err = y.Alone(ctx); err != nil {
			return err
		}
	}
	for k := range a.Levels {
		l := &a.Levels[k]
		if l.Alone = []Measures{{l.VaR, l.TVaR}}; len(alone) > 1 {
			l.Alone = lists.Map(alone, func(line annual.Figures) Measures { return measures(line.Gross.Levels[k]) })
		}
		l.diversify()
	}
	return nil
}

// figures lists in one order those that get an interval.
func (a *Annual) figures() []*Figure {
	all := slices.Concat([]*Figure{&a.Mean, &a.SD}, pointers(a.Means))
	for k := range a.Levels {
		all = append(append(all, &a.Levels[k].VaR, &a.Levels[k].TVaR), pointers(a.Levels[k].Euler)...)
	}
	for k := range a.Treaties {
		all = append(all, &a.Treaties[k].Ceded, &a.Treaties[k].Premium, &a.Treaties[k].Exhaustion)
	}
	for k := range a.Periods {
		if all = append(all, &a.Periods[k].Total, &a.Periods[k].Largest); a.Net != nil {
			all = append(all, a.Periods[k].Net)
		}
	}
	if a.Net != nil {
		all = append(all, &a.Net.Mean)
		for k := range a.Net.Levels {
			all = append(all, &a.Net.Levels[k].VaR, &a.Net.Levels[k].TVaR)
		}
	}
	return all
}

// addObserved takes each row's payment, which is NaN if the row lacks a line.
func (a *Annual) addObserved(sums []float64) {
	h, exposure := a.History, 0.0
	if h == nil || len(h.YearOf) != len(sums) {
		return
	}
	for _, part := range h.Exposure {
		exposure += part
	}
	byYear := func(pays func(sum float64) float64) []float64 {
		totals := make([]float64, len(h.Years))
		for i, sum := range sums {
			if !math.IsNaN(sum) {
				totals[h.YearOf[i]] += pays(sum)
			}
		}
		return totals
	}
	perYear := func(totals []float64) *float64 {
		return new(lists.Sum(totals, func(x float64) float64 { return x }) / exposure)
	}
	a.Observed = byYear(func(sum float64) float64 { return sum })
	if a.ObservedMean = perYear(a.Observed); a.Net != nil {
		a.ObservedNet = slices.Clone(a.Observed)
	}
	for k := range a.Treaties {
		c := &a.Treaties[k]
		c.ObservedByYear = lists.Map(byYear(c.terms().Pays), c.Cedes)
		c.Observed = perYear(c.ObservedByYear)
		for year, ceded := range c.ObservedByYear {
			a.ObservedNet[year] -= ceded
		}
	}
}
