package table

import (
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/message"
)

// targets returns the names that an option's column stands for: itself, or all
// that are in use if it is the column of values.
func (w *wideTable) targets(option message.Option, ref string) (names []int, every bool, err error) {
	known := w.lines.pivot.names.names
	if fold(ref) != fold(w.lines.columns[0].name) || slices.Contains(known, ref) {
		j, err := findColumn(known, ref)
		if err != nil {
			return nil, false, message.New("%v takes %s for all names, or one name: %w", option, message.Column(w.lines.columns[0].name), err)
		}
		return []int{j}, false, nil
	}
	for j := range known {
		if len(w.opts.Columns) == 0 || slices.ContainsFunc(w.opts.Columns, func(ref string) bool {
			chosen, err := findColumn(known, ref) // the wide table reports a wrong one
			return err == nil && chosen == j
		}) {
			names = append(names, j)
		}
	}
	return names, true, nil
}

// pivotColumn makes a column for each of the names from a column of the lines, combining those of one cell.
func (w *wideTable) pivotColumn(source *column, names []int, start float64, combine func(cell, line float64) float64) [][]float64 {
	columns := make([][]float64, len(w.repeats))
	for _, j := range names {
		columns[j] = slices.Repeat([]float64{start}, w.rows)
	}
	for i, j := range w.lines.pivot.names.ids {
		if column := columns[j]; column != nil {
			column[w.cells[i]] = combine(column[w.cells[i]], source.values[i])
		}
	}
	return columns
}

// append adds a column that goes with name j to the table, and returns its name.
func (w *wideTable) append(source *column, j int, values []float64) string {
	name := fmt.Sprintf("%s of %s", source.name, w.names[j])
	w.names, w.sources, w.columns = append(w.names, name), append(w.sources, source.name), append(w.columns, values)
	return name
}

// pivotFlags gives the names their flags. A sum is censored if any of its lines is,
// and a cell with no line is not.
func (w *wideTable) pivotFlags() error {
	for _, censoring := range w.lines.opts.Censored {
		source := w.lines.pivot.flags[censoring.Flag]
		if source == nil {
			w.opts.Censored = append(w.opts.Censored, censoring)
			continue
		}
		names, every, err := w.targets(censoring.option(), censoring.Column)
		if err != nil {
			return err
		}
		censored := censoring.censoredValue()
		columns := w.pivotColumn(source, names, 1-censored, func(cell, line float64) float64 {
			if cell != censored && line != 1-censored {
				return line
			}
			return cell
		})
		for _, j := range names {
			if !every || slices.Contains(columns[j], censored) { // a name that is never censored may leave its flags empty
				w.opts.Censored = append(w.opts.Censored, Censoring{Column: w.names[j], Flag: w.append(source, j, columns[j]), Event: censoring.Event})
			}
		}
	}
	return nil
}

// pivotEntries gives the names their entries.
func (w *wideTable) pivotEntries() error {
	for _, truncation := range w.lines.opts.Truncated {
		names, _, err := w.targets(message.Truncated, truncation.Column)
		if err != nil {
			return err
		}
		source := w.lines.pivot.entries[truncation.Entry]
		var columns [][]float64
		if source != nil {
			columns = w.pivotColumn(source, names, math.NaN(), func(_, line float64) float64 { return line })
		}
		for _, j := range names {
			if w.repeats[j] > 0 {
				return message.New("%v: %s has several lines in one row, and a sum of truncated amounts is not truncated at their entry",
					message.Truncated, message.Column(w.names[j]))
			}
			entry := truncation.Entry
			if source != nil {
				entry = w.append(source, j, columns[j])
			}
			w.opts.Truncated = append(w.opts.Truncated, Truncation{Column: w.names[j], Entry: entry})
		}
	}
	return nil
}
