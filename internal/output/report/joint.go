package report

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
)

// ColumnMargin is the margin of one column of a joint model.
type ColumnMargin struct {
	Column string `json:"column"`
	Margin
}

// NewJointFit describes a fitted copula with its margins.
func NewJointFit(r *joint.Result) Fit {
	var names []string
	for _, c := range r.Columns {
		names = append(names, c.Name)
	}
	f := newFit(r.Dependence, r.Tests, names)
	if r.Dependence.Method == joint.Likelihood {
		f.Distance = absent
	}
	for _, c := range r.Columns {
		f.Margins = append(f.Margins, ColumnMargin{c.Name, NewMargin(c.Result)})
	}
	return f
}

// newGivenFit describes a joint model that was not fitted.
func newGivenFit(model *joint.Model, names []string) Fit {
	f := newFit(estimate.Result{Model: model.Copula(), Method: estimate.Fixed, Distance: float64(absent), Converged: true}, nil, names)
	for j, m := range model.Margins() {
		f.Margins = append(f.Margins, ColumnMargin{names[j], NewMargin(margin.Result{Margin: m})})
	}
	return f
}

// NewFitWithMargins makes the document of the command fit.
func NewFitWithMargins(data Data, r *joint.Result, warnings []string) SingleFit {
	return SingleFit{Schema: schema, Data: data, Fit: NewJointFit(r), Warnings: append([]string{}, warnings...)}
}

// brief returns the parameters, the zeros and the tail in a few words.
func (m Margin) brief() string {
	parts := []string{m.paramsText()}
	if m.ZeroMass > 0 {
		parts = append(parts, (100*m.ZeroMass).significant(shownDigits)+"% zeros")
	}
	if t := m.Tail; t != nil {
		parts = append(parts, fmt.Sprintf("xi %s above %s", t.Xi.format('f', 3), t.Threshold.amount()))
	}
	return strings.TrimPrefix(strings.Join(parts, "; "), "; ")
}

func (f Fit) marginsText() string {
	rows := [][]string{{"column", "margin", "parameters (standard errors)", "mean", ""}}
	var tails string
	for _, m := range f.Margins {
		estimates := m.estimatesText()
		if m.ZeroMass > 0 {
			estimates = strings.TrimPrefix(estimates+", zeros "+m.ZeroMass.significant(shownDigits), ", ")
		}
		if rows = append(rows, []string{m.Column, m.name(), estimates, m.Mean.amount(), m.remark()}); m.Tail != nil {
			tails += paragraph("The tail of " + m.Column + " is " + m.Tail.text() + ".")
		}
	}
	return align("lllrl", rows) + tails
}

// laterColumns adds to the fit's a column for each margin, with its family and all its digits.
func (s SingleFit) laterColumns() (names, cells []string) {
	names, cells = s.Fit.laterTests()
	names, cells = append(names, "model"), append(cells, s.Fit.notation())
	var margins []string
	for _, m := range s.Fit.Margins {
		margins = append(margins, m.name()+"("+exactList(m.Params, ", ")+")")
	}
	for k := range max(len(margins), len(s.MarginCells)) {
		j, cell := k, ""
		if s.MarginCells != nil {
			j = s.MarginCells[k]
		}
		if j >= 0 {
			cell = margins[j]
		}
		names, cells = append(names, "margin"+strconv.Itoa(k+1)), append(cells, cell)
	}
	return names, cells
}
