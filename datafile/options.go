package datafile

import (
	"cmp"
	"maps"
	"slices"

	"github.com/fitcop/fitcop/internal/input/table"
)

// Options say what to read. The zero value guesses everything. A column is given
// by its name, in any letter case, or by its position in the file, from "1".
type Options struct {
	// Columns are the variables. The default is the numeric columns, without
	// identifiers, dates, counters, constants, censoring flags and entries; Data.Notes says which.
	Columns []string
	// OneColumn takes data for margins: one variable is enough, and so is one value in a row.
	OneColumn bool
	// Censored gives, for each right-censored variable, the column that flags it: 1,
	// true or yes where the true value exceeds the recorded one, and 0, false or no
	// elsewhere.
	Censored map[string]string
	// Event is Censored for flags that are 1 where the value was observed, as a
	// death is, and 0 where it is censored.
	Event map[string]string
	// Truncated gives, for each left-truncated variable, its entry: the row was recorded
	// only because the variable was at least that, as with a deductible or an age at
	// entry. The entry is a number, such as "500", or else the name of a column.
	Truncated map[string]string
	// Missing is "drop", the default, which leaves out every row with an empty cell, or
	// "keep", which uses every row with two values or more. That assumes that cells
	// are missing completely at random.
	Missing string
	// Long names the columns ROW, NAME and VALUE of a file that has one line for each ROW
	// and NAME. Each NAME becomes a column, in order of first appearance, and repeats are
	// summed. Columns then chooses among the names. In Censored, Event and Truncated, VALUE
	// stands for every name.
	Long []string
	// Absent is what a ROW without a line for a NAME gets: "missing", the default, or "zero".
	Absent string
	// Date names the column of each claim's date, which is then no variable. One variable is
	// enough beside it. Under Long it may be ROW itself; otherwise a ROW's lines must agree on it.
	Date string
	// DateOrder is "dmy", "mdy" or "ymd", for dates such as 01/02/03. By default the whole column decides.
	DateOrder string

	Sheet     string   // of a workbook, by name or position; the default is the first with numbers
	Range     string   // the cells to read, such as "B5:F200"
	NA        []string // further words or numbers that mean a missing value
	Delimiter string   // "comma", "semicolon", "tab", "bar", "space" or one ASCII character
	Decimal   string   // the decimal mark: "point" or "comma"
	Header    string   // whether the first row names the columns: "yes" or "no"
	Skip      int      // lines to pass over at the top
	Encoding  string   // such as "windows-1250"; the default is UTF-8, UTF-16 or Windows-1252
	KeepTotal bool     // read totals and summary rows as data

	// A file beyond one of these limits is refused. Zero stands for the default.
	MaxRows        int // 50,000,000 by default
	MaxColumns     int // 20,000 by default
	MaxLineMiB     int // 1 by default
	MaxUnpackedMiB int // of gzip, zip and xlsx, and of the columns read from Parquet and Arrow; 2,048 by default
}

// forTable checks the options, and returns them as the reader takes them.
func (o Options) forTable() (table.Options, error) {
	opts := table.Options{
		Columns: o.Columns, OneColumn: o.OneColumn, Sheet: o.Sheet, NA: o.NA, Skip: o.Skip, Encoding: o.Encoding, KeepTotal: o.KeepTotal, OneOrMore: o.Date != "",
		Limits: table.Limits{Rows: o.MaxRows, Columns: o.MaxColumns, LineMiB: o.MaxLineMiB, UnpackedMiB: o.MaxUnpackedMiB},
	}
	for _, column := range slices.Sorted(maps.Keys(o.Censored)) {
		opts.Censored = append(opts.Censored, table.Censoring{Column: column, Flag: o.Censored[column]})
	}
	for _, column := range slices.Sorted(maps.Keys(o.Event)) {
		opts.Censored = append(opts.Censored, table.Censoring{Column: column, Flag: o.Event[column], Event: true})
	}
	for _, column := range slices.Sorted(maps.Keys(o.Truncated)) {
		opts.Truncated = append(opts.Truncated, table.Truncation{Column: column, Entry: o.Truncated[column]})
	}
	err := cmp.Or(opts.SetMissing(o.Missing), opts.SetLong(o.Long, o.Absent), opts.SetDate(o.Date, o.DateOrder),
		opts.SetRange(o.Range), opts.SetLayout(o.Delimiter, o.Decimal, o.Header))
	return opts, cmp.Or(err, opts.Check())
}
