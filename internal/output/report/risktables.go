package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/margin"
)

// riskTables are those of the text and of the page. One that would say nothing is nil.
type riskTables struct{ Figures, Capital, Copulas, Checks, Model grid }

// tables makes them with rows for the given lines.
func (d Risk) tables(lines []int) riskTables {
	vars, tvars := d.measures(d.Dependence)
	all := slices.Concat(vars, tvars)
	t := riskTables{Figures: d.figuresTable(all), Checks: d.checksTable(all, lines), Model: d.modelTable(lines)}
	if d.HasCopula() {
		t.Capital, t.Copulas = d.capitalTable(d.Columns, lines), d.copulasTable(all)
	}
	return t
}

// HasCopula is false for one column.
func (d Risk) HasCopula() bool { return len(d.Columns) > 1 }

// largestLines returns the lines in their order, or of more than most, those with the largest shares first.
func (s Sum) largestLines(most, kept int) []int {
	shares := s.highest().Euler
	lines := lists.Indices[int](len(shares))
	if len(lines) <= most {
		return lines
	}
	slices.SortStableFunc(lines, func(a, b int) int { return cmp.Compare(shares[b].Value, shares[a].Value) })
	return lines[:min(kept, len(lines))]
}

func percent(share Number) string {
	if !share.exists() || math.IsInf(float64(share), 0) {
		return "-"
	}
	return (100*share).format('f', 1) + "%"
}

func (d Risk) figuresTable(measures []measure) grid {
	g := grid{figuresHeader("Sum of the lines"), d.figureRow("mean", d.Mean, orAbsent(d.ObservedMean))}
	if d.Annual != nil {
		g[0][0] = "One claim"
	} else if !d.HasCopula() {
		g[0][0] = d.Columns[0]
	}
	for _, m := range measures {
		g = append(g, d.figureRow(m.name, m.Figure, m.observed))
	}
	for _, l := range d.Layers {
		g = append(g, d.figureRow("layer "+l.name(), l.Price, orAbsent(l.Observed)))
	}
	return g.pruned()
}

func figuresHeader(title string) []string {
	return []string{title, "value", "95% interval", "observed", "other models", "numerical error"}
}

func (d Risk) figureRow(name string, f Figure, observed Number) []string {
	numerical := ""
	if d.Data == nil || f.errorShows() {
		numerical = f.errorText()
	}
	return []string{name, f.text(), f.interval(), f.beside(observed), f.between(f.Least, f.Most), numerical}
}

// A capitalRow holds the figures of a line, or the totals of several.
type capitalRow struct{ mean, ownVaR, ownTVaR, share Figure }

// capitalTable is at the highest level. The lines that are not shown share a row.
func (s Sum) capitalTable(names []string, shown []int) grid {
	top := s.highest()
	g := grid{{"Capital at " + top.name(), "mean", "own VaR", "own TVaR", "share", "in %", "95% interval", "less mean"}}
	add := func(name string, r capitalRow) {
		part := r.share.Value / top.TVaR.Value
		if math.IsInf(float64(top.TVaR.Value), 0) {
			part = absent
		}
		g = append(g, []string{
			name, r.mean.text(), r.ownVaR.text(), r.ownTVaR.text(),
			r.share.text(), percent(part), r.share.interval(), r.share.beside(r.share.Value - r.mean.Value),
		})
	}
	for _, j := range shown {
		add(names[j], s.capitalRow(top, j))
	}
	if rest := lists.Filter(lists.Indices[int](len(names)), func(j int) bool { return !slices.Contains(shown, j) }); len(rest) > 0 {
		add(fmt.Sprint(len(rest), " other lines"), s.capitalTotal(top, rest))
	}
	total := s.capitalTotal(top, lists.Indices[int](len(names)))
	if total.share = top.TVaR; total.mean.Value.exists() {
		total.mean = s.Mean
	}
	add("total", total)
	if top.SavingVaR != nil {
		g = append(g, []string{"diversification", "", top.VaR.compared(*top.SavingVaR), top.TVaR.compared(orAbsent(top.SavingTVaR)), "", "", "", ""})
	}
	return g.pruned()
}

func (s Sum) capitalRow(l RiskLevel, j int) capitalRow {
	if s.Means == nil { // a stored result of release 0.2
		return capitalRow{plain(absent), plain(absent), plain(absent), l.Euler[j]}
	}
	if len(l.Alone) == 0 { // a year with pro-rata expenses
		return capitalRow{s.Means[j], plain(absent), plain(absent), l.Euler[j]}
	}
	own := l.Alone[j]
	r := capitalRow{s.Means[j], l.VaR.like(own.VaR), l.TVaR.like(own.TVaR), l.Euler[j]}
	r.ownVaR.Lower, r.ownVaR.Upper, r.ownTVaR.Lower, r.ownTVaR.Upper = own.VaRLower, own.VaRUpper, own.TVaRLower, own.TVaRUpper
	return r
}

func (s Sum) capitalTotal(l RiskLevel, lines []int) capitalRow {
	total := capitalRow{s.Mean.like(0), l.VaR.like(0), l.TVaR.like(0), l.TVaR.like(0)}
	for _, j := range lines {
		r := s.capitalRow(l, j)
		total.mean.Value += r.mean.Value
		total.ownVaR.Value += r.ownVaR.Value
		total.ownTVaR.Value += r.ownTVaR.Value
		total.share.Value += r.share.Value
	}
	return total
}

// copulasTable shows what the copula is worth. A measure that is infinite under all of them has no row.
func (d Risk) copulasTable(measures []measure) grid {
	g := grid{{"Dependence", "independence", "fitted copula", "perfect", "diversification", "in %"}}
	if d.Data == nil || d.Unpaired {
		g[0][2] = "given copula"
	}
	if d.Dependence == nil { // a stored result of release 0.2 has it only in per cent
		g[0][5] = "diversification"
	}
	for _, m := range measures {
		if !math.IsInf(float64(m.Value), 0) {
			g = append(g, []string{m.name, m.compared(m.independent), m.compared(m.Value), m.compared(m.comonotone), m.compared(m.saving), percent(m.diversification)})
		}
	}
	return g.pruned()
}

// checksTable sets the data's own figures beside the model's.
func (d Risk) checksTable(measures []measure, lines []int) grid {
	if !d.HasCopula() && d.Fit.Margins[0].Family == margin.Averaged && len(d.Terms) == 0 {
		return nil // the model is the fit of the sums
	}
	g := grid{{"Against the data", "model", "observed", "sums beyond", "sums as one column", "its 95% interval"}}
	for _, m := range measures {
		beyond := ""
		if m.beyond != nil {
			beyond = strconv.Itoa(*m.beyond)
		}
		if m.observed.exists() {
			g = append(g, []string{m.name, m.text(), m.beside(m.observed), beyond, m.ofSum.text(), m.ofSum.interval()})
		}
	}
	for _, j := range lines {
		if observed := d.observedMean(j); observed.exists() && d.HasCopula() {
			g = append(g, []string{"mean of " + d.Columns[j], d.Means[j].text(), d.Means[j].beside(observed), "", "", ""})
		}
	}
	return g.pruned()
}

func (d Risk) modelTable(lines []int) grid {
	g := grid{{"Model", "family", "parameters", "p"}}
	if d.HasCopula() {
		g = append(g, []string{"copula", d.Fit.Family, d.Fit.paramsText(), pValue(d.Fit.GOF.test(combined).P)})
	}
	for _, j := range lines {
		m := d.Fit.Margins[j]
		g = append(g, []string{d.Columns[j], m.name(), m.brief(), pValue(m.P)})
	}
	return g.pruned()
}
