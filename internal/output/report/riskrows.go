package report

import (
	"strings"
)

// riskHeader is that of the CSV and of the workbook's sheet. New columns go last, and count in laterWidth.
const riskHeader = "measure level line attachment limit value numerical_error lower upper least most observed"

// A riskRow is one figure in the CSV and in the workbook.
type riskRow struct {
	measure string
	level   Number
	line    string
	layer   *Layer
	Figure
	observed Number
}

// numbers returns the cells that follow the line.
func (r riskRow) numbers() []Number {
	attachment, limit := absent, absent
	if r.layer != nil {
		attachment, limit = r.layer.Attachment, r.layer.Limit
	}
	return []Number{attachment, limit, r.Value, r.Error, r.Lower, r.Upper, r.Least, r.Most, r.observed}
}

// rows lists all figures. Later measures go last, under names of their own, so that no script finds more rows than it did.
func (d Risk) rows() []riskRow {
	vars, tvars := d.measures(d.Dependence)
	rows := []riskRow{{"mean", absent, "", nil, d.Mean, orAbsent(d.ObservedMean)}}
	add := func(measure string, level Number, line string, f Figure) {
		rows = append(rows, riskRow{measure, level, line, nil, f, absent})
	}
	for k, l := range d.Levels {
		rows = append(rows, riskRow{"var", l.Level, "", nil, l.VaR, vars[k].observed}, riskRow{"tvar", l.Level, "", nil, l.TVaR, tvars[k].observed})
		for j, share := range l.Euler {
			add("euler", l.Level, d.Columns[j], share)
		}
		add("diversification_var", l.Level, "", plain(l.DiversificationVaR))
		add("diversification_tvar", l.Level, "", plain(l.DiversificationTVaR))
	}
	for _, l := range d.Layers {
		rows = append(rows, riskRow{"layer", absent, "", &l, l.Price, orAbsent(l.Observed)})
	}
	if d.Means == nil { // a stored result of release 0.2
		return rows
	}
	for j, mean := range d.Means {
		rows = append(rows, riskRow{"line_mean", absent, d.Columns[j], nil, mean, d.observedMean(j)})
	}
	for k, l := range d.Levels {
		for j, share := range l.Euler {
			add("euler_less_mean", l.Level, d.Columns[j], plain(share.Value-d.Means[j].Value))
		}
		for _, m := range []measure{vars[k], tvars[k]} {
			for j, own := range m.alone {
				add("alone_"+m.key, l.Level, d.Columns[j], own)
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

func (Risk) laterWidth() int { return 1 }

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
	t.addMessages("summary", d.Summary)
	t.addMessages("terms", d.Terms...)
	t.addMessages("warning", d.Warnings...)
}
