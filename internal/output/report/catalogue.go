package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/input/catalogue"
)

// Families is the document of the command families.
type Families struct {
	Schema   int      `json:"schema"`
	Families []Family `json:"families"`
}

// Family describes one family of the catalogue.
type Family struct {
	Name    string   `json:"name"`
	Formula string   `json:"formula"`
	Params  []string `json:"params"`
	Range   string   `json:"range"`
	Default bool     `json:"default"`
}

// NewFamilies lists the catalogue.
func NewFamilies() Families {
	doc := Families{Schema: schema}
	for _, f := range generator.All() {
		entry := Family{Name: f.Name, Formula: f.Formula, Params: []string{}, Range: f.Domain}
		entry.Default = slices.ContainsFunc(generator.Standard(), func(s generator.Family) bool { return s.Name == f.Name })
		ranges, _ := f.Ranges(2) // every family exists in two dimensions
		for _, p := range ranges {
			entry.Params = append(entry.Params, p.Name)
		}
		doc.Families = append(doc.Families, entry)
	}
	return doc
}

func (d Families) records() [][]string {
	records := [][]string{{"name", "formula", "params", "range", "default"}}
	for _, f := range d.Families {
		records = append(records, []string{f.Name, f.Formula, strings.Join(f.Params, " "), f.Range, strconv.FormatBool(f.Default)})
	}
	return records
}

func (d Families) text() string {
	rows := [][]string{{"family", "", "generator or radial law", "range"}}
	for _, f := range d.Families {
		mark := ""
		if f.Default {
			mark = "*"
		}
		rows = append(rows, []string{f.Name, mark, f.Formula, f.Range})
	}
	return align("llll", rows) + "\n* a default candidate of select\n" +
		paragraph("Rotations are suffixes: -180 replaces every u by 1 − u; at d = 2, -90 flips the first column and -270 the second.") +
		paragraph("For pairs that differ there are also tree, whose nodes are these families, and gaussian and t. select fits them by default up to 30 columns.")
}

// Datasets is the document of the command datasets.
type Datasets struct {
	Schema   int       `json:"schema"`
	Datasets []Dataset `json:"datasets"`
}

// Dataset describes one embedded data set.
type Dataset struct {
	Name    string   `json:"name"`
	Title   string   `json:"title"`
	Columns []string `json:"columns"`
	Source  string   `json:"source"`
	Credit  string   `json:"credit"`
	Terms   string   `json:"terms"`
	Traps   []string `json:"traps"`
}

// NewDatasets lists the embedded data sets.
func NewDatasets(wording message.Wording) Datasets {
	doc := Datasets{Schema: schema}
	for _, d := range catalogue.All(wording) {
		doc.Datasets = append(doc.Datasets, Dataset{d.Name, d.Title, d.Columns, d.Source, d.Credit, d.Terms, d.Traps})
	}
	return doc
}

func (d Datasets) records() [][]string {
	records := [][]string{{"name", "title", "columns", "source", "credit", "terms", "traps"}}
	for _, s := range d.Datasets {
		records = append(records, []string{s.Name, s.Title, strings.Join(s.Columns, " "), s.Source, s.Credit, s.Terms, strings.Join(s.Traps, " ")})
	}
	return records
}

func (d Datasets) text() string {
	var entries []string
	for _, s := range d.Datasets {
		entry := paragraph("dataset:"+s.Name+" — "+s.Title) + paragraph("Default columns: "+strings.Join(s.Columns, ", ")) +
			paragraph("Source: "+s.Source) + paragraph("Credit: "+s.Credit) + paragraph("Terms: "+s.Terms)
		for _, trap := range s.Traps {
			entry += paragraph("Mind: " + trap)
		}
		entries = append(entries, entry)
	}
	return strings.Join(entries, "\n")
}
