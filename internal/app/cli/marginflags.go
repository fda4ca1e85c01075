package cli

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/internal/input/table"
	"github.com/fitcop/fitcop/margin"
)

// The words of --margin and --tail that are neither a family nor a number.
const (
	autoMargin      = "auto"
	empiricalMargin = "empirical"
)

// marginFlags say which margins to give the columns.
type marginFlags struct{ margins, tails []string }

func (f *marginFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.StringArrayVar(&f.margins, "margin", nil, "[COLUMN=]FAMILY to fit, or [COLUMN=]FAMILY(p1, p2) to give (repeatable): "+strings.Join(marginNames(), ", "))
	flags.StringArrayVar(&f.tails, "tail", nil, "[COLUMN=]THRESHOLD or [COLUMN=]auto: a generalised Pareto tail above it (repeatable)")
	complete(command, "margin", marginNames())
	complete(command, "tail", []string{autoMargin})
}

func marginNames() []string {
	return slices.Concat(margin.Families(), []string{empiricalMargin, margin.Averaged, autoMargin})
}

// given says whether either flag was used.
func (f *marginFlags) given() bool { return len(f.margins)+len(f.tails) > 0 }

// fingerprint identifies the flags.
func (f *marginFlags) fingerprint() string { return fmt.Sprintf("%q %q", f.margins, f.tails) }

// check returns a usage error for all that is wrong whatever the data.
func (f *marginFlags) check() error {
	_, _, err := f.parse()
	return err
}

// A columnSpec is one M or one T. Its column is empty if it is for all.
type columnSpec struct {
	column string
	spec   margin.Spec
}

func (f *marginFlags) parse() (margins, tails []columnSpec, err error) {
	for _, list := range f.margins {
		column := "" // in loss=lomax,burr it serves both
		for _, text := range splitSettings(list, isMarginTerm) {
			m, err := parseMargin(text)
			if err != nil {
				return nil, nil, err
			}
			if m.column == "" {
				m.column = column
			}
			margins, column = append(margins, m), m.column
		}
	}
	for _, list := range f.tails {
		for i, text := range splitSettings(list, func(text string) bool { return strings.Contains(text, "=") }) {
			t, ok := parseTail(text)
			if !ok || i > 0 && t.column == "" { // as in loss=10,000
				return nil, nil, usagef("%v takes [COLUMN=]THRESHOLD or [COLUMN=]auto, with a plain number such as 10000 or 1e4, not %q", option("tail"), list)
			}
			if t.column == "" && slices.ContainsFunc(tails, func(other columnSpec) bool { return other.column == "" }) {
				return nil, nil, usagef("%v is given twice for all columns: write COLUMN=THRESHOLD", option("tail"))
			}
			tails = append(tails, t)
		}
	}
	return margins, tails, nil
}

// splitSettings cuts a list at each comma that follows a whole setting. So commas
// among parameters, or in a column's name, stay.
func splitSettings(list string, isWhole func(string) bool) (settings []string) {
	start := 0
	for i, r := range list {
		if r == ',' && isWhole(list[start:i]) {
			settings, start = append(settings, list[start:i]), i+1
		}
	}
	return append(settings, list[start:])
}

// cutColumn splits [COLUMN=]REST. A column's name may have an "=", but the rest never has.
func cutColumn(text string) (column, rest string, ok bool) {
	if !strings.Contains(text, "=") {
		return "", strings.TrimSpace(text), true
	}
	column, rest = cutLast(text, "=")
	column = strings.TrimSpace(column)
	return column, strings.TrimSpace(rest), column != ""
}

// marginTerm matches FAMILY or FAMILY(p1, p2), and captures the family and the bracket.
var marginTerm = regexp.MustCompile(`^([\w-]+)\s*(\([^()]*\))?$`)

func isMarginTerm(text string) bool {
	column, term, _ := cutColumn(text)
	parts := marginTerm.FindStringSubmatch(term)
	return parts != nil && (column != "" || slices.Contains(marginNames(), strings.ToLower(parts[1])))
}

