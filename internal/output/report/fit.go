package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/gof"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/fit/verdict"
)

// Fit is one fitted model.
type Fit struct {
	Family     string         `json:"family"`
	Method     string         `json:"method"`
	ParamNames []string       `json:"param_names"`
	Params     []Number       `json:"params"`
	SE         []Number       `json:"se"`
	Tau        Number         `json:"tau"`
	TailLower  Number         `json:"tail_lower"`
	TailUpper  Number         `json:"tail_upper"`
	Intervals  *Intervals     `json:"intervals"`
	Distance   Number         `json:"distance"`
	LogLik     Number         `json:"loglik"`
	AIC        Number         `json:"aic"`
	BIC        Number         `json:"bic"`
	Converged  bool           `json:"converged"`
	Boundary   bool           `json:"boundary"`
	Rough      bool           `json:"rough"`
	GOF        *GOF           `json:"gof"`
	Margins    []ColumnMargin `json:"margins,omitempty"`
	Structure
}

// Intervals holds what the bootstrap says of the estimates.
type Intervals struct {
	Replicates int        `json:"replicates"`
	Level      Number     `json:"level"`
	Params     []Interval `json:"params"`
	Tau        Interval   `json:"tau"`
	TailLower  Interval   `json:"tail_lower"`
	TailUpper  Interval   `json:"tail_upper"`
}

// Interval is a standard error with the ends of an interval.
type Interval struct {
	SE    Number `json:"se"`
	Lower Number `json:"lower"`
	Upper Number `json:"upper"`
}

// pointWidth is the width of an interval whose replicates differ only by rounding.
const pointWidth = 1e-9

// isPoint reports whether the quantity did not vary, as when the family fixes it.
func (i Interval) isPoint() bool { return i.Upper-i.Lower <= pointWidth }

// text is empty for a point. It takes more digits where the ends would look the same.
func (i Interval) text(verb byte, digits int) string {
	if i.isPoint() || !i.Lower.exists() {
		return ""
	}
	for i.Lower != i.Upper && i.Lower.format(verb, digits) == i.Upper.format(verb, digits) {
		digits++
	}
	return i.Lower.format(verb, digits) + " to " + i.Upper.format(verb, digits)
}

func newIntervals(u *estimate.Uncertainty) *Intervals {
	interval := func(se float64, ends [2]float64) Interval {
		return Interval{Number(se), Number(ends[0]), Number(ends[1])}
	}
	all := &Intervals{
		Replicates: u.Replicates, Level: 0.95, Params: []Interval{}, Tau: interval(u.TauSE, u.TauInterval),
		TailLower: interval(u.TailLowerSE, u.TailLowerInterval), TailUpper: interval(u.TailUpperSE, u.TailUpperInterval),
	}
	for i, se := range u.ParamSE {
		all.Params = append(all.Params, interval(se, u.ParamInterval[i]))
	}
	return all
}

// remark says what is unusual about where the search ended.
func (f Fit) remark() string {
	switch {
	case f.Boundary:
		return "boundary"
	case !f.Converged:
		return "not converged"
	}
	return ""
}

// newFit describes a fit to the named columns.
func newFit(r estimate.Result, tests *gof.Result, names []string) Fit {
	mean := kinds.MeanDependence(r.Model)
	f := Fit{
		Family: r.Name(), Method: string(r.Method), ParamNames: kinds.ParamNames(r.Model), Params: Numbers(kinds.Params(r.Model)),
		Tau: Number(mean.Tau), TailLower: Number(mean.TailLower), TailUpper: Number(mean.TailUpper),
		Distance: Number(r.Distance), LogLik: absent, AIC: absent, BIC: absent, Converged: r.Converged, Boundary: r.OnBoundary, Rough: r.Rough,
	}
	if u := r.Uncertainty; u != nil {
		if f.SE = Numbers(u.ParamSE); len(f.Params) > 0 {
			f.Intervals = newIntervals(u)
		}
	}
	if l := r.Likelihood; l != nil {
		f.LogLik, f.AIC, f.BIC = Number(l.LogLik), Number(l.AIC), Number(l.BIC)
	}
	if tests != nil {
		f.GOF = newGOF(tests)
	}
	if f.Structure = newStructure(r.Model, names, f.SE, tests); f.Tree != "" && f.Intervals != nil {
		none := Interval{absent, absent, absent}
		f.Intervals.Tau, f.Intervals.TailLower, f.Intervals.TailUpper = none, none, none
	}
	if f.TauMatrix != nil && math.IsInf(r.Distance, 1) { // it has no Kendall function
		f.Distance = absent
	}
	return f
}

// fitHeader is closed: later columns go in laterColumns.
var fitHeader = []string{
	"family", "method", "param1", "param2", "se1", "se2", "tau", "distance", "loglik", "aic", "bic", "converged",
	"p_kendall", "p_radial", "p_simplex", "p_independence", "p_combined",
}

func (f Fit) record() []string {
	at := func(values []Number, i int) string {
		if i >= len(values) || len(values) > 2 || f.Tree != "" { // a later column has those
			return ""
		}
		return values[i].exact()
	}
	record := []string{
		f.Family, f.Method, at(f.Params, 0), at(f.Params, 1), at(f.SE, 0), at(f.SE, 1), f.Tau.exact(),
		f.Distance.exact(), f.LogLik.exact(), f.AIC.exact(), f.BIC.exact(), strconv.FormatBool(f.Converged),
	}
	for _, column := range fitHeader[len(record):] {
		record = append(record, f.GOF.test(strings.TrimPrefix(column, "p_")).P.exact())
	}
	return record
}

