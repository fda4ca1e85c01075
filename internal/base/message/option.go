package message

import (
	"encoding/csv"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/fitcop/fitcop/internal/base/lists"
)

// An Option is a field of the library's options with its flag, and perhaps a value.
// Python and R name their arguments after the flags.
type Option struct {
	Field, Flag string
	values      [wordings]string // as each interface writes the value
}

// The options that the library's messages name.
var (
	Count      = option("Family", "count")
	Covers     = option("Covers", "cover")
	Criterion  = option("Criterion", "criterion")
	Exact      = option("Exact", "exact")
	Given      = option("Given", "given")
	Method     = option("Method", "method")
	Replicates = option("Replicates", "bootstrap")
	Ties       = option("Ties", "ties")
	Trend      = option("Trend", "trend")
	Years      = option("Years", "years")

	Absent         = option("Absent", "absent")
	By             = option("By", "by")
	Censored       = option("Censored", "censored")
	Columns        = option("Columns", "columns")
	Date           = option("Date", "date")
	DateOrder      = option("DateOrder", "date-order")
	Decimal        = option("Decimal", "decimal")
	Delimiter      = option("Delimiter", "delimiter")
	Encoding       = option("Encoding", "encoding")
	Event          = option("Event", "event")
	Header         = option("Header", "header")
	KeepTotal      = option("KeepTotal", "keep-total")
	Long           = option("Long", "long")
	MaxColumns     = option("MaxColumns", "max-columns")
	MaxLineMiB     = option("MaxLineMiB", "max-line")
	MaxRows        = option("MaxRows", "max-rows")
	MaxUnpackedMiB = option("MaxUnpackedMiB", "max-unpacked")
	Missing        = option("Missing", "missing")
	NA             = option("NA", "na")
	Range          = option("Range", "range")
	Sheet          = option("Sheet", "sheet")
	Skip           = option("Skip", "skip")
	Truncated      = option("Truncated", "truncated")
)

// What R takes as a name, and a shell as a word, without quotes.
var plainName, plainWord = regexp.MustCompile(`^[A-Za-z][\w.]*$`), regexp.MustCompile(`^[\w./:=,+-]+$`)

func option(field, flag string) Option { return Option{Field: field, Flag: flag} }

// Flag is an option that only the command has, for messages that only the command gives.
func Flag(name string) Option { return Option{Flag: name} }

// Is gives the option a word or a number.
func (o Option) Is(value string) Option {
	o.values = [...]string{strconv.Quote(value), ForShell(value), literal(value), literal(value)}
	return o
}

// Maps gives a value to one key of the option.
func (o Option) Maps(key, value string) Option {
	nameInR := key
	if !plainName.MatchString(key) {
		nameInR = strconv.Quote(key)
	}
	o.values = [...]string{
		fmt.Sprintf("{%q: %q}", key, value), ForShell(key + "=" + value),
		fmt.Sprintf("{%q: %s}", key, literal(value)), fmt.Sprintf("c(%s = %s)", nameInR, literal(value)),
	}
	return o
}

// Lists gives the option several names.
func (o Option) Lists(names ...string) Option {
	var record strings.Builder
	_ = csv.NewWriter(&record).WriteAll([][]string{names}) // as the flag reads it; a Builder cannot fail
	quoted := lists.Map(names, strconv.Quote)
	list, items := strings.TrimSpace(record.String()), strings.Join(quoted, ", ")
	o.values = [...]string{"[" + list + "]", ForShell(list), "[" + items + "]", "c(" + items + ")"}
	return o
}

// In returns the option as w names it.
func (o Option) In(w Wording) string {
	argument, value := strings.ReplaceAll(o.Flag, "-", "_"), o.values[w]
	switch {
	case w == Go && o.Field != "":
		return strings.TrimSpace("the option " + o.Field + " " + value)
	case w == Go || w == Command:
		return strings.TrimSpace("--" + o.Flag + " " + o.values[Command])
	case value == "":
		return "`" + argument + "`"
	case w == Python:
		return argument + "=" + value
	}
	return argument + " = " + value
}

// ForShell quotes a value that a shell would split or expand.
func ForShell(value string) string {
	if plainWord.MatchString(value) {
		return value
	}
	return "'" + strings.ReplaceAll(value, "'", `'\''`) + "'"
}

// literal writes a value for Python or R: a number as it is, and anything else as a string.
func literal(value string) string {
	if _, err := strconv.ParseFloat(value, 64); err == nil && strings.Trim(value, "+-.0123456789e") == "" {
		return value
	}
	return strconv.Quote(value)
}
