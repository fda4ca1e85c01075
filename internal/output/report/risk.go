package report

import (
	"cmp"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fitcop/fitcop/internal/base/digits"
	"github.com/fitcop/fitcop/internal/fit/verdict"
	"github.com/fitcop/fitcop/risk"
)

// Risk is the document of the command risk.
type Risk struct {
	Schema  int         `json:"schema"`
	Data    *Data       `json:"data"` // nil for a model that was given
	Columns []string    `json:"columns"`
	Method  string      `json:"method"`
	Mean    Figure      `json:"mean"`
	Levels  []RiskLevel `json:"levels"`
	Layers  []Layer     `json:"layers"`
	// Terms say in words how covers change the lines.
	Terms []string `json:"terms"`
	Fit   Fit      `json:"fit"`
	// Exchangeable is nil unless a tree or an elliptical copula was chosen over the Archimedean ones.
	Exchangeable *Exchangeable `json:"exchangeable"`
	Summary      string        `json:"summary"`
	Warnings     []string      `json:"warnings"`
	Fingerprint  string        `json:"fingerprint,omitempty"`
}

// Exchangeable holds the figures that the best Archimedean copula would have given.
type Exchangeable struct {
	Levels []RiskLevel `json:"levels"`
	Layers []Layer     `json:"layers"`
}

func newFigures(r *risk.Result) (levels []RiskLevel, layers []Layer) {
	levels, layers = []RiskLevel{}, []Layer{}
	for _, l := range r.Levels {
		levels = append(levels, newRiskLevel(r, l))
	}
	for _, l := range r.Layers {
		layers = append(layers, Layer{Number(l.Attachment), Number(l.Limit), newFigure(l.Price)})
	}
	return levels, layers
}

// RiskLevel holds the figures at one level.
type RiskLevel struct {
	Level               Number   `json:"level"`
	VaR                 Figure   `json:"var"`
	TVaR                Figure   `json:"tvar"`
	Euler               []Figure `json:"euler"`
	DiversificationVaR  Number   `json:"diversification_var"`
	DiversificationTVaR Number   `json:"diversification_tvar"`
	// ObservedVaR is the quantile of the data's own sums, and Beyond counts those above the VaR.
	ObservedVaR Number `json:"observed_var"`
	Beyond      *int   `json:"beyond"`
}

// Layer is the price of a layer of the sum.
type Layer struct {
	Attachment Number `json:"attachment"`
	Limit      Number `json:"limit"`
	Price      Figure `json:"price"`
}

// NewRisk makes the document. data is nil for a model that was given.
func NewRisk(data *Data, fit Fit, opts risk.Options, r *risk.Result, warnings []string) Risk {
	doc := Risk{
		Schema: schema, Data: data, Columns: r.Names, Method: string(r.Method), Mean: newFigure(r.Mean),
		Terms: []string{}, Fit: fit, Summary: r.Summary, Warnings: append([]string{}, warnings...),
	}
	doc.Levels, doc.Layers = newFigures(r)
	if r.Exchangeable != nil {
		levels, layers := newFigures(r.Exchangeable)
		doc.Exchangeable = &Exchangeable{levels, layers}
	}
	for j, name := range r.Names {
		if cover, covered := opts.Covers[j]; covered {
			doc.Terms = append(doc.Terms, name+" is covered for "+cover.String())
		}
		if loss, shared := opts.ProRata[j]; shared {
			doc.Terms = append(doc.Terms, name+" is shared pro rata with "+r.Names[loss])
		}
	}
	return doc
}

func newRiskLevel(r *risk.Result, l risk.Level) RiskLevel {
	optional := func(value *float64) Number {
		if value == nil {
			return absent
		}
		return Number(*value)
	}
	level := RiskLevel{
		Level: Number(l.Level), VaR: newFigure(l.VaR), TVaR: newFigure(l.TVaR), ObservedVaR: optional(l.ObservedVaR),
		DiversificationVaR: optional(l.DiversificationVaR), DiversificationTVaR: optional(l.DiversificationTVaR),
	}
	for _, share := range l.Euler {
		level.Euler = append(level.Euler, newFigure(share))
	}
	if len(r.Sums) > 0 {
		level.Beyond = new(r.Beyond(l.VaR.Value))
	}
	return level
}

func (l RiskLevel) name() string { return digits.Percent(float64(l.Level)) }

func (l Layer) name() string {
	return risk.Layer{Attachment: float64(l.Attachment), Limit: float64(l.Limit)}.String()
}

func (d Risk) highest() RiskLevel {
	return slices.MaxFunc(d.Levels, func(a, b RiskLevel) int { return cmp.Compare(a.Level, b.Level) })
}

