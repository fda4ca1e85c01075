package report

import (
	"encoding/gob"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/input/xlsx"
)

// Signature is in every picture and workbook, so that a later run can tell it from a user's file of the same name.
const Signature = "Written by fitcop"

// A Tabulated document has the tables of a workbook.
type Tabulated interface {
	Document
	tabulate(t tables)
}

// tables holds rows by the title of their sheet.
type tables map[string][][]xlsx.Value

const (
	riskSheet       = "Risk"
	rankingSheet    = "Ranking"
	testsSheet      = "Tests"
	marginsSheet    = "Margins"
	parametersSheet = "Parameters"
	messagesSheet   = "Messages"
)

// sheets has the titles and the headers, in the workbook's order. New columns go last.
var sheets = []struct{ title, header string }{
	{riskSheet, riskHeader},
	{rankingSheet, "rank family method tau tau_lower tau_upper tail_lower tail_upper distance loglik aic bic behind_best p_combined remark tree"},
	{testsSheet, "family node test statistic p replicates"},
	{marginsSheet, "column rank family loglik aic bic p zero_mass mean q99 q995 tail_threshold tail_exceedances remark"},
	{parametersSheet, "of family parameter estimate se lower upper"},
	{messagesSheet, "kind message"},
}

func texts(words ...string) []xlsx.Value {
	return lists.Map(words, func(word string) xlsx.Value { return xlsx.Value{Text: word} })
}

// numbers leaves what does not exist empty, and writes an infinity as text.
func numbers(values ...Number) []xlsx.Value {
	return lists.Map(values, func(v Number) xlsx.Value {
		if math.IsInf(float64(v), 0) {
			return xlsx.Value{Text: v.exact()}
		}
		return xlsx.Value{Number: float64(v), IsNumber: v.exists()}
	})
}

func (t tables) add(sheet string, cells ...[]xlsx.Value) {
	t[sheet] = append(t[sheet], slices.Concat(cells...))
}

func (t tables) addMessages(kind string, messages ...string) {
	for _, message := range messages {
		t.add(messagesSheet, texts(kind, message))
	}
}

func (t tables) addFit(f Fit, rank, scoreGap Number, remark string) {
	none := Interval{absent, absent, absent}
	tau, intervals := none, slices.Repeat([]Interval{none}, len(f.Params))
	if f.Intervals != nil {
		tau = f.Intervals.Tau
		copy(intervals, f.Intervals.Params)
	}
	t.add(rankingSheet, numbers(rank), texts(f.Family, f.Method),
		numbers(f.Tau, tau.Lower, tau.Upper, f.TailLower, f.TailUpper, f.Distance, f.LogLik, f.AIC, f.BIC, scoreGap, f.GOF.test(combined).P), texts(remark, f.Tree))
	for i, value := range f.Params {
		se := absent
		if i < len(f.SE) {
			se = f.SE[i]
		}
		t.add(parametersSheet, texts("copula", f.Family, f.ParamNames[i]), numbers(value, se, intervals[i].Lower, intervals[i].Upper))
	}
	t.addTests(f.Family, absent, f.GOF)
	for k, node := range f.Nodes {
		t.addTests(f.Family, Number(k+1), node.GOF)
	}
}

func (t tables) addTests(family string, node Number, g *GOF) {
	for _, name := range testNames {
		if test := g.test(name); test.P.exists() {
			t.add(testsSheet, texts(family), numbers(node), texts(name), numbers(test.Statistic, test.P, Number(g.Replicates)))
		}
	}
}

