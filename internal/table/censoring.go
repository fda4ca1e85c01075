package table

import (
	"fmt"
	"slices"
	"strings"
)

// A Censoring says that one column marks the rows in which another is
// right-censored. Each is given by name or by position from 1.
type Censoring struct {
	Column string
	Flag   string // holds 0 and 1, true and false, or yes and no
}

// A censoredColumn is the outcome of looking up a Censoring's Column.
type censoredColumn struct {
	position int // in the file, from 1
	err      error
}

func (f *Frame) censoredColumns() []censoredColumn {
	columns := make([]censoredColumn, len(f.censored))
	for k, censoring := range f.censored {
		if j := IndexAmong(f.Names, f.Positions, censoring.Column); j >= 0 {
			columns[k].position = f.Positions[j]
		} else {
			columns[k].err = fmt.Errorf("the option Censored: %q is not among the columns in use, which are %s", censoring.Column, strings.Join(f.Names, ", "))
		}
	}
	return columns
}

// Censored returns the flags of each censored column, by its index in Names. A
// censored column of the Frame that the table did not take is passed over.
func (t *Table) Censored() (map[int][]bool, error) {
	flags := map[int][]bool{}
	for k, column := range t.censored {
		if column.err != nil {
			return nil, column.err
		}
		if j := slices.Index(t.Positions, column.position); flags[j] != nil {
			return nil, optionErrorf("the option Censored names column %s twice", t.Names[j])
		} else if j >= 0 {
			flags[j] = t.Flags[k]
		}
	}
	return flags, nil
}
