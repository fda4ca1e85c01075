package report

import "slices"

// rows lists the year's figures, under measures that no figure of one claim has.
func (a *Annual) rows(names []string) (rows []riskRow) {
	for _, row := range slices.Concat(a.firstRows(names), []riskRow{newRiskRow("sd", absent, "", a.SD)}, a.laterRows(names, nil)) {
		if row.measure = "annual_" + row.measure; row.Value.exists() {
			rows = append(rows, row)
		}
	}
	if a.Net != nil {
		rows = append(rows, newRiskRow("net_mean", absent, "", a.Net.Mean).against(a.Net.ObservedMean))
		for _, l := range a.Net.Levels {
			rows = append(rows, newRiskRow("net_var", l.Level, "", l.VaR), newRiskRow("net_tvar", l.Level, "", l.TVaR))
		}
	}
	for _, t := range a.Treaties {
		rows = append(rows, t.row("ceded", t.Ceded).against(t.Observed), t.row("premium", t.Premium), t.row("exhaustion", t.Exhaustion))
		if t.RateOnLine != nil {
			rows = append(rows, t.row("rate_on_line", *t.RateOnLine))
		}
	}
	return slices.Concat(rows, a.periodRows(), a.yearRows())
}

func (t Treaty) row(measure string, f Figure) riskRow {
	row := newRiskRow("treaty_"+measure, absent, "", f)
	row.layer = &Layer{Attachment: t.Attachment, Limit: t.Limit}
	return row
}

func (a *Annual) periodRows() (rows []riskRow) {
	for _, p := range a.Periods {
		add := func(measure string, f Figure) {
			rows = append(rows, newRiskRow("period_"+measure, absent, "", f))
			rows[len(rows)-1].period = p.Years
		}
		add("total", p.Total)
		if add("largest", p.Largest); p.Net != nil {
			add("net", *p.Net)
		}
	}
	return rows
}

// yearRows has the mean count, and then what each year saw.
func (a *Annual) yearRows() []riskRow {
	rows := []riskRow{newRiskRow("count_mean", absent, "", plain(a.Count.Params[0]))}
	for y, year := range a.Count.Years {
		add := func(row riskRow, observed Number) {
			row.observed, row.year = observed, Number(year)
			rows = append(rows, row)
		}
		named := func(measure string) riskRow { return newRiskRow("year_"+measure, absent, "", plain(absent)) }
		add(named("exposure"), a.Count.Exposure[y])
		add(named("claims"), Number(a.Count.Counts[y]))
		if y < len(a.ObservedTotals) {
			add(named("total"), a.ObservedTotals[y])
		}
		if y < len(a.ObservedNet) {
			for _, t := range a.Treaties {
				add(t.row("burning_cost", plain(absent)), t.ObservedByYear[y])
			}
			add(named("net"), a.ObservedNet[y])
		}
	}
	return rows
}

// tabulate adds the count's parameters and tests.
func (c Count) tabulate(t tables) {
	for i, value := range c.Params {
		t.add(parametersSheet, texts("count", c.Family, []string{"mean", "size"}[i]), numbers(value))
	}
	for k, test := range []*CountTest{c.Dispersion, c.Trend} {
		if test != nil {
			t.add(testsSheet, texts(c.Family), numbers(absent), texts([]string{"dispersion", "trend"}[k]), numbers(test.Estimate, test.P))
		}
	}
}
