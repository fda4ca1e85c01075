package table

import (
	"cmp"
	"slices"
	"strings"

	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/input/calendar"
	"github.com/fitcop/fitcop/internal/input/xlsx"
)

// An OptionError reports options that make no sense, whatever the file holds.
type OptionError struct{ error }

func (e OptionError) Unwrap() error { return e.error }

func optionErrorf(format string, args ...any) error { return OptionError{message.New(format, args...)} }

var (
	delimiterWords = map[string]byte{"auto": 0, "comma": ',', "semicolon": ';', "tab": '\t', `\t`: '\t', "bar": '|', "space": ' '}
	decimalWords   = map[string]byte{"auto": 0, "point": '.', "comma": ','}
	headerWords    = map[string]Header{"auto": GuessHeader, "yes": WithHeader, "no": NoHeader}
)

// SetLayout sets Delimiter, Decimal and Header from the words that users give
// for them. An empty word, like "auto", leaves the choice to the reader.
func (o *Options) SetLayout(delimiter, decimal, header string) error {
	var known bool
	if o.Delimiter, known = delimiterWords[cmp.Or(delimiter, "auto")]; !known {
		if len(delimiter) > 1 || strings.ContainsAny(delimiter, "\"\n\r") {
			return optionErrorf("%v takes comma, semicolon, tab, bar, space or one ASCII character, not %q", message.Delimiter, delimiter)
		}
		o.Delimiter = delimiter[0]
	}
	if o.Decimal, known = decimalWords[cmp.Or(strings.ToLower(decimal), "auto")]; !known {
		return optionErrorf("%v takes auto, point or comma, not %q", message.Decimal, decimal)
	}
	if o.Header, known = headerWords[cmp.Or(strings.ToLower(header), "auto")]; !known {
		return optionErrorf("%v takes auto, yes or no, not %q", message.Header, header)
	}
	return nil
}

// SetMissing sets KeepMissing from the word that users give. An empty word is "drop".
func (o *Options) SetMissing(word string) error {
	o.KeepMissing = strings.EqualFold(word, "keep")
	if !o.KeepMissing && word != "" && !strings.EqualFold(word, "drop") {
		return optionErrorf("%v takes drop or keep, not %q", message.Missing, word)
	}
	return nil
}

// SetDate sets Date, and DateOrder from the word that users give. An empty word is "auto".
func (o *Options) SetDate(column, order string) error {
	o.Date, o.DateOrder = column, calendar.Order(slices.Index(calendar.Orders[:], cmp.Or(strings.ToLower(order), "auto")))
	switch {
	case o.DateOrder < 0:
		return optionErrorf("%v takes auto, dmy, mdy or ymd, not %q", message.DateOrder, order)
	case o.DateOrder != calendar.AnyOrder && column == "":
		return optionErrorf("%v needs %v", message.DateOrder, message.Date)
	}
	return nil
}

// Check returns an OptionError for a count out of range or an unknown encoding.
func (o Options) Check() error {
	for _, count := range []struct {
		option      message.Option
		value, most int
	}{
		{message.Skip, o.Skip, MostRows},
		{message.MaxRows, o.Limits.Rows, MostRows},
		{message.MaxColumns, o.Limits.Columns, MostColumns},
		{message.MaxLineMiB, o.Limits.LineMiB, MostLineMiB},
		{message.MaxUnpackedMiB, o.Limits.UnpackedMiB, MostUnpackedMiB},
	} {
		if count.value < 0 || count.value > count.most {
			return optionErrorf("%v takes a whole number from 0 to %d, not %d", count.option, count.most, count.value)
		}
	}
	if _, err := findEncoding(o.Encoding, ""); err != nil {
		return OptionError{err}
	}
	return nil
}

// SetLong sets Long from its three columns, or none, and the word for absent lines. An empty word is "missing".
func (o *Options) SetLong(columns []string, absent string) error {
	zero := strings.EqualFold(absent, "zero")
	switch {
	case !zero && absent != "" && !strings.EqualFold(absent, "missing"):
		return optionErrorf("%v takes missing or zero, not %q", message.Absent, absent)
	case len(columns) == 0 && zero:
		return optionErrorf("%v needs %v", message.Absent, message.Long)
	case len(columns) == 0:
		o.Long = nil
	case len(columns) != 3 || slices.Contains(columns, ""):
		return optionErrorf("%v takes three columns, ROW,NAME,VALUE, not %q", message.Long, strings.Join(columns, ","))
	default:
		o.Long = &Long{Row: columns[0], Name: columns[1], Value: columns[2], AbsentIsZero: zero}
	}
	return nil
}

// SetRange sets Range from a text such as B5:F200, and Sheet too from Claims!B5:F200.
func (o *Options) SetRange(text string) error {
	if text == "" {
		return nil
	}
	cut := strings.LastIndex(text, "!")
	area, ok := xlsx.ParseArea(text[cut+1:])
	if !ok {
		return optionErrorf("%v takes cells from the top left to the bottom right, such as B5:F200, B5:F or B:F, not %q", message.Range, text)
	}
	if o.Range = &area; cut > 0 {
		sheet := strings.ReplaceAll(strings.Trim(strings.TrimPrefix(text[:cut], "="), "'"), "''", "'")
		if o.Sheet != "" && fold(o.Sheet) != fold(sheet) {
			return optionErrorf("%v names sheet %q, but %v %q", message.Range, sheet, message.Sheet, o.Sheet)
		}
		o.Sheet = sheet
	}
	return nil
}
