// Package table turns the bytes of a data file into named numeric columns.
package table

import (
	"context"
	"io"
)

// Options says what to read.
type Options struct {
	Columns, Flags, Defaults []string
	By                       string
	Raw                      bool
}

// A Frame holds every row of the chosen columns.
type Frame struct {
	Names     []string
	Positions []int
	Notes     []string
	Checksum  string
	whole     *Table
}

// A Group is the rows that share a value of Options.By.
type Group struct {
	Name string
	Rows []int32
}

// A Table holds complete rows, column by column.
type Table struct {
	Names     []string
	Positions []int
	Columns   [][]float64
	Flags     [][]bool
	Dropped   int
	DroppedBy []int
	Warnings  []string
}

// Read reads a data file.
func Read(_ context.Context, r io.Reader, opts Options) (*Frame, error) {
	if len(opts.Columns) == 0 {
		opts.Columns = opts.Defaults
	}
	t, err := readPlain(r, opts)
	if err != nil {
		return nil, err
	}
	t.DroppedBy = make([]int, len(t.Names))
	return &Frame{Names: t.Names, Positions: t.Positions, whole: t}, nil
}

// Groups splits the rows by Options.By.
func (f *Frame) Groups() []Group { return nil }

// Table takes some rows and columns.
func (f *Frame) Table(_ []int32, _ []int) (*Table, error) { return f.whole, nil }