func parseMargin(text string) (columnSpec, error) {
	column, term, ok := cutColumn(text)
	parts := marginTerm.FindStringSubmatch(term)
	if !ok || parts == nil {
		return columnSpec{}, usagef("%v takes [COLUMN=]FAMILY or [COLUMN=]FAMILY(p1, p2), not %q", option("margin"), text)
	}
	m := columnSpec{column, margin.Spec{Family: strings.ToLower(parts[1])}}
	switch {
	case !slices.Contains(marginNames(), m.spec.Family):
		return m, usagef("%v: unknown family %q; choose from %s", option("margin"), parts[1], strings.Join(marginNames(), ", "))
	case parts[2] == "":
		return m, nil
	case !slices.Contains(margin.Families(), m.spec.Family):
		return m, usagef("%v takes no parameters", option("margin").Is(m.spec.Family))
	}
	if inside := strings.Trim(parts[2], "() "); inside != "" {
		for field := range strings.SplitSeq(inside, ",") {
			value, ok := parseFinite(field)
			if !ok {
				return m, usagef("%v: %q is not a finite number", option("margin").Is(term), strings.TrimSpace(field))
			}
			m.spec.Params = append(m.spec.Params, value)
		}
	}
	if _, err := margin.New(m.spec.Family, m.spec.Params...); err != nil {
		return m, usagef("%v: %w", option("margin"), err)
	}
	return m, nil
}

func parseTail(text string) (columnSpec, bool) {
	column, word, ok := cutColumn(text)
	t := columnSpec{column, margin.Spec{Tail: true}}
	if strings.EqualFold(word, autoMargin) {
		return t, ok
	}
	threshold, isNumber := parseFinite(word)
	t.spec.Threshold = &threshold
	return t, ok && isNumber
}

func parseFinite(text string) (float64, bool) {
	value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return value, err == nil && !math.IsNaN(value) && !math.IsInf(value, 0)
}

// specs returns the candidates of each column, given the columns' names and their
// positions in the file. A column's own settings replace the general ones. A column
// of which nothing is said has nil, and one with only a tail has the family "auto".
func (f *marginFlags) specs(names []string, positions []int) ([][]margin.Spec, error) {
	margins, tails, err := f.parse()
	if err != nil {
		return nil, err
	}
	specs, err := byColumn("margin", margins, names, positions)
	if err != nil {
		return nil, err
	}
	tailsOf, err := byColumn("tail", tails, names, positions)
	if err != nil {
		return nil, err
	}
	for j, tail := range tailsOf {
		switch {
		case tail == nil:
			continue
		case len(tail) > 1:
			return nil, usagef("%v names column %s twice", option("tail"), names[j])
		case specs[j] == nil:
			specs[j] = []margin.Spec{{Family: autoMargin}}
		}
		tailed := false
		for k := range specs[j] {
			if spec := &specs[j][k]; spec.Family != margin.Averaged {
				spec.Tail, spec.Threshold, tailed = true, tail[0].Threshold, true
			}
		}
		if !tailed {
			return nil, usagef("the averaged margin of %s chooses its own thresholds: leave out %v for it, or name a family", names[j], option("tail"))
		}
	}
	return specs, nil
}

// specsOf is specs for the amounts of a group. Under --pairs it passes over the settings
// of the file's other columns.
func (f *marginFlags) specsOf(in *input) ([][]margin.Spec, error) {
	all, err := f.specs(in.names, in.positions)
	if err != nil {
		return nil, err
	}
	specs := make([][]margin.Spec, len(in.amounts.Positions))
	for j, position := range in.amounts.Positions {
		specs[j] = all[slices.Index(in.positions, position)]
	}
	return specs, nil
}

// byColumn gives each column its own settings or else the general ones, without repeats.
func byColumn(flag string, settings []columnSpec, names []string, positions []int) ([][]margin.Spec, error) {
	own, general := make([][]margin.Spec, len(names)), []margin.Spec(nil)
	for _, s := range settings {
		list := &general
		if s.column != "" {
			j := table.IndexAmong(names, positions, s.column)
			if j < 0 {
				return nil, noSuchColumn(flag, s.column, names)
			}
			list = &own[j]
		}
		same := func(other margin.Spec) bool {
			return other.Family == s.spec.Family && slices.Equal(other.Params, s.spec.Params)
		}
		if s.spec.Tail || !slices.ContainsFunc(*list, same) {
			*list = append(*list, s.spec)
		}
	}
	for j := range own {
		if own[j] == nil {
			own[j] = slices.Clone(general)
		}
	}
	return own, nil
}
