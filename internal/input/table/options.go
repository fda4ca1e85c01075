package table

import (
	"cmp"
	"math"

	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/input/xlsx"
)

// Options says what to read. The zero value guesses everything.
type Options struct {
	Columns   []string // names in any letter case, or positions from 1; empty: choose automatically
	Censored  []Censoring
	Truncated []Truncation
	// KeepMissing keeps every row with two values or more, with NaN in its empty cells.
	KeepMissing bool
	Long        *Long    // nil for the wide layout
	By          string   // a column of any type whose values name groups
	Defaults    []string // used in place of the automatic choice when Columns is empty
	Raw         bool     // points, not a sample: keep constants and counters, accept any size, give no advice
	// OneColumn accepts a single variable, for work that treats each column alone.
	OneColumn bool
	// OneOrMore is for the lines of a sum: one is enough, but the values of a row belong together.
	OneOrMore bool

	Sheet     string     // a workbook's sheet, by name or by position from 1
	Range     *xlsx.Area // the cells to read of a sheet or a text; nil: all
	Delimiter byte       // a space stands for any run of spaces and tabs
	Decimal   byte       // '.' or ','
	Header    Header
	Skip      int      // lines to pass over before anything is guessed
	Encoding  string   // a WHATWG label, such as "windows-1250"
	NA        []string // further words or numbers that mean a missing value
	KeepTotal bool     // read totals and summary rows as data
	Limits    Limits
}

// Header says whether the first row names the columns.
type Header int

// The choices for Options.Header.
const (
	GuessHeader Header = iota
	WithHeader
	NoHeader
)

// Limits bound the input. A zero stands for the default.
type Limits struct {
	Columns     int
	Rows        int
	LineMiB     int
	UnpackedMiB int // of archives, workbooks and typed columns
}

// The default limits. They are far above any table that a copula is fitted to, and
// stop a wrong or damaged file before it fills the memory.
const (
	DefaultMaxColumns     = 20_000
	DefaultMaxRows        = 50_000_000
	DefaultMaxLineMiB     = 1
	DefaultMaxUnpackedMiB = 2048
)

// The highest values that the limits can be raised to.
const (
	MostRows        = math.MaxInt32 // a Frame indexes its rows by int32
	MostColumns     = 10_000_000    // far more names than a usable header has
	MostLineMiB     = 100           // the bytes of sampleLines such lines still fit a 32-bit int
	MostUnpackedMiB = 1 << 30       // a pebibyte, which stands for no limit
)

// fewestColumns is the least number of variables that the options accept.
func (o Options) fewestColumns() int {
	if o.Raw || o.OneColumn || o.OneOrMore {
		return 1
	}
	return 2
}

// ofWidth returns the options for a table that has so many variables.
func (o Options) ofWidth(columns int) Options {
	if o.OneOrMore {
		o.OneColumn, o.OneOrMore = columns == 1, false
	}
	return o
}

func (l Limits) orDefaults() Limits {
	return Limits{
		Columns:     cmp.Or(l.Columns, DefaultMaxColumns),
		Rows:        min(cmp.Or(l.Rows, DefaultMaxRows), MostRows),
		LineMiB:     cmp.Or(l.LineMiB, DefaultMaxLineMiB),
		UnpackedMiB: cmp.Or(l.UnpackedMiB, DefaultMaxUnpackedMiB),
	}
}

func (l Limits) lineBytes() int       { return l.LineMiB << 20 }
func (l Limits) unpackedBytes() int64 { return int64(l.UnpackedMiB) << 20 }

func (l Limits) tooManyRows() error {
	return message.New("more than %d rows: raise %v", l.Rows, message.MaxRows)
}

func (l Limits) tooManyColumns() error {
	return message.New("more than %d columns: raise %v", l.Columns, message.MaxColumns)
}

func (l Limits) tooLarge() error {
	return message.New("more than %d MiB when unpacked: raise %v", l.UnpackedMiB, message.MaxUnpackedMiB)
}

// work names what the data is read for, in a message.
func (o Options) work() string {
	if o.OneColumn {
		return "a fit"
	}
	return "a copula"
}
