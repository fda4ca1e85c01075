package report

import (
	"cmp"
	"embed"
	"encoding/base64"
	"html/template"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/fit/verdict"
)

//go:embed templates
var templateFiles embed.FS

var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"name":  Printable,
		"fixed": func(digits int, n Number) string { return n.format('f', digits) },
		"sci":   func(n Number) string { return n.format('e', 1) },
		"p":     pValue,
	}).ParseFS(templateFiles, "templates/*"))
})

// A Picture is an encoded figure with the words that go with it.
type Picture struct {
	Title, Caption string
	PNG            []byte
}

// Source returns the picture as a data URL, so that the page needs no other file.
func (p Picture) Source() template.URL {
	return template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(p.PNG))
}

// Provenance is what it takes to reproduce a result.
type Provenance struct {
	Command, Version, Source, Checksum string
	Seed                               uint64
	Notes                              []string // of the reader
}

// A Setting is what every HTML report has beside its document.
type Setting struct {
	Group    string // empty outside a batch
	Pictures []Picture
	Provenance
}

// A Page is the HTML report of one selection.
type Page struct {
	Selection
	Setting
}

// WritePage writes the report as one self-contained file.
func (s Selection) WritePage(w io.Writer, setting Setting) error {
	return templates().ExecuteTemplate(w, "report.html", Page{s, setting})
}

// The methods below serve the templates.

// BestFit returns the best model of all kinds.
func (p Page) BestFit() Ranked { return p.all()[0] }

// TreeNodes returns the table of the fitted tree, or nil.
func (p Page) TreeNodes() [][]string { return p.tree().NodeTable() }

// StatusStyle is the style of the verdict.
func (p Page) StatusStyle() string { return verdictStyle(p.BestFit().GOF.status()) }

// verdictStyle returns the class of a verdict's box: "rejected", "holds" or "untested".
func verdictStyle(status verdict.Status) string {
	switch status {
	case verdict.Rejected:
		return "rejected"
	case verdict.NotRejected:
		return "holds"
	default:
		return "untested"
	}
}

// MethodName returns the best model's estimator in words.
func (p Page) MethodName() string { return methodNames[p.BestFit().Method] }

// BestEstimates returns the best model's table of estimates, header first.
func (p Page) BestEstimates() [][]string { return p.BestFit().estimates() }

// A RankRow is one line of the ranking.
type RankRow struct {
	Ranked
	Rank                            int
	Lead                            Number
	ParamsText, TauInterval, Remark string
	ParamIntervals                  string
}

// Ranking returns the models as the table shows them.
func (p Page) Ranking() (rows []RankRow) {
	all := p.all()
	for i, m := range all {
		row := RankRow{Ranked: m, Rank: i + 1, Lead: m.Score - all[0].Score, ParamsText: m.paramsText(), Remark: m.remark()}
		if m.Intervals != nil {
			params := lists.Map(m.Intervals.Params, func(interval Interval) string { return cmp.Or(interval.text('g', 4), "-") })
			if row.TauInterval = m.Intervals.Tau.text('f', 3); len(params) <= mostListed && m.Tree == "" {
				row.ParamIntervals = strings.Join(params, ", ")
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// A TestRow is one tested model.
type TestRow struct {
	Family, Verdict string
	Replicates      int
	P               []Number
}

// combinedFirst returns the names of the tests in the page's order.
func (p Page) combinedFirst() []string {
	return slices.Concat([]string{combined}, slices.DeleteFunc(p.testsRun(), func(name string) bool { return name == combined }))
}

// TestHeadings returns the headings of a TestRow's p-values.
func (p Page) TestHeadings() []string {
	return lists.Map(p.combinedFirst(), func(name string) string { return strings.ToUpper(name[:1]) + name[1:] })
}

// Tests returns the tested models.
func (p Page) Tests() (rows []TestRow) {
	for _, m := range p.all() {
		if m.GOF != nil {
			row := TestRow{Family: m.Family, Verdict: string(m.GOF.status()), Replicates: m.GOF.Replicates}
			row.P = lists.Map(p.combinedFirst(), func(name string) Number { return m.GOF.test(name).P })
			rows = append(rows, row)
		}
	}
	return rows
}
