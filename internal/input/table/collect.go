package table

import (
	"errors"
	"fmt"
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/input/guess"
)

const valueBytes = 8

// A collector gathers the columns that the options ask for, in any format.
type collector struct {
	guess.Remarks
	opts          Options
	from          *origin
	missing       *missing
	header, names []string // as in the file, and with V1, V2, … where it has none
	automatic     bool

	columns   []*column // the variables, then the flags, then the entries
	variables int
	by        int // a column's index, or -1
	groups    grouping
	dates     *dateColumn // under Options.Date
	pivot     *pivot      // under Options.Long
	keys      []key       // the groups, the dates, and the rows and names of the pivot
	summaries summaries
	rows      int
	lines     lineIndex
	remedy    message.Message // for rows that are dropped
}

func newCollector(header []string, from *origin, opts Options) (*collector, error) {
	c := &collector{opts: opts, from: from, missing: newMissing(opts.NA), header: header, names: slices.Clone(header), by: -1}
	for i, name := range header {
		if name == "" {
			c.names[i] = fmt.Sprintf("V%d", i+1)
		}
	}
	if opts.By != "" {
		var err error
		if c.by, err = findColumn(c.names, opts.By); err != nil {
			return nil, err
		}
		c.keys = []key{{c.by, &c.groups}}
	}
	if err := c.expectDates(); err != nil {
		return nil, err
	}
	expect := c.expectTable
	if opts.Long != nil {
		expect = c.expectLines
	}
	if err := expect(); err != nil {
		return nil, err
	}
	return c, c.checkDatesApart()
}

func (c *collector) newColumn(i int, role role) *column {
	return &column{name: c.names[i], unnamed: c.header[i] == "", index: i, role: role,
		from: c.from, missing: c.missing, decimal: decimalMark{mark: c.opts.Decimal}}
}

// find returns a new column for the one that ref names.
func (c *collector) find(ref string, role role) (*column, error) {
	i, err := findColumn(c.names, ref)
	if err != nil {
		return nil, err
	}
	return c.newColumn(i, role), nil
}

// expectTable sets a collector up to gather the wide layout.
func (c *collector) expectTable() error {
	var companions []*column
	for _, censoring := range c.opts.Censored {
		found, err := c.find(censoring.Flag, flag)
		if err != nil {
			return err
		}
		companions = append(companions, found)
	}
	entries, err := c.entryColumns()
	if err != nil {
		return err
	}
	companions = append(companions, entries...)
	isFree := func(i int) bool { return i != c.by && !c.holdsDates(i) && !includes(companions, i) }
	refs, chosen := c.opts.Defaults, len(c.opts.Columns) > 0
	if chosen {
		refs = c.opts.Columns
	}
	for _, ref := range refs {
		switch found, err := c.find(ref, variable); {
		case err != nil:
			return err
		case chosen && includes(c.columns, found.index):
			return fmt.Errorf("%s is chosen twice", found)
		case chosen || isFree(found.index):
			c.columns = append(c.columns, found)
		}
	}
	if c.automatic = len(refs) == 0; c.automatic {
		for _, i := range lists.Filter(lists.Indices[int](len(c.names)), isFree) {
			c.columns = append(c.columns, c.newColumn(i, candidate))
		}
	}
	c.variables, c.columns = len(c.columns), append(c.columns, companions...)
	return nil
}

func includes(columns []*column, index int) bool {
	return slices.ContainsFunc(columns, func(c *column) bool { return c.index == index })
}

// rowBytes is the size of a row's numbers.
func (c *collector) rowBytes() int64 {
	return valueBytes * int64(lists.Count(c.columns, func(column *column) bool { return column.values != nil }))
}

// frame finishes what was gathered.
func (c *collector) frame() (*Frame, error) {
	for _, column := range c.columns {
		column.join()
	}
	if err := c.leaveSummaries(); err != nil {
		return nil, err
	}
	if c.rows == 0 {
		return nil, errors.New("no data: there are no rows below the header")
	}
	if c.pivot == nil {
		if err := c.settleDates(); err != nil {
			return nil, err
		}
		return c.wideFrame()
	}
	wide, err := c.widen()
	if err != nil {
		return nil, err
	}
	return wide.wideFrame()
}

func (c *collector) wideFrame() (*Frame, error) {
	firstEntry := c.variables + len(c.opts.Censored)
	variables, flags, entries := c.columns[:c.variables], c.columns[c.variables:firstEntry], c.columns[firstEntry:]
	unused, hint := "", message.Message{}
	if c.automatic {
		var err error
		if variables, unused, hint, err = c.choose(flags, entries); err != nil {
			return nil, err
		}
	}
	if err := c.checkWidth(variables, unused, hint); err != nil {
		return nil, err
	}
	if !hint.IsZero() {
		c.Notes = append(c.Notes, hint)
	}
	if err := c.settleDecimals(slices.Concat(variables, entries)); err != nil {
		return nil, err
	}
	f := &Frame{opts: c.opts, warnings: c.Warnings, remedy: c.remedy, rows: c.rows, groups: c.groups, dates: c.dates, lines: c.lines, unit: c.from.unit}
	for _, column := range variables {
		f.Names, f.Positions = append(f.Names, column.name), append(f.Positions, column.index+1)
		f.columns = append(f.columns, finishColumn(column))
	}
	for k, column := range flags {
		f.flags = append(f.flags, finishFlags(column, c.opts.Censored[k].censoredValue()))
	}
	if err := f.pairEntries(entries); err != nil {
		return nil, err
	}
	if !c.opts.Raw && !slices.ContainsFunc(variables, func(v *column) bool { return !guess.EndsInSum(v.values) }) {
		f.warnings = append(f.warnings, message.New("the last row is the sum of the rows above it, and was read as data: if it is a total, delete it"))
	}
	if c.automatic && (!c.opts.Raw || unused != "") {
		c.Notes = slices.Insert(c.Notes, 0, message.New("using %s%s", message.Listed(f.Names), unused))
	}
	f.Notes = c.Notes
	return f, nil
}

func (c *collector) checkWidth(variables []*column, unused string, hint message.Message) error {
	if len(variables) >= c.opts.fewestColumns() {
		return nil
	}
	if !c.automatic {
		return message.New("%s chosen, but a copula needs at least 2: name more with %v", message.Plural(len(variables), "column"), message.Columns)
	}
	found, remedy := "no numeric columns", message.New("choose with %v", message.Columns)
	if len(variables) == 1 {
		found = fmt.Sprintf("only %s is usable, but a copula needs at least 2 numeric columns", variables[0])
	}
	if !hint.IsZero() {
		remedy = hint
	} else if !c.from.typed {
		remedy = message.New("%v, or check %v", remedy, message.Delimiter)
	}
	return message.New("%s%s: %v", found, unused, remedy)
}

// settleDecimals ends the reading of the columns in use. Only they say what an
// ambiguous cell means, as another column may hold dates such as 01.2020.
func (c *collector) settleDecimals(columns []*column) error {
	common := commonMark(columns)
	for _, column := range columns {
		notes, err := column.resolveAmbiguities(common)
		if err != nil {
			return err
		}
		c.Notes = append(c.Notes, notes...)
		if column.percents > 0 && column.percents < column.numbers {
			c.Notef("%s: only %d of %d numbers have a %% sign, and only those were divided by 100", column, column.percents, column.numbers)
		}
		if m := column.merged; m.count > 0 && column.role != flag {
			c.Warnf("%s has cells merged over several rows, so %s from row %d on repeat the value above",
				column, message.Plural(m.count, "row"), m.first)
		}
	}
	return nil
}
