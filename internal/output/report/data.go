package report

import (
	"fmt"
	"strings"

	"github.com/fitcop/fitcop/internal/base/message"
)

// Data describes the rows and columns that were used.
type Data struct {
	N       int      `json:"n"`
	Dim     int      `json:"dim"`
	Columns []string `json:"columns"`
	Dropped int      `json:"dropped"`
	// Missing counts the missing cells of each column.
	Missing []int `json:"missing"`
	// EmptyKept counts the empty cells in the rows that were used.
	EmptyKept int    `json:"empty_kept"`
	Ties      string `json:"ties"`
	// Censored counts the censored rows of each column.
	Censored []int `json:"censored"`
	// Truncated lists the left-truncated columns.
	Truncated []Truncation `json:"truncated"`
}

// A Truncation is a column that was recorded only from its entry upwards.
type Truncation struct {
	Column string `json:"column"`
	// Entry is a number, or the name of the column that holds the entries.
	Entry string `json:"entry"`
}

// A ColumnRow is a column's line in the HTML table of the data.
type ColumnRow struct {
	Name, Entry       string
	Missing, Censored int
}

// ColumnRows serves the template "data".
func (d Data) ColumnRows() (rows []ColumnRow) {
	for j, name := range d.Columns {
		row := ColumnRow{Name: name, Missing: d.Missing[j], Censored: d.Censored[j]}
		for _, truncation := range d.Truncated {
			if truncation.Column == name {
				row.Entry = truncation.Entry
			}
		}
		rows = append(rows, row)
	}
	return rows
}

func (d Data) text() string {
	line := fmt.Sprintf("Data: %d rows of %s", d.N, strings.Join(d.Columns, ", "))
	for j, count := range d.Censored {
		if count > 0 {
			line += fmt.Sprintf("; %d censored in %s", count, d.Columns[j])
		}
	}
	for _, truncation := range d.Truncated {
		line += fmt.Sprintf("; %s truncated below %s", truncation.Column, truncation.Entry)
	}
	if d.EmptyKept > 0 {
		line += "; " + message.Plural(d.EmptyKept, "empty cell") + " kept"
	}
	if d.Dropped > 0 {
		line += fmt.Sprintf("; %d dropped", d.Dropped)
	}
	return paragraph(line)
}