func (d Risk) records() [][]string {
	records := [][]string{{"measure", "level", "line", "attachment", "limit", "value", "numerical_error", "lower", "upper", "least", "most"}}
	add := func(f Figure, labels ...string) {
		records = append(records, slices.Concat(labels, make([]string, 5-len(labels)), f.record()))
	}
	plain := func(value Number) Figure { return Figure{value, absent, absent, absent, absent, absent} }
	add(d.Mean, "mean")
	for _, l := range d.Levels {
		add(l.VaR, "var", l.Level.exact())
		add(l.TVaR, "tvar", l.Level.exact())
		for j, share := range l.Euler {
			add(share, "euler", l.Level.exact(), inert(d.Columns[j]))
		}
		add(plain(l.DiversificationVaR), "diversification_var", l.Level.exact())
		add(plain(l.DiversificationTVaR), "diversification_tvar", l.Level.exact())
	}
	for _, l := range d.Layers {
		add(l.Price, "layer", "", "", l.Attachment.exact(), l.Limit.exact())
	}
	return records
}

// Figures returns the table of the sum's figures, header first.
func (d Risk) Figures() [][]string {
	rows := [][]string{append([]string{"Sum of the lines"}, figureHeadings(d.Data != nil)...)}
	add := func(name string, f Figure) { rows = append(rows, append([]string{name}, f.cells(d.Data != nil)...)) }
	add("mean", d.Mean)
	for _, l := range d.Levels {
		add("VaR "+l.name(), l.VaR)
	}
	for _, l := range d.Levels {
		add("TVaR "+l.name(), l.TVaR)
	}
	for _, l := range d.Layers {
		add("layer "+l.name(), l.Price)
	}
	return rows
}

func percent(share Number) string {
	if !share.exists() || math.IsInf(float64(share), 0) {
		return "-"
	}
	return (100*share).format('f', 1) + "%"
}

// Shares returns the table of the lines' parts of the highest TVaR, header first.
func (d Risk) Shares() [][]string {
	top := d.highest()
	rows := [][]string{slices.Concat([]string{"Part of TVaR " + top.name()}, figureHeadings(d.Data != nil), []string{"share"})}
	for j, f := range top.Euler {
		share := f.Value / top.TVaR.Value
		if math.IsInf(float64(top.TVaR.Value), 0) {
			share = absent
		}
		rows = append(rows, slices.Concat([]string{d.Columns[j]}, f.cells(d.Data != nil), []string{percent(share)}))
	}
	return rows
}

// Checks returns the table of diversification and of the data's own quantiles, header first.
func (d Risk) Checks() [][]string {
	rows := [][]string{{"Level", "diversification of VaR", "of TVaR"}}
	if d.Data != nil {
		rows[0] = append(rows[0], "the data's own VaR", "sums beyond VaR")
	}
	for _, l := range d.Levels {
		row := []string{l.name(), percent(l.DiversificationVaR), percent(l.DiversificationTVaR)}
		if l.Beyond != nil {
			row = append(row, digits.Format(float64(l.ObservedVaR), l.VaR.precision()), strconv.Itoa(*l.Beyond))
		}
		rows = append(rows, row)
	}
	return rows
}

// Model returns the table of the copula and the margins, header first.
func (d Risk) Model() [][]string {
	p := absent
	if d.Fit.GOF != nil {
		p = d.Fit.GOF.test(combined).P
	}
	rows := [][]string{{"Model", "family", "parameters", "p"}, {"copula", d.Fit.Family, d.Fit.paramsText(), pValue(p)}}
	for j, m := range d.Fit.Margins {
		rows = append(rows, []string{d.Columns[j], m.name(), m.brief(), pValue(m.P)})
	}
	return rows
}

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
	for _, rows := range [][][]string{d.Figures(), d.Shares(), d.Checks()} {
		out += align("l"+strings.Repeat("r", len(rows[0])-1), rows) + "\n"
	}
	return out + align("lllr", d.Model()) + "(computed by " + d.Method + ")\n\n" + d.Fit.nodesText() + paragraph(d.Summary)
}

// Rejected reports whether a test rejects the copula or a margin that the figures rest on.
func (d Risk) Rejected() bool {
	return d.Fit.GOF.status() == verdict.Rejected || slices.ContainsFunc(d.Fit.Margins, func(m ColumnMargin) bool { return m.P <= verdict.Level })
}

func (d Risk) digest() digest {
	top, status := d.highest(), d.Fit.GOF.status()
	if d.Rejected() {
		status = verdict.Rejected
	}
	line := []cell{
		{Heading: "n", Value: strconv.Itoa(d.Data.N)}, {Heading: "copula", Value: d.Fit.Family, Left: true}, {Heading: "mean", Value: d.Mean.text()},
		{Heading: "VaR " + top.name(), Value: top.VaR.text()}, {Heading: "95% interval", Value: top.VaR.between(top.VaR.Lower, top.VaR.Upper)},
		{Heading: "TVaR " + top.name(), Value: top.TVaR.text()},
	}
	for _, l := range d.Layers {
		line = append(line, cell{Heading: l.name(), Value: l.Price.text()})
	}
	return digest{
		title: "Risk figures", note: "A group is marked as rejected if its copula or one of its margins is.",
		lines: [][]cell{append(line, cell{Heading: verdictHeading, Value: string(status), Left: true, Flagged: status == verdict.Rejected})},
	}
}

// WritePage writes the report as one self-contained file.
func (d Risk) WritePage(w io.Writer, setting Setting) error {
	return templates().ExecuteTemplate(w, "risk.html", struct {
		Risk
		Setting
	}{d, setting})
}
