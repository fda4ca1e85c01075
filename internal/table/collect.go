package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

const (
	mostListed     = 30   // names in a message: a few lines of a terminal
	fewestTerms    = 4    // fewer numbers may add up to the next by chance
	totalTolerance = 1e-4 // relative; allows for a total of figures that were then rounded
)

// A collector gathers the columns that the options ask for, in any format.
type collector struct {
	opts      Options
	from      *origin
	missing   *missing
	names     []string
	automatic bool

	columns   []*column // the variables, then the flags, then the entries
	variables int
	by        int // a column's index, or -1
	groups    grouping
	rows      int
	lines     []int32 // of each row in a text or a sheet; kept only to name a value below its entry
	notes     []string
	warnings  []string
}

func newCollector(header []string, from *origin, opts Options) (*collector, error) {
	c := &collector{opts: opts, from: from, missing: newMissing(opts.NA), names: slices.Clone(header), by: -1}
	for i, name := range header {
		if name == "" {
			c.names[i] = fmt.Sprintf("V%d", i+1)
		}
	}
	newColumn := func(i int, role role) *column {
		return &column{name: c.names[i], unnamed: header[i] == "", index: i, role: role,
			from: from, missing: c.missing, decimal: decimalMark{mark: opts.Decimal}}
	}
	var flags []*column
	for _, censoring := range opts.Censored {
		i, err := findColumn(c.names, censoring.Flag)
		if err != nil {
			return nil, err
		}
		flags = append(flags, newColumn(i, flag))
	}
	entries, err := c.entryColumns(newColumn)
	if err != nil {
		return nil, err
	}
	companions := slices.Concat(flags, entries)
	if opts.By != "" {
		if c.by, err = findColumn(c.names, opts.By); err != nil {
			return nil, err
		}
	}
	for _, ref := range opts.Columns {
		i, err := findColumn(c.names, ref)
		if err != nil {
			return nil, err
		}
		if includes(c.columns, i) {
			return nil, fmt.Errorf("%s is chosen twice", newColumn(i, variable))
		}
		c.columns = append(c.columns, newColumn(i, variable))
	}
	if len(opts.Columns) == 0 {
		for _, ref := range opts.Defaults {
			i, err := findColumn(c.names, ref)
			if err != nil {
				return nil, err
			}
			if i != c.by && !includes(companions, i) {
				c.columns = append(c.columns, newColumn(i, variable))
			}
		}
	}
	if c.automatic = len(opts.Columns)+len(opts.Defaults) == 0; c.automatic {
		for i := range header {
			if i != c.by && !includes(companions, i) {
				c.columns = append(c.columns, newColumn(i, candidate))
			}
		}
	}
	c.variables, c.columns = len(c.columns), append(c.columns, companions...)
	return c, nil
}

func includes(columns []*column, index int) bool {
	return slices.ContainsFunc(columns, func(c *column) bool { return c.index == index })
}

func (c *collector) note(text string) {
	if text != "" {
		c.notes = append(c.notes, text)
	}
}

func (c *collector) frame() (*Frame, error) {
	if c.rows == 0 {
		return nil, errors.New("no data: there are no rows below the header")
	}
	for _, column := range c.columns {
		column.join()
	}
	firstEntry := c.variables + len(c.opts.Censored)
	variables, flags, entries := c.columns[:c.variables], c.columns[c.variables:firstEntry], c.columns[firstEntry:]
	unused := ""
	if c.automatic {
		var err error
		if variables, unused, err = c.choose(variables, flags, entries); err != nil {
			return nil, err
		}
	}
	if err := c.checkWidth(variables, unused); err != nil {
		return nil, err
	}
	f := &Frame{opts: c.opts, warnings: c.warnings, rows: c.rows, groups: c.groups, lines: c.lines, unit: c.from.unit}
	for _, column := range slices.Concat(variables, entries) {
		note, err := column.resolveAmbiguities()
		if err != nil {
			return nil, err
		}
		c.note(note)
		if column.percents > 0 && column.percents < column.numbers {
			c.note(fmt.Sprintf("%s: only %d of %d numbers have a %% sign, and only those were divided by 100", column, column.percents, column.numbers))
		}
	}
	for _, column := range variables {
		f.Names, f.Positions = append(f.Names, column.name), append(f.Positions, column.index+1)
		f.columns = append(f.columns, finishColumn(column))
	}
	for k, column := range flags {
		f.flags = append(f.flags, finishFlags(column, c.opts.Censored[k].Event))
	}
	if err := f.pairEntries(entries); err != nil {
		return nil, err
	}
	if !c.opts.Raw && endsInSums(variables) {
		c.note("the last row is the sum of the rows above it, and was read as data: delete it, or label it Total")
	}
	if c.automatic && (!c.opts.Raw || unused != "") {
		c.notes = slices.Insert(c.notes, 0, "using "+listed(f.Names)+unused)
	}
	f.Notes = c.notes
	return f, nil
}

func (c *collector) checkWidth(variables []*column, unused string) error {
	if len(variables) >= c.opts.fewestColumns() {
		return nil
	}
	if !c.automatic {
		return fmt.Errorf("%s chosen, but a copula needs at least 2: name more with the option Columns", plural(len(variables), "column"))
	}
	found, remedy := "no numeric columns", "choose with the option Columns"
	if len(variables) == 1 {
		found = fmt.Sprintf("only %s is usable, but a copula needs at least 2 numeric columns", variables[0])
	}
	if !c.from.typed {
		remedy += ", or check the option Delimiter"
	}
	return fmt.Errorf("%s%s: %s", found, unused, remedy)
}

// endsInSums recognises a total row that has no label.
func endsInSums(columns []*column) bool {
	return !slices.ContainsFunc(columns, func(c *column) bool {
		last, sum, terms := c.values[len(c.values)-1], 0.0, 0
		for _, value := range c.values[:len(c.values)-1] {
			if !math.IsNaN(value) && value != 0 {
				sum, terms = sum+value, terms+1
			}
		}
		return terms < fewestTerms || !(math.Abs(last-sum) < totalTolerance*math.Abs(sum))
	})
}

// listed joins names for a message, in which control characters must not act.
func listed(names []string) string {
	var shown []string
	for _, name := range names[:min(len(names), mostListed)] {
		shown = append(shown, printable(name))
	}
	if len(names) > mostListed {
		shown = append(shown, fmt.Sprintf("and %d more", len(names)-mostListed))
	}
	return strings.Join(shown, ", ")
}

func printable(name string) string {
	quoted := fmt.Sprintf("%.100q", name)
	return strings.ReplaceAll(quoted[1:len(quoted)-1], `\"`, `"`)
}
