package table

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/fitcop/fitcop/internal/base/message"
)

// Fewer rows than these may count up, or look like dates, by chance.
const fewestToJudge = 8

// The values that a column must have, beside a fitting name, to be left out.
const (
	firstYear, lastYear             = 1800, 2200     // wider than any history or projection of claims
	firstListedYear, lastListedYear = 1950, 2099     // of a month written as a decimal; wider bounds would take in real decimals
	firstExcelDay, lastExcelDay     = 20_000, 60_000 // Excel's day numbers of 1954 and 2064
	firstTimestamp                  = 1e8            // Unix seconds in 1973
	leastSerial                     = 1e4            // shorter reference numbers cannot be told from amounts
)

var datePattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?i)(\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{4}[-/]\d\d$|\d\d?/\d{4}$|\d\d?:\d\d|(\d\d?[- .]*)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[- .,]+\d)`)
})

// choose keeps the candidates that are variables, and describes the rest.
func (c *collector) choose(candidates, flags, entries []*column) (kept []*column, unused string, err error) {
	reasons := make([]string, len(c.names))
	for _, column := range flags {
		reasons[column.index] = "a flag"
	}
	for _, column := range entries {
		reasons[column.index] = "entries"
	}
	if c.by >= 0 {
		reasons[c.by] = "names the groups"
	}
	for _, column := range candidates {
		if reason := c.reasonToLeave(column); reason != "" {
			if reason != "empty" || !column.unnamed {
				reasons[column.index] = reason
			}
		} else if column.problem != nil {
			return nil, "", column.problem
		} else {
			kept = append(kept, column)
		}
	}
	if !c.opts.Raw {
		kept = c.leaveFlags(c.leaveCounters(kept, reasons), candidates, reasons)
	}
	var left []string
	for i, reason := range reasons {
		if reason != "" && (!c.from.pivoted || !includes(slices.Concat(flags, entries), i)) { // the long layout made those itself
			left = append(left, fmt.Sprintf("%.60s (%s)", c.names[i], reason))
		}
	}
	if left != nil {
		unused = "; not using " + message.Listed(left)
	}
	return kept, unused, nil
}

// adjoinsTable says whether no blank column parts a column from those that are mostly filled, if any are.
func (c *collector) adjoinsTable(sparse *column) bool {
	if !slices.Contains(c.header, "") {
		return true
	}
	block, own, tableBlocks := 0, 0, map[int]bool{}
	for _, column := range c.columns[:c.variables] {
		switch {
		case column == sparse:
			own = block
		case column.unnamed && column.numbers+column.words == 0:
			block++
		case 2*column.numbers >= c.rows:
			tableBlocks[block] = true
		}
	}
	return len(tableBlocks) == 0 || tableBlocks[own]
}

func (c *collector) reasonToLeave(column *column) string {
	name := strings.ToLower(column.name)
	words := nameWords(column.name)
	last := words[len(words)-1]
	indexLike := column.index == 0 && column.unnamed && c.from.headed || strings.HasPrefix(name, "unnamed: 0")
	switch {
	case column.numbers+column.words == 0:
		return "empty"
	case c.from.partitions[column.index]:
		return "a partition"
	case column.index == 0 && c.from.rowNames, strings.HasPrefix(name, "__index_level_"), indexLike && all(column.values, isWhole):
		return "row names"
	case column.isText() && datePattern().Match(column.firstWord), column.rows == 0 && isMonthText(column.firstWord):
		return "dates"
	case column.isText():
		return "text"
	case c.opts.Raw:
		return ""
	case 2*column.numbers < c.rows && (column.unnamed && c.from.headed || !c.adjoinsTable(column)):
		return "mostly empty, and beside the table"
	case last == "id" && all(column.values, isWhole):
		return "identifiers"
	case column.problem != nil:
		return ""
	case c.rows > 1 && column.decimal.ambiguities == nil && isConstant(column.values):
		return "constant"
	case holdsDates(column.values, words):
		return "dates"
	case slices.Contains(strings.Fields("# row rownames obs index idx no nr"), last) && countsUp(column.values),
		len(words) > 1 && slices.Contains(strings.Fields("policy claim contract"), words[0]) &&
			slices.Contains(strings.Fields("no nr num number"), last) && isSerial(column.values):
		return "a counter"
	}
	return ""
}

// leaveCounters drops the columns that go up by one, unless they look like the
// ranks of sorted data or the fit cannot do without them.
func (c *collector) leaveCounters(columns []*column, reasons []string) []*column {
	var counters, others []*column
	for _, column := range columns {
		if c.rows >= fewestToJudge && countsUp(column.values) {
			counters = append(counters, column)
		} else {
			others = append(others, column)
		}
	}
	if counters == nil {
		return columns
	}
	if len(others) < c.opts.fewestColumns() || !slices.ContainsFunc(others, func(c *column) bool { return !looksLikeRanks(c.values) }) {
		c.notef("%s goes up by one in every row, but was kept; if it is a counter, choose with %v", counters[0], message.Columns)
		return columns
	}
	for _, column := range counters {
		reasons[column.index] = "a counter"
	}
	return others
}

// nameWords splits policy_id, Policy ID and policyId alike. It returns at least one.
func nameWords(name string) []string {
	var spaced []rune
	previous := ' '
	for _, r := range name {
		if unicode.IsUpper(r) && unicode.IsLower(previous) {
			spaced = append(spaced, ' ')
		}
		spaced, previous = append(spaced, unicode.ToLower(r)), r
	}
	if words := strings.FieldsFunc(string(spaced), func(r rune) bool { return strings.ContainsRune(" _.-", r) }); len(words) > 0 {
		return words
	}
	return []string{name}
}

// all tests the values that are not missing.
func all(values []float64, test func(float64) bool) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) && !test(v) })
}

func isWhole(v float64) bool { return v == math.Trunc(v) }
func isYear(v float64) bool  { return isWhole(v) && v >= firstYear && v <= lastYear }

func isConstant(values []float64) bool {
	i := slices.IndexFunc(values, func(v float64) bool { return !math.IsNaN(v) })
	return i < 0 || all(values, func(v float64) bool { return v == values[i] })
}

func countsUp(values []float64) bool {
	for i, v := range values {
		if v != values[0]+float64(i) {
			return false
		}
	}
	return isWhole(values[0])
}

// isSerial recognises reference numbers, which are long and of one length.
func isSerial(values []float64) bool {
	floor := math.Pow10(int(math.Log10(max(values[0], 1))))
	return countsUp(values) || floor >= leastSerial && all(values, func(v float64) bool { return isWhole(v) && v >= floor && v < 10*floor })
}

func looksLikeRanks(values []float64) bool {
	n, sum := float64(len(values)), 0.0
	for _, v := range values {
		sum += v
	}
	return sum == n*(n+1)/2
}

func isYearMonth(v float64) bool {
	return isWhole(v) && isYear(math.Floor(v/100)) && int(v)%100 >= 1 && int(v)%100 <= 12
}

func isYearMonthDay(v float64) bool {
	return isWhole(v) && isYearMonth(math.Floor(v/100)) && int(v)%100 >= 1 && int(v)%100 <= 31
}

// isMonthDotYear recognises 01.2020, which reads as a number.
func isMonthDotYear(v float64) bool {
	digits := math.Round(v * 1e4)
	return digits/1e4 == v && v >= 1 && v < 13 && int(digits)%1e4 >= firstListedYear && int(digits)%1e4 <= lastListedYear
}

// isMonthText recognises such a month where a decimal comma makes it no number.
func isMonthText(cell []byte) bool {
	value, _, ok := parsePlain(cell)
	return ok && isMonthDotYear(value)
}

// isYearDotMonth recognises 2020.01.
func isYearDotMonth(v float64) bool {
	return math.Round(v*100)/100 == v && isYearMonth(math.Round(v*100))
}

// holdsDates asks for a fitting name and fitting values, except of 20240131 and 01.2024.
func holdsDates(values []float64, words []string) bool {
	named := func(names string) bool {
		return slices.ContainsFunc(strings.Fields(names), func(name string) bool { return slices.Contains(words, name) })
	}
	within := func(low, high float64) bool {
		return all(values, func(v float64) bool { return isWhole(v) && v >= low && v <= high })
	}
	dated := named("date datum fecha period periode month monat mois mes timestamp")
	return (dated || len(values) >= fewestToJudge) && (all(values, isYearMonthDay) || all(values, isMonthDotYear) && slices.ContainsFunc(values, func(v float64) bool { return v >= 2 })) ||
		dated && (all(values, isYearMonth) || all(values, isYearDotMonth)) ||
		(dated || named("year yr ay uwy jahr année annee año ano anno")) && all(values, isYear) ||
		named("date datum fecha") && within(firstExcelDay, lastExcelDay) ||
		named("timestamp") && within(firstTimestamp, math.MaxFloat64) ||
		len(words) == 1 && (words[0] == "month" && within(1, 12) || words[0] == "quarter" && within(1, 4))
}
