package table

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/input/guess"
)

const (
	mostTitleNotes = 3 // enough to show where the table starts, without quoting a whole preamble
	numberWeight   = 3 // against 1 for a word, so that titles do not outweigh a few rows of numbers
)

// A layout says where a table lies among the first rows of a file.
type layout struct {
	guess.Remarks
	sample  []*row // without blank rows and comments
	from    *origin
	missing *missing
	width   int
	numeric []bool // by column: most of its cells are numbers

	names      []string // "" where the file has none
	shortNames []string // without the bands above them
	firstLine  int      // of the data
}

// findLayout finds the header and the first line of data.
func findLayout(rows []*row, isComment func(*row) bool, from *origin, opts Options) (*layout, error) {
	l := &layout{from: from, missing: newMissing(opts.NA)}
	l.sample = slices.DeleteFunc(slices.Clone(rows), func(r *row) bool { return r.filled() == 0 || isComment(r) })
	if len(l.sample) == 0 {
		return nil, errEmpty
	}
	l.measure()
	header, first := -1, 0
	switch named := slices.IndexFunc(l.sample, opts.Long.isHeader); {
	case named >= 0 && opts.Header == GuessHeader:
		header, first = named, named+1
	case opts.Header == WithHeader, opts.Header == GuessHeader && !slices.Contains(l.numeric, true):
		header, first = 0, 1
		if len(l.sample) > 2 && l.sample[0].hasMerges() && l.continuesHeader(1) {
			header, first = 1, 2
		}
	case opts.Header == GuessHeader:
		var err error
		if header, first, err = l.guessHeader(); err != nil {
			return nil, err
		}
	}
	for header >= 0 && opts.Header == GuessHeader && first < len(l.sample) && l.describesColumns(l.sample[first]) {
		first++
	}
	if first == len(l.sample) {
		return nil, errors.New("no data: there are no rows below the header")
	}
	l.firstLine = l.sample[first].line
	var names []string
	top := header
	if header >= 0 {
		names, top = l.headerNames(header)
	}
	for i, r := range l.sample[:first] {
		if (i < top || i > header) && len(l.Notes) < mostTitleNotes {
			l.Notef("passed over %s %d (%q), which is not data; %v and %v override this", from.unit, r.line, rowText(r), message.Skip, message.Header)
		}
	}
	if header < 0 && opts.Header == GuessHeader {
		if names = l.commentedHeader(rows); names == nil && !opts.Raw {
			l.Notef("found no header, so %s %d is data; %v overrides this", from.unit, l.firstLine, message.Header.Is("yes"))
		}
	}
	l.sample = l.sample[first:]
	l.name(names)
	return l, nil
}

func (l *layout) measure() {
	widths := map[int]int{}
	var balance []int
	for i, r := range l.sample {
		if slices.ContainsFunc(r.cells, isNumber) {
			widths[len(r.cells)]++
		}
		balance = append(balance, make([]int, max(0, len(r.cells)-len(balance)))...)
		for j, cell := range r.cells {
			if isNumber(cell) {
				balance[j] += numberWeight
			} else if i > 0 && !l.missing.matches(cell) {
				balance[j]--
			}
		}
	}
	if l.width = commonest(widths); l.width == 0 {
		l.width = len(l.sample[0].cells)
	}
	if l.from.typed {
		l.width = len(balance) // a workbook leaves out the empty cells that end a row
	}
	l.numeric = lists.Map(balance[:l.width], func(count int) bool { return count > 0 })
}

// tally counts what a row holds in the numeric columns.
func (l *layout) tally(r *row) (numbers, words, gaps int) {
	shift := 0
	if !l.from.typed && len(r.cells) == l.width-1 && !slices.ContainsFunc(r.cells, isNumber) && l.usesLastColumn() {
		shift = 1 // R's write.table has no name above the row names
	}
	for j, numeric := range l.numeric {
		switch j -= shift; {
		case !numeric:
		case j < 0 || j >= len(r.cells) || l.missing.matches(r.cells[j]):
			gaps++
		case isNumber(r.cells[j]):
			numbers++
		default:
			words++
		}
	}
	return numbers, words, gaps
}

