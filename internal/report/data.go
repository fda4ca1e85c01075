package report

import (
	"fmt"
	"strings"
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
}

func (d Data) text() string {
	line := fmt.Sprintf("Data: %d rows of %s", d.N, strings.Join(d.Columns, ", "))
	for j, count := range d.Censored {
		if count > 0 {
			line += fmt.Sprintf("; %d censored in %s", count, d.Columns[j])
		}
	}
	if d.EmptyKept == 1 {
		line += "; 1 empty cell kept"
	} else if d.EmptyKept > 1 {
		line += fmt.Sprintf("; %d empty cells kept", d.EmptyKept)
	}
	if d.Dropped > 0 {
		line += fmt.Sprintf("; %d dropped", d.Dropped)
	}
	return paragraph(line)
}
