// Package datasets embeds real insurance data, with its sources and its traps.
//
// Each data set keeps the terms of the package it came from: see [Dataset].
package datasets

import (
	"context"
	"embed"
	"fmt"
	"io"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/input/table"
)

//go:embed *.csv
var files embed.FS

// Dataset describes one embedded data set. Get one from [All] or [Lookup].
type Dataset struct {
	Name    string   // as in dataset:NAME on the command line
	Title   string   // what the rows are, in one line
	Source  string   // where this copy was taken from
	Credit  string   // who collected and published it
	Terms   string   // the licence it is distributed under
	Columns []string // the columns to model by default; the file may hold more
	Traps   []string // what can mislead an analysis; an option named there is one of package datafile
}

// Lookup returns the data set with the given name.
func Lookup(name string) (Dataset, error) {
	var names []string
	for _, d := range All() {
		if d.Name == name {
			return d, nil
		}
		names = append(names, d.Name)
	}
	return Dataset{}, fmt.Errorf("unknown data set %q: choose from %s", name, strings.Join(names, ", "))
}

// CSV returns every column as comma-separated text with a header.
// If d.Name is not the name of a data set, reading returns an error.
func (d Dataset) CSV() io.Reader {
	file, err := files.Open(d.Name + ".csv")
	if err != nil {
		return failedReader{fmt.Errorf("unknown data set %q", d.Name)}
	}
	return file
}

type failedReader struct{ err error }

func (r failedReader) Read([]byte) (int, error) { return 0, r.err }

// Matrix returns the given numeric columns, or d.Columns if none is given,
// with one row for each observation.
func (d Dataset) Matrix(columns ...string) (*mat.Dense, error) {
	if len(columns) == 0 {
		columns = d.Columns
	}
	var t *table.Table
	frame, err := table.Read(context.Background(), d.CSV(), table.Options{Columns: columns, Raw: true})
	if err == nil {
		t, err = frame.Table(nil, nil)
	}
	if err != nil {
		return nil, fmt.Errorf("data set %q: %w", d.Name, err)
	}
	m := mat.NewDense(len(t.Columns[0]), len(t.Columns), nil)
	for j, column := range t.Columns {
		m.SetCol(j, column)
	}
	return m, nil
}
