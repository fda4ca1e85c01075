package table

import (
	"slices"
	"strings"

	"github.com/fitcop/fitcop/internal/base/message"
)

// A Censoring says that one column marks the rows in which another is
// right-censored. Each is given by name or by position from 1.
type Censoring struct {
	Column string
	Flag   string // holds 0 and 1, true and false, or yes and no
	Event  bool   // the flag is set where the value is observed, and not where it is censored
}

// option names the option that declares c.
func (c Censoring) option() message.Option {
	if c.Event {
		return message.Event
	}
	return message.Censored
}

// censoredValue is the flag's value where the column is censored.
func (c Censoring) censoredValue() float64 {
	if c.Event {
		return 0
	}
	return 1
}

// A censoredColumn is the outcome of looking up a Censoring's Column.
type censoredColumn struct {
	Censoring     // with the names that the file has
	position  int // in the file, from 1
	err       error
}

func (f *Frame) censoredColumns() []censoredColumn {
	columns := make([]censoredColumn, len(f.opts.Censored))
	for k, censoring := range f.opts.Censored {
		if j := IndexAmong(f.Names, f.Positions, censoring.Column); j >= 0 {
			columns[k].Censoring = Censoring{Column: f.Names[j], Flag: f.flags[k].name, Event: censoring.Event}
			columns[k].position = f.Positions[j]
		} else {
			columns[k].err = message.New("%v: %q is not among the columns in use, which are %s",
				censoring.option(), message.Column(censoring.Column), strings.Join(f.Names, ", "))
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
			return nil, t.declaredTwice(column)
		} else if j >= 0 {
			flags[j] = t.Flags[k]
		}
	}
	return flags, nil
}

func (t *Table) declaredTwice(column censoredColumn) error {
	if slices.ContainsFunc(t.censored, func(c censoredColumn) bool { return c.position == column.position && c.Event != column.Event }) {
		return optionErrorf("%v and %v both name column %s", message.Censored, message.Event, message.Column(column.Column))
	}
	return optionErrorf("%v names column %s twice", column.option(), message.Column(column.Column))
}

// flagOf returns the index in Flags of the flag of column j, or −1.
func (t *Table) flagOf(j int) int {
	return slices.IndexFunc(t.censored, func(c censoredColumn) bool { return c.position == t.Positions[j] })
}

// ExpectCensored has every Table give the warning if it takes the column without
// a flag for it. It must be called before Table is.
func (f *Frame) ExpectCensored(column string, warning message.Message) {
	if j := slices.Index(f.Names, column); j >= 0 {
		f.columns[j].unlessCensored = warning
	}
}
