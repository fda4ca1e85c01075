package table

import (
	"slices"
	"strings"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/input/guess"
)

// A header may have rows of bands above its names, as in "Motor" over "Paid" and "ALAE".

// namesOf returns a row's cells as names.
func namesOf(r *row) []string {
	return lists.Map(r.cells, cellText)
}

func (r *row) hasMerges() bool {
	return slices.ContainsFunc(r.marks, func(m cellMarks) bool { return m.underLeft })
}

// unclear counts the columns of numbers whose name is empty or is another's too.
func (l *layout) unclear(names []string) (count int) {
	uses := map[string]int{}
	for _, name := range names {
		uses[name]++
	}
	for j, numeric := range l.numeric {
		if numeric && (j >= len(names) || names[j] == "" || uses[names[j]] > 1) {
			count++
		}
	}
	return count
}

// withBands puts the cells of row i before the names below it, if it is a row of
// bands: it has merged cells, or it tells names apart. A band covers its merged
// cells, or where the format has none, the empty ones to its right.
func (l *layout) withBands(i int, names []string) (joined []string, ok bool) {
	if i < 0 || l.sample[i+1].apart || l.sample[i].filled() < 2 {
		return names, false
	}
	r, band := l.sample[i], ""
	merged := r.hasMerges()
	for j := range max(len(names), len(r.cells)) {
		name := ""
		if j < len(names) {
			name = names[j]
		}
		if own := cellText(r.cell(j)); own != "" || merged && !r.mark(j).underLeft || !merged && name == "" {
			band = own
		}
		if band != name && !l.sample[i+1].mark(j).fromAbove {
			name = strings.TrimSpace(band + " " + name)
		}
		joined = append(joined, name)
	}
	if (merged && l.onlyMerges(i) || l.unclear(joined) < l.unclear(names)) && !isCaptioned(r) {
		return joined, true
	}
	return names, false
}

// onlyMerges says whether every cell of row i that has a name below it is merged, as those of a remark are not.
func (l *layout) onlyMerges(i int) bool {
	r, below := l.sample[i], l.sample[i+1]
	for j, cell := range r.cells {
		if len(cell) > 0 && len(below.cell(j)) > 0 && !r.mark(j+1).underLeft && !below.mark(j).fromAbove {
			return false
		}
	}
	return true
}

// isCaptioned recognises a title such as "Valued at:" beside a date.
func isCaptioned(r *row) bool {
	return slices.ContainsFunc(r.cells, func(cell []byte) bool { return len(cell) > 0 && cell[len(cell)-1] == ':' })
}

// continuesHeader says whether row i holds the names under the bands of the row above it.
func (l *layout) continuesHeader(i int) bool {
	names := namesOf(l.sample[i])
	joined, ok := l.withBands(i-1, names)
	return ok && (l.unclear(joined) < l.unclear(namesOf(l.sample[i-1])) || l.unclear(joined) == 0 && l.sample[i-1].hasMerges())
}

// hasYearsUnderBands recognises "Motor" and "Fire", each over 2022 and 2023.
func (l *layout) hasYearsUnderBands(i int) bool {
	for j, cell := range l.sample[i].cells {
		if value, _, ok := parsePlain(cell); j < len(l.numeric) && l.numeric[j] && ok && !guess.IsYear(value) {
			return false
		}
	}
	return l.continuesHeader(i) && l.unclear(namesOf(l.sample[i])) > 0
}

// headerNames returns the names in row i with all the bands above them, and the top row of those.
func (l *layout) headerNames(i int) (names []string, top int) {
	names = namesOf(l.sample[i])
	l.shortNames = names
	for top = i; ; top-- {
		var ok bool
		if names, ok = l.withBands(top-1, names); !ok {
			return names, top
		}
	}
}

// withFullNames lets the options name a column without its band, where that is clear.
func (l *layout) withFullNames(opts Options) Options {
	full := func(ref string) string {
		if _, err := findColumn(l.names, ref); err != nil && ref != "" {
			if j, err := findColumn(l.shortNames, ref); err == nil && j < len(l.names) {
				return l.names[j]
			}
		}
		return ref
	}
	if slices.Equal(l.names[:min(len(l.names), len(l.shortNames))], l.shortNames) {
		return opts
	}
	if long := opts.Long; long != nil {
		opts.Long = &Long{Row: full(long.Row), Name: full(long.Name), Value: full(long.Value), AbsentIsZero: long.AbsentIsZero}
	}
	opts.Date = full(opts.Date)
	opts.By, opts.Columns, opts.Censored, opts.Truncated = full(opts.By), slices.Clone(opts.Columns), slices.Clone(opts.Censored), slices.Clone(opts.Truncated)
	for i := 0; i < len(opts.Columns) && opts.Long == nil; i++ { // there they are among the names
		opts.Columns[i] = full(opts.Columns[i])
	}
	for i, c := range opts.Censored {
		opts.Censored[i].Column, opts.Censored[i].Flag = full(c.Column), full(c.Flag)
	}
	for i, t := range opts.Truncated {
		opts.Truncated[i] = Truncation{Column: full(t.Column), Entry: full(t.Entry)}
	}
	return opts
}
