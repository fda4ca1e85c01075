package table

import (
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
)

// mostDecimals is the finest unit in which amounts are added exactly: a millionth.
const mostDecimals = 6

// Long says that a file has one line for each row and name. Each of the three is a
// column of the file, by name or by position from 1.
type Long struct {
	Row, Name, Value string
	AbsentIsZero     bool // a row without a line for a name has 0 there, and not a gap
}

// A pivot turns the lines of the long layout into a table.
type pivot struct {
	rows  hashNumberer
	names grouping
	// The file's columns of flags and entries. An option that has none here names a column of the table.
	flags, entries map[string]*column
}

// expectLines sets a collector up to gather the lines of the long layout.
func (c *collector) expectLines() error {
	long := c.opts.Long
	var indices []int
	for _, ref := range []string{long.Row, long.Name, long.Value} {
		i, err := findColumn(c.names, ref)
		if err != nil {
			return message.New("%v: %w", message.Long, err)
		}
		if slices.Contains(indices, i) {
			return optionErrorf("%v names column %s twice", message.Long, message.Column(c.names[i]))
		}
		indices = append(indices, i)
	}
	if c.by == indices[1] || c.by == indices[2] {
		return optionErrorf("%v and %v both name column %s", message.By, message.Long, message.Column(c.names[c.by]))
	}
	p := &pivot{flags: map[string]*column{}, entries: map[string]*column{}}
	p.names.check = func(names int) error {
		if names > c.opts.Limits.Columns {
			return message.New("%s has more than %d names: check that %v has ROW before NAME, or raise %v",
				message.Column(c.names[indices[1]]), c.opts.Limits.Columns, message.Long, message.MaxColumns)
		}
		return nil
	}
	c.pivot, c.keys = p, append(c.keys, key{indices[0], &p.rows}, key{indices[1], &p.names})
	c.columns, c.variables = []*column{c.newColumn(indices[2], variable)}, 1
	gather := func(into map[string]*column, ref string, role role) {
		if found, err := c.find(ref, role); err == nil && into[ref] == nil {
			into[ref], c.columns = found, append(c.columns, found)
		}
	}
	for _, censoring := range c.opts.Censored {
		gather(p.flags, censoring.Flag, flag)
	}
	for _, truncation := range c.opts.Truncated {
		if _, isNumber := truncation.number(); !isNumber {
			gather(p.entries, truncation.Entry, variable)
		}
	}
	return nil
}

// A wideTable is the table that a pivot builds, and the options that then apply to it.
type wideTable struct {
	lines   *collector
	cells   []int32 // the table's row of each line
	rows    int
	names   []string // those of the file's lines, then of their flags and entries
	columns [][]float64
	sources []string // the file's column behind each of the flags and entries
	repeats []int    // by name: lines that were added to an earlier one
	opts    Options
}

// widen returns a collector that holds the table, as if it had been read in the wide layout.
func (c *collector) widen() (*collector, error) {
	p := c.pivot
	if err := c.settleDecimals(slices.DeleteFunc(slices.Clone(c.columns), func(column *column) bool { return column.role == flag })); err != nil {
		return nil, err
	}
	w, err := c.numberRows()
	if err != nil {
		return nil, err
	}
	if err := c.settleDates(); err != nil {
		return nil, err
	}
	if cells := int64(w.rows) * int64(len(w.names)); cells > c.opts.Limits.unpackedBytes()/valueBytes {
		return nil, message.New("%v would make a table of %d rows and %d columns, which is %w",
			message.Long, w.rows, len(w.names), c.opts.Limits.tooLarge())
	}
	if err := w.sumValues(); err != nil {
		return nil, err
	}
	names, summed := len(w.names), lists.Sum(w.repeats, func(count int) int { return count })
	repeats := ""
	if summed > 0 {
		repeats = fmt.Sprintf("; %d of them repeat a row and a name, and were summed", summed)
	}
	c.Notef("made %s and %s of %s%s", message.Plural(w.rows, "row"), message.Plural(names, "column"), message.Plural(c.rows, "line"), repeats)
	c.warnOfSimilarNames(w.names)
	w.treatAbsent()
	if err := w.pivotFlags(); err != nil {
		return nil, err
	}
	if err := w.pivotEntries(); err != nil {
		return nil, err
	}
	if names < c.opts.fewestColumns() {
		return nil, message.New("every line has the name %.60q, but a copula needs at least 2: check that %v has ROW, NAME and VALUE in that order", p.names.names[0], message.Long)
	}
	return w.collector()
}

// warnOfSimilarNames speaks of names that may be one name, typed in two ways.
func (c *collector) warnOfSimilarNames(names []string) {
	first := map[string]string{}
	for _, name := range names {
		if twin, seen := first[fold(name)]; seen {
			c.Warnf("the names %.60q and %.60q differ only in letter case or spaces, but make two columns", twin, name)
			return
		}
		first[fold(name)] = name
	}
}