func (l *layout) usesLastColumn() bool {
	return slices.ContainsFunc(l.sample, func(r *row) bool { return len(r.cells) == l.width && len(r.cells[l.width-1]) > 0 })
}

// guessHeader returns the header's index in the sample, or -1, and that of the first row of data.
func (l *layout) guessHeader() (header, first int, err error) {
	header, first = -1, -1
	mixed := -1
	for i, r := range l.sample[:min(len(l.sample), fewestSampleRows)] {
		numbers, words, gaps := l.tally(r)
		wide := r.filled() > 1 || words > gaps && len(r.cells) == l.width && l.width <= 2 && (l.width == 1 || len(r.cells[0]) == 0)
		if numbers == 0 && words > 0 && wide && !isDated(r) {
			if header < 0 || !isUnits(r) && header == i-1 && l.continuesHeader(i) || !isUnits(r) && l.mayBeTitle(l.sample[header], r) && (r.filled() >= l.sample[header].filled() || len(r.cells) == l.width && gaps == 0) {
				header = i
			}
			first = i + 1
			continue
		}
		if numbers > 0 && header >= 0 {
			if l.namesAreNumbers(i) && l.sample[header].filled() < r.filled()-1 || header == i-1 && l.hasYearsUnderBands(i) {
				header, first = i, i+1
			}
			break
		}
		fits := l.from.typed || len(r.cells) >= l.width
		if numbers > 0 && words > 0 && fits && (mixed < 0 || r.filled() > l.sample[mixed].filled()) {
			mixed = i
		}
		if numbers > 0 && words == 0 && gaps == 0 || l.namesAreNumbers(i) {
			if mixed < 0 && l.namesAreNumbers(i) {
				mixed = i
			}
			break
		}
	}
	if header >= 0 {
		return header, first, l.checkBelowHeader(header, first)
	}
	if mixed >= 0 {
		l.Notef("took %s %d for the header, although it holds numbers; %v overrides this", l.from.unit, l.sample[mixed].line, message.Header.Is("no"))
		return mixed, mixed + 1, nil
	}
	first = slices.IndexFunc(l.sample, func(r *row) bool {
		numbers, words, _ := l.tally(r)
		return numbers > 0 || words == 0 && len(r.cells) == l.width && r.filled() > 1
	})
	return -1, max(first, 0), nil
}

// mayBeTitle says whether a row of words differs enough from a header to be passed over.
func (l *layout) mayBeTitle(r, below *row) bool {
	isPhrase := func(cell []byte) bool { return bytes.ContainsAny(cell, " :") }
	return r.filled() != below.filled() || below.line > r.line+1 || l.from.delimiter == ' ' || slices.ContainsFunc(r.cells, isPhrase)
}

// checkBelowHeader refuses to pass over what may be the first rows of data.
func (l *layout) checkBelowHeader(header, first int) error {
	for _, r := range l.sample[header+1 : first] {
		if !isUnits(r) && len(r.cells) >= l.width && r.filled() >= l.width {
			return message.New("%s %d and %d may each be the header: pass over titles with %v, and give %v",
				l.from.unit+"s", l.sample[header].line, r.line, message.Skip, message.Header.Is("yes"))
		}
	}
	return nil
}

// isUnits recognises a row of units or rules below the header.
func isUnits(r *row) bool {
	return !slices.ContainsFunc(r.cells, func(cell []byte) bool {
		text := strings.ToLower(cellText(cell))
		rest, _ := cutCurrency(cellText(cell))
		rest = strings.Trim(strings.ToLower(rest), "-=:%'’0 ")
		return rest != "" && !strings.ContainsAny(text[:1], "([") &&
			!slices.Contains(strings.Fields("unit units days years months count m mm km kg k mn bn mio s"), rest)
	})
}