func (t tables) addMargin(column string, rank Number, m Margin) {
	threshold, exceedances, remark := absent, absent, ""
	if m.Tail != nil {
		threshold, exceedances = m.Tail.Threshold, Number(m.Tail.Exceedances)
	}
	if m.Boundary {
		remark = "boundary"
	}
	t.add(marginsSheet, texts(column), numbers(rank), texts(m.Family), numbers(m.LogLik, m.AIC, m.BIC, m.P, m.ZeroMass, m.Mean, m.Q99, m.Q995, threshold, exceedances), texts(remark))
	for i, value := range m.Params {
		t.add(parametersSheet, texts(column, m.Family, m.ParamNames[i]), numbers(value, m.SE[i]))
	}
	for _, tail := range m.Tails {
		t.add(parametersSheet, texts(column, m.Family, "weight of "+tail.Law+" above "+tail.Threshold.exact()), numbers(tail.Weight))
	}
	if tail := m.Tail; tail != nil {
		t.add(parametersSheet, texts(column, m.Family, "tail xi"), numbers(tail.Xi, tail.XiSE))
		t.add(parametersSheet, texts(column, m.Family, "tail beta"), numbers(tail.Beta, tail.BetaSE))
	}
}

func (s Selection) tabulate(t tables) {
	all := s.all()
	for i, m := range all {
		t.addFit(m.Fit, Number(i+1), m.Score-all[0].Score, m.remark())
	}
	t.addMessages("verdict", s.Verdict)
	for _, skipped := range s.Skipped {
		t.addMessages("skipped", skipped.Reason)
	}
	t.addMessages("warning", s.Warnings...)
}

func (m Margins) tabulate(t tables) {
	for _, c := range m.Margins {
		for i, fit := range c.Fits {
			t.addMargin(c.Column, Number(i+1), fit.Margin)
		}
		if fit := c.beside(); fit != nil {
			t.addMargin(c.Column, absent, fit.Margin)
			t.addMargin(c.Column, absent, Margin{Family: "the data", LogLik: absent, AIC: absent, BIC: absent, P: absent, ZeroMass: absent, Amounts: c.Observed})
		}
		t.addMessages("verdict", c.Column+": "+c.Verdict)
	}
	t.addMessages("warning", m.Warnings...)
}

func tablesOf(doc Document) tables {
	t := tables{}
	if doc, ok := doc.(Tabulated); ok {
		doc.tabulate(t)
	}
	return t
}

// WriteWorkbook writes the tables of one document.
func WriteWorkbook(w io.Writer, doc Document, setting Setting) error {
	book, t := xlsx.NewWriter(w), tablesOf(doc)
	t.addMessages("note", setting.Notes...)
	for _, sheet := range sheets {
		book.Table(sheet.title, strings.Fields(sheet.header))
		for _, row := range t[sheet.title] {
			book.Row(row)
		}
	}
	return closeWorkbook(book, setting)
}

func closeWorkbook(book *xlsx.Writer, s Setting) error {
	book.Table("Run", []string{"item", "value"})
	for _, item := range [][2]string{
		{"command", s.Command}, {"version", s.Version}, {"seed", strconv.FormatUint(s.Seed, 10)}, {"data", s.Source}, {"SHA-256", s.Checksum}, {"group", s.Group},
	} {
		if item[1] != "" {
			book.Row(texts(item[:]...))
		}
	}
	return book.Close(Signature)
}

// groupTables is a group's part of a batch's workbook, as it is spooled.
type groupTables struct {
	Group  string
	Tables tables
}

func (b *Batch) spoolTables(e Entry) error {
	t := tablesOf(e.Document)
	if e.Error != "" {
		t.addMessages("error", e.Error)
	}
	return b.workbook.Encode(groupTables{e.Group, t})
}

// WriteWorkbook writes the tables of all entries, with the group in front.
func (b *Batch) WriteWorkbook(w io.Writer, origin Provenance) error {
	book := xlsx.NewWriter(w)
	for _, sheet := range sheets {
		if err := b.spools.Workbook.rewind(); err != nil {
			return err
		}
		book.Table(sheet.title, strings.Fields("group "+sheet.header))
		for decoder := gob.NewDecoder(b.spools.Workbook.file); ; {
			var group groupTables
			if err := decoder.Decode(&group); errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				return err
			}
			for _, row := range group.Tables[sheet.title] {
				book.Row(append(texts(group.Group), row...))
			}
		}
	}
	return closeWorkbook(book, Setting{Provenance: origin})
}