// numberRows gives each line its row. Under Options.By, each group has its own rows.
func (c *collector) numberRows() (*wideTable, error) {
	rows := &c.pivot.rows
	rows.finish()
	if blank := c.blankLines(); len(blank) > 0 {
		c.Notef("passed over %s with no row and no value", message.Plural(len(blank), "line"))
		if c.removeRows(blank); c.rows == 0 {
			return nil, errEmpty
		}
	}
	if rows.empty != 0 {
		return nil, message.New("%s: %s is empty, so the line belongs to no row: fill it in on every line",
			c.place(slices.Index(rows.ids, rows.empty-1)), message.Column(c.opts.Long.Row))
	}
	if c.by >= 0 {
		pairs := &hashNumberer{}
		for i, id := range rows.ids {
			pairs.addPair(c.groups.ids[i], id)
		}
		pairs.finish()
		rows = pairs
	}
	w := &wideTable{lines: c, cells: rows.ids, rows: rows.count, names: slices.Clone(c.pivot.names.names), opts: c.opts}
	w.opts.Long, w.opts.By, w.opts.Date, w.opts.Censored, w.opts.Truncated, w.opts.Defaults = nil, "", "", nil, nil, nil
	return w, nil
}

func (c *collector) blankLines() (lines []int) {
	for i, id := range c.pivot.rows.ids {
		if id == c.pivot.rows.empty-1 && math.IsNaN(c.columns[0].values[i]) {
			lines = append(lines, i)
		}
	}
	return lines
}

// absent marks a cell that has no line, until treatAbsent. No value can be infinite.
var absent = math.Inf(-1)

// sumValues adds up the lines of each cell. One empty value leaves the sum unknown.
func (w *wideTable) sumValues() error {
	value, names := w.lines.columns[0], w.lines.pivot.names.ids
	unit := exactUnit(value.values)
	w.repeats = make([]int, len(w.names))
	for range w.names {
		w.columns = append(w.columns, slices.Repeat([]float64{absent}, w.rows))
	}
	for i, v := range value.values {
		cell := &w.columns[names[i]][w.cells[i]]
		if *cell == absent {
			*cell = v
			continue
		}
		if w.repeats[names[i]]++; unit > 0 {
			*cell = (math.Round(*cell*unit) + math.Round(v*unit)) / unit
		} else if *cell += v; math.IsInf(*cell, 0) {
			return fmt.Errorf("%s, %s: the sum is too large for a number", w.lines.place(i), value)
		}
	}
	return nil
}

// exactUnit returns the power of ten that makes all values whole, or 0. Sums in that unit are
// exact, so that equal totals tie and a payment that was reversed in parts leaves a zero.
func exactUnit(values []float64) float64 {
	const largestExact = 1 << 53
	decimals := 0
	for _, v := range values {
		for unit := math.Pow10(decimals); !math.IsNaN(v) && math.Round(v*unit)/unit != v; unit = math.Pow10(decimals) {
			if decimals++; decimals > mostDecimals {
				return 0
			}
		}
	}
	if unit := math.Pow10(decimals); !slices.ContainsFunc(values, func(v float64) bool { return math.Abs(v)*unit >= largestExact }) {
		return unit
	}
	return 0
}

func (w *wideTable) treatAbsent() {
	fill, count := math.NaN(), 0
	if w.lines.opts.Long.AbsentIsZero {
		fill = 0
	}
	for _, column := range w.columns {
		for i, v := range column {
			if v == absent {
				column[i] = fill
				count++
			}
		}
	}
	switch {
	case count == 0:
	case fill == 0:
		w.lines.Notef("took %s with no line as zero", message.Plural(count, "cell"))
	default:
		w.lines.remedy = message.New("; %d of the empty cells have no line: if that means no claim, give %v", count, message.Absent.Is("zero"))
	}
}

// collector hands the table to the rules of the wide layout.
func (w *wideTable) collector() (*collector, error) {
	lines := w.lines
	c, err := newCollector(w.names, &origin{unit: "row", typed: true, headed: true, pivoted: true}, w.opts)
	if err != nil && lines.summaries.removed > 0 {
		return nil, message.New("among the names of %v, without the totals that %v would keep: %w", message.Long, message.KeepTotal, err)
	}
	if err != nil {
		return nil, message.New("among the names of %v: %w", message.Long, err)
	}
	c.rows, c.Remarks, c.remedy = w.rows, lines.Remarks, lines.remedy
	for _, column := range c.columns {
		column.values, column.rows = w.columns[column.index], w.rows
		if k := column.index - len(w.repeats); k >= 0 { // so that advice names a column of the file
			column.name = w.sources[k]
		}
		if column.role == flag {
			if i := slices.IndexFunc(column.values, func(v float64) bool { return v != 0 && v != 1 && !math.IsNaN(v) }); i >= 0 {
				return nil, fmt.Errorf("%s is a flag, but has the value %s", column, plain(column.values[i]))
			}
		}
		column.numbers = w.rows - lists.Count(column.values, math.IsNaN)
	}
	if c.dates, err = w.pivotDates(); err != nil {
		return nil, err
	}
	if lines.by >= 0 {
		c.groups = grouping{names: lines.groups.names, ids: make([]int32, w.rows)}
		for i, row := range w.cells {
			c.groups.ids[row] = lines.groups.ids[i]
		}
		c.opts.By = lines.opts.By
	}
	if len(w.opts.Truncated) > 0 {
		c.from.unit = "the row that starts on " + lines.from.unit
		next := 0
		for i, row := range w.cells {
			if int(row) == next {
				c.lines.add(next, lines.lines.at(i))
				next++
			}
		}
	}
	return c, nil
}
