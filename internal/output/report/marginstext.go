package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fitcop/fitcop/internal/fit/verdict"
)

// This file has the words of the command margins, for the terminal and the page alike.

func (m Margins) text() string {
	out := m.Data.text()
	for _, c := range m.Margins {
		out += "\n" + paragraph(c.Column+": "+c.Counts())
		if c.Failed {
			out += paragraph("No fit: " + c.Verdict + ".")
			continue
		}
		out += align("rllrrrrrl", c.Ranking())
		for _, line := range c.Details() {
			out += paragraph(line)
		}
		if weights := c.TailWeights(); weights != nil {
			out += align(strings.Repeat("r", len(weights[0])), weights)
		}
		out += paragraph(c.Verdict)
	}
	return out + "\n" + paragraph(m.SmallPrint())
}

// WritePage writes the report as one self-contained file.
func (m Margins) WritePage(w io.Writer, setting Setting) error {
	return templates().ExecuteTemplate(w, "margins.html", struct {
		Margins
		Setting
		Columns []ColumnMargins
	}{m, setting, m.Margins})
}

// SmallPrint explains the tables.
func (m Margins) SmallPrint() string {
	text := "Standard errors are in brackets. A ΔBIC under 2 means little, and one over 10 is decisive."
	anyFit := func(test func(RankedMargin) bool) bool {
		return slices.ContainsFunc(m.Margins, func(c ColumnMargins) bool { return slices.ContainsFunc(c.Fits, test) })
	}
	if anyFit(func(fit RankedMargin) bool { return fit.P.exists() }) {
		text += fmt.Sprintf(" p is from %d bootstrap replicates.", m.Replicates)
	}
	if anyFit(func(fit RankedMargin) bool { return fit.Boundary }) {
		text += " At a boundary the likelihood has no maximum within the family: the curve holds, but its parameters mean little."
	}
	if slices.ContainsFunc(m.Margins, func(c ColumnMargins) bool { return c.TailWeights() != nil }) {
		text += " The averaged margin follows the data up to its thresholds, and above them weighs several tails as shown."
	}
	if m.Data.EmptyKept > 0 {
		text += " Each column is fitted to all its own values, also in rows where another column is empty."
	}
	return text
}

// Counts says what the column holds.
func (c ColumnMargins) Counts() string {
	text := fmt.Sprintf("%d values", c.N)
	if c.Zeros > 0 {
		text += fmt.Sprintf(", %d of them zero", c.Zeros)
	}
	if c.Censored > 0 {
		text += fmt.Sprintf(", %d censored", c.Censored)
	}
	if c.LowestEntry.exists() {
		text += ", recorded from " + c.LowestEntry.exact() + " upwards"
	}
	return text
}

// Ranking returns the table of the fits, header first, and last the averaged margin and the data's own amounts.
func (c ColumnMargins) Ranking() [][]string {
	rows := [][]string{{"", "family", "parameters", "ΔBIC", "mean", "99%", "99.5%", "p", ""}}
	for i, fit := range c.Fits {
		rows = append(rows, slices.Concat(
			[]string{strconv.Itoa(i + 1), fit.name(), fit.paramsText(), (fit.BIC - c.Fits[0].BIC).format('f', 1)},
			fit.shown().cells(), []string{fit.pText(), fit.remark()},
		))
	}
	if fit := c.beside(); fit != nil {
		rows = append(rows, slices.Concat([]string{"", fit.name(), fit.paramsText(), ""}, fit.shown().cells(), []string{"", fit.remark()}))
	}
	return append(rows, slices.Concat([]string{"", "the data", "", ""}, c.Observed.cells(), []string{"", ""}))
}

func (a Amounts) cells() []string { return []string{a.Mean.amount(), a.Q99.amount(), a.Q995.amount()} }

// Details returns sentences about the best fit, and about the families that were skipped.
func (c ColumnMargins) Details() (lines []string) {
	best := c.Fits[0]
	var parts []string
	if len(best.Params) > 0 {
		parts = append(parts, best.estimatesText())
	}
	if best.ZeroMass > 0 {
		parts = append(parts, "mass at zero "+best.ZeroMass.significant(shownDigits))
	}
	if best.LogLik.exists() {
		parts = append(parts, "log-likelihood "+best.LogLik.format('f', 1))
	}
	if parts != nil {
		lines = append(lines, fmt.Sprintf("Best, %s: %s.", best.Family, strings.Join(parts, "; ")))
	}
	if best.Tail != nil {
		lines = append(lines, "Tail: "+best.Tail.text()+".")
	}
	if r := best.Recorded; r != nil && r.Share < 1 && !best.averaged() {
		line := fmt.Sprintf("The means and quantiles are of amounts from %s upwards, to which the best fit gives a probability of %s.",
			c.LowestEntry.exact(), r.Share.significant(shownDigits))
		if !math.IsInf(float64(best.Mean), 0) {
			line += fmt.Sprintf(" With the part below, which no data supports, its mean is %s.", best.Mean.amount())
		}
		lines = append(lines, line)
	}
	if fit := c.beside(); fit != nil {
		for _, warning := range fit.Warnings {
			lines = append(lines, "Averaged: "+warning+".")
		}
	}
	return append(lines, c.skippedLines()...)
}

// skippedLines names the skipped families, together where they share a reason.
func (c ColumnMargins) skippedLines() (lines []string) {
	var reasons []string
	families := map[string][]string{}
	for _, skipped := range c.Skipped {
		reason := skipped.Reason
		if rest, named := strings.CutPrefix(reason, skipped.Family+" "); named {
			reason = "it " + rest
		}
		if families[reason] == nil {
			reasons = append(reasons, reason)
		}
		families[reason] = append(families[reason], skipped.Family)
	}
	for _, reason := range reasons {
		named := families[reason]
		if rest, ofFamily := strings.CutPrefix(reason, "it "); ofFamily && len(named) > 1 {
			reason = "each " + rest
		}
		lines = append(lines, fmt.Sprintf("Skipped %s: %s.", strings.Join(named, ", "), reason))
	}
	return lines
}

// StatusStyle is the style of the verdict on the page, after a test with so many replicates.
func (c ColumnMargins) StatusStyle(replicates int) string {
	if c.Failed {
		return verdictStyle(verdict.Rejected)
	}
	return verdictStyle(c.Fits[0].status(replicates))
}
