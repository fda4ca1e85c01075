package guess

import (
	"cmp"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
)

const (
	// separated is the chance that a marked value exceeds another from which a
	// column is a cut of the other. A variable has it only from τ of about 0.85.
	separated = 0.99
	// cellsToJudge bounds the work on all pairs of a two-valued column and another,
	// down to fewestJudged rows a pair, which still show a cut.
	cellsToJudge = 1 << 22
	fewestJudged = 128
)

// twoValues returns the values of a column that has exactly two.
func twoValues(values []float64) (low, high float64, ok bool) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if v == low || v == high || math.IsNaN(v) {
			continue
		}
		if low < high {
			return 0, 0, false
		}
		low, high = min(low, v), max(high, v)
	}
	return low, high, low < high
}

// A flagFinder tells censoring flags from other two-valued columns.
type flagFinder struct {
	names   []string // of the columns with more values, which a flag may belong to
	columns [][]float64
	rows    int // to look at
}

func newFlagFinder(names []string, columns [][]float64) flagFinder {
	var f flagFinder
	for j, values := range columns {
		if _, _, two := twoValues(values); !two {
			f.names, f.columns = append(f.names, names[j]), append(f.columns, values)
		}
	}
	pairs := max(len(f.columns)*(len(columns)-len(f.columns)), 1)
	f.rows = min(max(cellsToJudge/pairs, fewestJudged), rowsToJudge)
	return f
}

// A likelyFlag is a column that looks like a censoring flag.
type likelyFlag struct {
	declaration
	reason string
	recode bool // its values are not 0 and 1
}

// byName judges a flag by its name alone.
func (f flagFinder) byName(name string) (s likelyFlag, found bool) {
	meaning, found := senseOfName(name)
	if !found && isShortFlagName(name, f.names) {
		if found = true; name[0] == 'd' || name[0] == 'D' {
			meaning = meansObserved
		}
	}
	s = likelyFlag{declaration: declaration{Flag: name, Event: meaning == meansObserved}, reason: "is named like a censoring flag"}
	if j := namesake(name, f.names); found && j >= 0 {
		s.Column = f.names[j]
	}
	return s, found
}

// judge says whether a column is two-valued and looks like a flag.
func (f flagFinder) judge(name string, values []float64) (s likelyFlag, found bool) {
	low, high, two := twoValues(values)
	if !two {
		return s, false
	}
	s, found = f.byName(name)
	s.recode = low != 0 || high != 1
	likeliest, strongest, marks := "", 0.0, false
	for j, other := range f.columns {
		d := splitByFlag(other, judgedStep(len(values), f.rows), func(i int) (bool, bool) { return values[i] == high, !math.IsNaN(values[i]) })
		above := d.chanceAbove()
		lowMarks := above < 0.5
		if lowMarks {
			d, above = d.swapped(), 1-above
		}
		cut := len(d.marked)+len(d.rest) >= fewestToJudge && len(d.marked) >= fewestCapped && above >= separated
		if capped := d.markedAreCapped() || cut; capped && (!marks || above > strongest) && (s.Column == "" || s.Column == f.names[j]) {
			likeliest, strongest, marks, s.Event = f.names[j], above, true, lowMarks
		} else if !marks && above > strongest {
			likeliest, strongest = f.names[j], above
		}
	}
	if marks {
		s.reason = "marks the largest values of " + message.Printable(likeliest)
	}
	s.Column = cmp.Or(s.Column, likeliest)
	return s, found || marks
}

// advice says how to declare the flag.
func (s likelyFlag) advice() message.Message {
	meaning, recode := "censored", ""
	if s.Event {
		meaning = "observed"
	}
	s.Column = cmp.Or(s.Column, "COLUMN")
	if s.recode {
		recode = "recode it as 0 and 1; then, "
	}
	return message.New("%sif 1 means that %s is %s, declare it with %v", recode, message.Column(s.Column), meaning, s.option())
}

// leaveFlags drops the columns that look like censoring flags, with a warning.
// It also warns of such flags in words, which are among the candidates only.
func (c Candidates) leaveFlags(columns []*Column) []*Column {
	names := lists.Map(columns, func(column *Column) string { return column.Name })
	finder := newFlagFinder(names, lists.Map(columns, func(column *Column) []float64 { return column.Values }))
	for _, column := range c.Columns {
		s, found := likelyFlag{}, false
		if column.Unused == "" {
			s, found = finder.judge(column.Name, column.Values)
		} else if column.YesOrNo && column.isText() {
			s, found = finder.byName(column.Name)
		}
		if found && (!c.Pivoted || !s.recode) {
			column.Unused = "looks like a flag"
			c.Warnf("%s has two values and %s, so it was not used: %s; if it is a variable, name it with %v",
				message.Column(column.Name), s.reason, s.advice(), message.Columns)
		}
	}
	return slices.DeleteFunc(columns, func(column *Column) bool { return column.Unused != "" })
}

// twoValuedColumns warns of the variables that have only two values.
func (t Sample) twoValuedColumns() (warnings []message.Message) {
	finder := newFlagFinder(t.Names, t.Columns)
	var others []string
	for j, name := range t.Names {
		if s, found := finder.judge(name, t.Columns[j]); found {
			warnings = append(warnings, message.New("%s has two values and %s, but is used as a variable: %s", message.Column(name), s.reason, s.advice()))
		} else if _, _, two := twoValues(t.Columns[j]); two && len(t.Columns[j]) >= fewestToJudge {
			others = append(others, name)
		}
	}
	if others != nil {
		warnings = append(warnings, message.New("there are only two values in %s, which says little about %s: declare a censoring flag with "+
			"%v or %v, and leave a category out with %v", message.Listed(others), t.Work, message.Censored, message.Event, message.Columns))
	}
	return warnings
}