// isDated recognises a title such as "Run date:" beside a date.
func isDated(r *row) bool { return isCaptioned(r) && slices.ContainsFunc(r.cells, guess.IsDate) }

// describesColumns recognises the rows below a header that are no data: units, even
// such as $000, and the columns' numbers in an exhibit, as (1), (2), (3).
func (l *layout) describesColumns(r *row) bool {
	thousands, counted, unlikeData := false, 0, false
	for j, cell := range r.cells {
		thousands = thousands || bytes.Contains(cell, []byte("000")) && !bytes.ContainsAny(cell, "123456789.,")
		bare := bytes.Trim(cell, "()[]")
		if value, _, ok := parsePlain(bare); ok && math.Abs(value) == float64(counted+1) {
			counted, unlikeData = counted+1, unlikeData || len(bare) < len(cell) || j < len(l.numeric) && !l.numeric[j]
		}
	}
	return (thousands || !slices.ContainsFunc(r.cells, isNumber)) && isUnits(r) && !slices.ContainsFunc(r.cells, func(cell []byte) bool { return bytes.ContainsAny(cell, "123456789") }) ||
		counted > 1 && counted == r.filled() && unlikeData
}

// namesAreNumbers recognises a header of years, or the 0, 1, 2 that pandas writes.
func (l *layout) namesAreNumbers(i int) bool {
	cells := l.sample[i].cells
	var run []float64
	unlike := 0
	for j, cell := range cells[:min(len(cells), l.width)] {
		value, hasPoint, ok := parsePlain(cell)
		if !ok && (run == nil || len(run) > 1 && !isNumber(cell)) {
			continue
		}
		if !ok || hasPoint || run != nil && value != run[len(run)-1]+1 {
			return false
		}
		run = append(run, value)
		if slices.ContainsFunc(l.sample[i+1:], func(r *row) bool {
			if j >= len(r.cells) {
				return false
			}
			below, hasPoint, ok := parsePlain(r.cells[j])
			return ok && (hasPoint || run[0] != 0 && !guess.IsYear(below)) || !ok && isNumber(r.cells[j])
		}) {
			unlike++
		}
	}
	return len(run) > 1 && (run[0] == 0 || guess.IsYear(run[0])) && (unlike == len(run) || run[0] == 0 && len(cells[0]) == 0)
}

// commentedHeader returns the names in a comment just above the data, as NumPy writes them.
func (l *layout) commentedHeader(rows []*row) []string {
	i := slices.IndexFunc(rows, func(r *row) bool { return r.line == l.firstLine })
	if i < 1 || !rows[i-1].hashed {
		return nil
	}
	r := rows[i-1].clone()
	if name := trim(bytes.TrimLeft(r.cells[0], "#")); len(name) > 0 {
		r.cells[0] = name
	} else if l.from.delimiter == ' ' {
		r.cells = r.cells[1:]
	}
	if len(r.cells) != l.width || slices.ContainsFunc(r.cells, isNumber) {
		return nil
	}
	l.Notef("took the names from the comment on line %d; %v overrides this", r.line, message.Header.Is("no"))
	return namesOf(r)
}

func (l *layout) name(header []string) {
	l.names = slices.Clone(header)
	for len(l.names) > l.width && l.names[len(l.names)-1] == "" {
		l.names = l.names[:len(l.names)-1]
	}
	switch short := l.width - len(l.names); {
	case header == nil || l.from.typed:
		l.names = append(l.names, make([]string, max(short, 0))...)
	case short == 1 && l.usesLastColumn() && l.hasRowNames():
		l.names = slices.Insert(l.names, 0, "")
		l.from.rowNames = true
	}
	l.from.headed = header != nil
}

// hasRowNames says whether the first column could be R's, which never repeats.
func (l *layout) hasRowNames() bool {
	seen := map[string]bool{}
	for _, r := range l.sample {
		if _, hasPoint, _ := parsePlain(r.cells[0]); hasPoint || seen[string(r.cells[0])] {
			return false
		}
		seen[string(r.cells[0])] = true
	}
	return true
}