// laterTests returns the names and the cells of the tests that fitHeader lacks.
func (f Fit) laterTests() (names, cells []string) {
	for _, name := range testNames {
		if !slices.Contains(fitHeader, "p_"+name) {
			names, cells = append(names, "p_"+name), append(cells, f.GOF.test(name).P.exact())
		}
	}
	return names, cells
}

// notation gives a tree or an elliptical copula with all its digits, as --tree or --params takes it.
func (f Fit) notation() string {
	if f.TauMatrix == nil || f.Tree != "" {
		return f.Tree
	}
	return f.Family + "(" + exactList(f.Params, ",") + ")"
}

func exactList(values []Number, separator string) string {
	return strings.Join(lists.Map(values, Number.exact), separator)
}

// SingleFit is the document of the commands fit and gof.
type SingleFit struct {
	Schema int  `json:"schema"`
	Data   Data `json:"data"`
	Fit    Fit  `json:"fit"`
	// Verdict is that of the command gof; fit has none.
	Verdict  string   `json:"verdict,omitempty"`
	Warnings []string `json:"warnings"`
	// MarginCells, if set, has for each of the CSV's columns of margins an index into
	// Fit.Margins, or −1. It lets groups with different columns share a header.
	MarginCells []int `json:"-"`
}

// NewSingleFit makes the document. tests may be nil.
func NewSingleFit(data Data, r estimate.Result, tests *gof.Result, warnings []string) SingleFit {
	return SingleFit{Schema: schema, Data: data, Fit: newFit(r, tests, data.Columns), Warnings: append([]string{}, warnings...)}
}

// NewTestedFit makes the document with a verdict. tests is nil if they were skipped.
func NewTestedFit(data Data, r estimate.Result, tests *gof.Result, warnings []string) SingleFit {
	s, subject := NewSingleFit(data, r, tests, warnings), "The model"
	if r.Method == estimate.Fixed {
		subject = "The model as given"
	}
	s.Verdict = verdict.Sentence(subject, tests)
	return s
}

func (s SingleFit) records() [][]string {
	names, cells := s.laterColumns()
	return [][]string{slices.Concat(fitHeader, names), slices.Concat(s.Fit.record(), cells)}
}

func (s SingleFit) laterWidth() int {
	names, _ := s.laterColumns()
	return len(names)
}

func (s SingleFit) text() string {
	f := s.Fit
	out := s.Data.text() + fmt.Sprintf("Model: %s, %s\n\n", f.Family, f.origin()) + f.nodesText() + align("lrrr", f.estimates()) + "\n"
	opening := "Log-likelihood"
	if f.TauMatrix == nil {
		opening = "Kendall distance " + f.Distance.format('e', 2) + ", log-likelihood"
	}
	out += fmt.Sprintf("%s %s, AIC %s, BIC %s\n", opening, f.LogLik.format('f', 2), f.AIC.format('f', 2), f.BIC.format('f', 2))
	if f.Margins != nil {
		out += "\n" + f.marginsText()
	}
	if f.GOF == nil {
		return out
	}
	rows := [][]string{{"test", "statistic", "p"}}
	for _, name := range testsRun(f) {
		test := f.GOF.test(name)
		rows = append(rows, []string{name, test.Statistic.format('g', 4), pValue(test.P)})
	}
	return out + "\n" + align("lrr", rows) + fmt.Sprintf("(%d bootstrap replicates)\n\n", f.GOF.Replicates) + paragraph(s.Verdict)
}

// estimates returns a table of the parameters and measures, with their intervals.
func (f Fit) estimates() [][]string {
	rows := [][]string{{"", "estimate"}}
	for i, p := range f.Params {
		rows = append(rows, []string{f.ParamNames[i], p.format('g', 6)})
	}
	decimals := 4
	if f.Tree != "" {
		decimals = 2 // its means are simulated
	}
	rows = append(rows, []string{"tau", f.Tau.format('f', decimals)},
		[]string{"lower tail", f.TailLower.format('f', decimals)}, []string{"upper tail", f.TailUpper.format('f', decimals)})
	if all := f.Intervals; all != nil && f.Tree == "" {
		rows[0] = append(rows[0], "std. error", "95% interval")
		for i, interval := range slices.Concat(all.Params, []Interval{all.Tau, all.TailLower, all.TailUpper}) {
			verb := byte('f')
			if i < len(f.Params) {
				verb = 'g'
			}
			se := interval.SE.format(verb, 4)
			if interval.isPoint() {
				se = ""
			}
			rows[i+1] = append(rows[i+1], se, interval.text(verb, 4))
		}
	}
	if len(f.TauMatrix) > 2 {
		for _, row := range rows[1+len(f.Params):] {
			row[0] = "mean " + row[0]
		}
	}
	if f.Tree != "" { // its nodes' table has the parameters
		return slices.Delete(rows, 1, 1+len(f.Params))
	}
	return rows
}

// origin says where the parameters come from.
func (f Fit) origin() string {
	if f.Method == string(estimate.Fixed) {
		return "as given"
	}
	return "fitted by " + methodNames[f.Method]
}

var methodNames = map[string]string{
	"kendall": "Kendall distance", "mpl": "maximum pseudo-likelihood", "itau": "inversion of tau", "nonparametric": "inversion of K_n",
	"ml": "the joint likelihood",
}

func pValue(p Number) string {
	if p < 0.0005 {
		return p.format('e', 0)
	}
	return p.format('f', 3)
}
