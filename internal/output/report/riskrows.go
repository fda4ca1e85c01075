package report

import (
	"strings"
)

// riskHeader is that of the CSV and of the workbook's sheet. New columns go last, and count in laterWidth.
const riskHeader = "measure level line attachment limit value numerical_error lower upper least most observed return_period year"

// A riskRow is one figure in the CSV and in the workbook.
type riskRow struct {
	measure string
	level   Number
	line    string
	layer   *Layer
	Figure
	observed, period, year Number
}

func newRiskRow(measure string, level Number, line string, f Figure) riskRow {
	return riskRow{measure, level, line, nil, f, absent, absent, absent}
}

// against returns the row with the data's own figure.
func (r riskRow) against(observed Number) riskRow {
	r.observed = observed
	return r
}

// numbers returns the cells that follow the line.
func (r riskRow) numbers() []Number {
	attachment, limit := absent, absent
	if r.layer != nil {
		attachment, limit = r.layer.Attachment, r.layer.Limit
	}
	return []Number{attachment, limit, r.Value, r.Error, r.Lower, r.Upper, r.Least, r.Most, r.observed, r.period, r.year}
}

// rows lists all figures. Later measures go last, under names of their own, so that no script finds more rows than it did.
func (d Risk) rows() []riskRow {
	rows := d.firstRows(d.Columns)
	for _, l := range d.Layers {
		rows = append(rows, newRiskRow("layer", absent, "", l.Price).against(orAbsent(l.Observed)))
		rows[len(rows)-1].layer = &l
	}
	if d.Means != nil { // a stored result of release 0.2 has none
		rows = append(rows, d.laterRows(d.Columns, d.Dependence)...)
	}
	if d.Annual != nil {
		rows = append(rows, d.Annual.rows(d.Columns)...)
	}
	return rows
}

// firstRows has the measures of release 0.2.
func (s Sum) firstRows(names []string) []riskRow {
	rows := []riskRow{newRiskRow("mean", absent, "", s.Mean).against(orAbsent(s.ObservedMean))}
	for _, l := range s.Levels {
		rows = append(rows, newRiskRow("var", l.Level, "", l.VaR).against(l.ObservedVaR), newRiskRow("tvar", l.Level, "", l.TVaR).against(orAbsent(l.ObservedTVaR)))
		for j, share := range l.Euler {
			rows = append(rows, newRiskRow("euler", l.Level, names[j], share))
		}
		rows = append(rows, newRiskRow("diversification_var", l.Level, "", plain(l.DiversificationVaR)), newRiskRow("diversification_tvar", l.Level, "", plain(l.DiversificationTVaR)))
	}
	return rows
}

func (s Sum) laterRows(names []string, dependence []Dependence) (rows []riskRow) {
	vars, tvars := s.measures(dependence)
	add := func(measure string, level Number, line string, f Figure) {
		rows = append(rows, newRiskRow(measure, level, line, f))
	}
	for j, mean := range s.Means {
		rows = append(rows, newRiskRow("line_mean", absent, names[j], mean).against(s.observedMean(j)))
	}
	for k, l := range s.Levels {
		for j, share := range l.Euler {
			add("euler_less_mean", l.Level, names[j], plain(share.Value-s.Means[j].Value))
		}
		for _, m := range []measure{vars[k], tvars[k]} {
			for j, own := range m.alone {
				add("alone_"+m.key, l.Level, names[j], own)
			}
			add("diversification_"+m.key+"_amount", l.Level, "", plain(m.saving))
			add(independent+"_"+m.key, l.Level, "", plain(m.independent))
			add(comonotone+"_"+m.key, l.Level, "", plain(m.comonotone))
			if l.OfSum != nil {
				add("of_sum_"+m.key, l.Level, "", m.ofSum)
			}
		}
	}
	return rows
}

func (d Risk) records() [][]string {
	records := [][]string{strings.Fields(riskHeader)}
	for _, row := range d.rows() {
		record := []string{row.measure, row.level.exact(), inert(row.line)}
		for _, n := range row.numbers() {
			record = append(record, n.exact())
		}
		records = append(records, record)
	}
	return records
}

func (Risk) laterWidth() int { return 3 }

func (d Risk) tabulate(t tables) {
	for _, row := range d.rows() {
		t.add(riskSheet, texts(row.measure), numbers(row.level), texts(row.line), numbers(row.numbers()...))
	}
	if d.HasCopula() {
		t.addFit(d.Fit, absent, absent, d.Fit.remark())
	}
	for _, m := range d.Fit.Margins {
		t.addMargin(m.Column, absent, m.Margin)
	}
	if d.Annual != nil {
		d.Annual.Count.tabulate(t)
		t.addMessages("count", d.Annual.Basis())
		for _, treaty := range d.Annual.Treaties {
			t.addMessages("treaty", treaty.terms().String())
		}
	}
	t.addMessages("summary", d.Summary)
	t.addMessages("terms", d.Terms...)
	t.addMessages("warning", d.Warnings...)
}
