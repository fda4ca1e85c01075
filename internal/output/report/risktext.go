package report

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/fitcop/fitcop/internal/fit/verdict"
)

// Of more than mostInText lines, the text shows the largestInText, so that a table fits a screen.
const mostInText, largestInText = 25, 20

func (d Risk) text() string {
	var out string
	if d.Data != nil {
		out = d.Data.text()
	}
	if len(d.Terms) > 0 {
		out += paragraph("Terms: " + strings.Join(d.Terms, "; "))
	}
	if out != "" {
		out += "\n"
	}
	lines := d.largestLines(mostInText, largestInText)
	t, footnote := d.tables(lines), d.MethodText()
	if len(lines) < len(d.Columns) {
		footnote += fmt.Sprintf("; the tables show the %d lines with the largest shares, and CSV has all %d", len(lines), len(d.Columns))
	}
	alignment := "lll"
	if header := t.Model[0]; header[len(header)-1] == "p" {
		alignment = alignment[:len(header)-1] + "r"
	}
	if year := d.annualTables(largestInText); year != nil {
		out += year.text(d.Annual.Basis())
		t.Capital, t.Copulas, t.Checks = nil, nil, nil
	}
	out += t.Figures.text() + t.Capital.text() + t.Copulas.text() + t.Checks.text() + align(alignment, t.Model)
	return out + paragraph("("+footnote+")") + "\n" + d.Fit.nodesText() + paragraph(d.Summary)
}

// MethodText says how the figures were computed.
func (d Risk) MethodText() string {
	if !d.HasCopula() {
		return "computed from the margin itself"
	}
	return "computed by " + d.Method
}

func (d Risk) digest() digest {
	top, status, family := d.highest(), d.Fit.GOF.status(), d.Fit.Family
	if d.Rejected {
		status = verdict.Rejected
	}
	if !d.HasCopula() {
		family = "-"
	}
	figures := []cell{
		{Heading: "mean", Value: d.Mean.text()},
		{Heading: "VaR " + top.name(), Value: top.VaR.text()}, {Heading: "95% interval", Value: top.VaR.interval()},
		{Heading: "TVaR " + top.name(), Value: top.TVaR.text()},
	}
	if d.Annual != nil {
		figures = d.Annual.cells()
	}
	line := append([]cell{{Heading: "n", Value: strconv.Itoa(d.Data.N)}, {Heading: "copula", Value: family, Left: true}}, figures...)
	for _, l := range d.Layers {
		line = append(line, cell{Heading: l.name(), Value: l.Price.text()})
	}
	return digest{
		title: "Risk figures", note: "A group is marked as rejected if its copula or one of its margins is.",
		lines: [][]cell{append(line, cell{Heading: verdictHeading, Value: string(status), Left: true, Flagged: d.Rejected})},
	}
}

// WritePage writes the report as one self-contained file.
func (d Risk) WritePage(w io.Writer, setting Setting) error {
	return templates().ExecuteTemplate(w, "risk.html", struct {
		Risk
		Setting
		Tables riskTables
		Year   *annualTables
	}{d, setting, d.tables(d.largestLines(mostInText, len(d.Columns))), d.annualTables(len(d.Columns))})
}
