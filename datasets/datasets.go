// Package datasets embeds real insurance data, with its sources and its traps.
//
// Each data set keeps the terms of the package it came from: see [Dataset].
package datasets

import (
	"embed"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/input/catalogue"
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

// All returns every data set. The caller may change the result freely.
func All() []Dataset {
	return lists.Map(catalogue.All(message.Go), func(d catalogue.Dataset) Dataset { return Dataset(d) })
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
	m, err := read(d.CSV(), columns)
	if err != nil {
		return nil, fmt.Errorf("data set %q: %w", d.Name, err)
	}
	return m, nil
}

// read takes the columns by name or by position from 1, or else all the numeric ones. The
// embedded files are plain, so a program that uses them need not link the readers of every format.
func read(file io.Reader, columns []string) (*mat.Dense, error) {
	records, err := csv.NewReader(file).ReadAll()
	if err != nil {
		return nil, err
	}
	header, rows := records[0], records[1:]
	if len(columns) == 0 {
		columns = nil // the caller's slice may have room
		for j, cell := range rows[0] {
			if _, err := strconv.ParseFloat(cell, 64); err == nil {
				columns = append(columns, header[j])
			}
		}
	}
	m, taken := mat.NewDense(len(rows), len(columns), nil), make([]bool, len(header))
	for k, column := range columns {
		j := slices.Index(header, strings.ToLower(strings.TrimSpace(column)))
		if position, err := strconv.Atoi(strings.TrimSpace(column)); err == nil {
			j = position - 1
		}
		if j < 0 || j >= len(header) {
			return nil, fmt.Errorf("no column %q: the file has %s", column, strings.Join(header, ", "))
		}
		if taken[j] {
			return nil, fmt.Errorf("column %q is chosen twice", header[j])
		}
		taken[j] = true
		for i, row := range rows {
			value, err := strconv.ParseFloat(row[j], 64)
			if err != nil {
				return nil, fmt.Errorf("column %q: %q is not a number", header[j], row[j])
			}
			m.Set(i, k, value)
		}
	}
	return m, nil
}
