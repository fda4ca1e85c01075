package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fitcop/fitcop/internal/base/digits"
	"github.com/fitcop/fitcop/internal/base/lists"
)

// annualTables are those of the text and of the page. One that would say nothing is nil.
type annualTables struct {
	Gross, Net, Capital, Periods, Years grid
	Treaties                            []treatyTable
}

type treatyTable struct {
	Terms   string
	Figures grid
}

// annualTables is nil without a year.
func (d Risk) annualTables(kept int) *annualTables {
	a := d.Annual
	if a == nil {
		return nil
	}
	t := &annualTables{Gross: d.grossTable(), Net: d.netTable(), Periods: a.periodsTable(), Years: a.yearsTable()}
	if d.HasCopula() {
		t.Capital = a.capitalTable(d.Columns, a.largestLines(mostInText, kept))
	}
	for _, treaty := range a.Treaties {
		t.Treaties = append(t.Treaties, treatyTable{treaty.terms().String(), d.treatyTable(treaty)})
	}
	return t
}

func (d Risk) grossTable() grid {
	a, title := d.Annual, "Next year's total"
	if a.Net != nil {
		title = "Next year, gross"
	}
	g := grid{figuresHeader(title), d.figureRow("mean", a.Mean, orAbsent(a.ObservedMean)), d.figureRow("standard deviation", a.SD, absent)}
	for _, m := range slices.Concat(a.measures(nil)) {
		g = append(g, d.figureRow(m.name, m.Figure, absent))
	}
	return g.pruned()
}

func (d Risk) netTable() grid {
	net := d.Annual.Net
	if net == nil {
		return nil
	}
	var vars, tvars grid
	for _, l := range net.Levels {
		name := digits.Percent(float64(l.Level))
		vars, tvars = append(vars, d.figureRow("VaR "+name, l.VaR, absent)), append(tvars, d.figureRow("TVaR "+name, l.TVaR, absent))
	}
	return slices.Concat(grid{figuresHeader("Next year, net"), d.figureRow("mean", net.Mean, net.ObservedMean)}, vars, tvars).pruned()
}

func (d Risk) treatyTable(t Treaty) grid {
	g := grid{figuresHeader("A year"), d.figureRow("ceded mean", t.Ceded, t.Observed), d.figureRow("pure premium", t.Premium, absent)}
	g[0][slices.Index(g[0], "observed")] = "burning cost"
	if t.RateOnLine != nil {
		g = append(g, d.figureRow("rate on line, %", t.RateOnLine.times(100), absent))
	}
	if !math.IsInf(float64(t.Limit*(t.Reinstatements+1)), 1) {
		g = append(g, d.figureRow("chance of exhaustion, %", t.Exhaustion.times(100), absent))
	}
	return g.pruned()
}

func (a *Annual) periodsTable() grid {
	g := grid{{"Once in", "total", "95% interval", "largest claim", "95% interval", "net total", "95% interval"}}
	for _, p := range a.Periods {
		net := plain(absent)
		if p.Net != nil {
			net = *p.Net
		}
		g = append(g, []string{
			digits.Exact(float64(p.Years)) + " years", p.Total.text(), p.Total.interval(), p.Largest.text(), p.Largest.interval(), net.text(), net.interval(),
		})
	}
	return g.pruned()
}

func (a *Annual) yearsTable() grid {
	header, amounts := []string{"Year", "part observed", "claims"}, [][]Number{}
	add := func(name string, byYear []Number) {
		if len(byYear) > 0 {
			header, amounts = append(header, name), append(amounts, byYear)
		}
	}
	add("total", a.ObservedTotals)
	for _, t := range a.Treaties {
		add("ceded to "+t.terms().Layer.String(), t.ObservedByYear)
	}
	add("net", a.ObservedNet)
	g := grid{header}
	for y, year := range a.Count.Years {
		row := []string{strconv.Itoa(year), "", digits.Exact(float64(a.Count.Counts[y]))}
		if part := a.Count.Exposure[y]; part < 1 {
			row[1] = percent(part)
		}
		for _, column := range amounts {
			row = append(row, rounded(column[y], float64(slices.Max(column))/100))
		}
		g = append(g, row)
	}
	return g.pruned()
}

// Basis says what the year's figures rest on, beside the law of a claim.
func (a *Annual) Basis() string {
	c := a.Count
	params := lists.Map(c.Params, func(p Number) string {
		if float64(p) == math.Floor(float64(p)) {
			return p.exact()
		}
		return p.significant(shownDigits)
	})
	text := "The number of claims in a year is " + c.Family + "(" + strings.Join(params, ", ") + ")"
	switch last := len(c.Years) - 1; {
	case !c.Fitted():
		text += ", which is taken as certain."
	case last == 0:
		text += fmt.Sprintf(", fitted to %d.", c.Years[0])
	default:
		text += fmt.Sprintf(", fitted to the years %d to %d.", c.Years[0], c.Years[last])
	}
	if t := c.Dispersion; t != nil {
		text += fmt.Sprintf(" The observed counts' variance is %s times their mean (p = %s against Poisson's 1).", t.Estimate.format('f', 1), pValue(t.P))
	}
	if t := c.Trend; t != nil {
		text += fmt.Sprintf(" They change by %s a year (p = %s against no trend), which is not projected.", percent(t.Estimate), pValue(t.P))
	}
	if a.Indexation != 0 {
		text += fmt.Sprintf(" All amounts are indexed by %s a year, to the middle of %d.", digits.Percent(float64(a.Indexation)), slices.Max(c.Years)+1)
	}
	return text
}

func (t *annualTables) text(basis string) string {
	out := t.Gross.text() + t.Net.text() + t.Capital.text()
	for _, treaty := range t.Treaties {
		out += paragraph("Treaty "+treaty.Terms) + treaty.Figures.text()
	}
	return out + t.Periods.text() + t.Years.text() + paragraph(basis) + "\n"
}

// cells are the year's part of a batch's line.
func (a *Annual) cells() []cell {
	top := a.highest()
	line := []cell{
		{Heading: "count", Value: a.Count.Params[0].amount()}, {Heading: "yearly mean", Value: a.Mean.text()},
		{Heading: "yearly VaR " + top.name(), Value: top.VaR.text()}, {Heading: "95% interval", Value: top.VaR.interval()},
		{Heading: "TVaR", Value: top.TVaR.text()},
	}
	if a.Net != nil {
		line = append(line, cell{Heading: "net VaR", Value: a.netAt(top.Level).VaR.text()})
	}
	for _, t := range a.Treaties {
		line = append(line, cell{Heading: "premium " + t.terms().Layer.String(), Value: t.Premium.text()})
	}
	return line
}
