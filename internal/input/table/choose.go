package table

import (
	"fmt"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/input/guess"
)

// choose keeps the candidates that are variables, and describes the rest. The hint is for a file that looks long.
func (c *collector) choose(flags, entries []*column) (kept []*column, unused string, hint message.Message, err error) {
	all := guess.Candidates{Remarks: &c.Remarks, Rows: c.rows, Fewest: c.opts.fewestColumns(), Headed: c.from.headed, Pivoted: c.from.pivoted, Raw: c.opts.Raw}
	all.Columns = lists.Map(c.columns[:c.variables], (*column).seen)
	variables, err := all.Choose()
	if err != nil {
		return nil, "", hint, err
	}
	reasons := make([]string, len(c.names))
	for j, column := range all.Columns {
		if column.Unused == "" {
			kept = append(kept, c.columns[j])
		} else if column.Numbers+column.Words > 0 || !column.Unnamed {
			reasons[column.Index] = column.Unused
		}
	}
	return kept, c.listUnused(reasons, flags, entries), all.LongHint(variables), nil
}

// listUnused adds the columns that the options set aside to those that have a reason, and lists them.
func (c *collector) listUnused(reasons []string, flags, entries []*column) string {
	if !c.from.pivoted { // the long layout made those itself
		for _, column := range flags {
			reasons[column.index] = "a flag"
		}
		for _, column := range entries {
			reasons[column.index] = "entries"
		}
	}
	if c.by >= 0 {
		reasons[c.by] = "names the groups"
	}
	if c.dates != nil && !c.from.pivoted {
		reasons[c.dates.index] = "the dates"
	}
	var left []string
	for i, reason := range reasons {
		if reason != "" {
			left = append(left, fmt.Sprintf("%.60s (%s)", c.names[i], reason))
		}
	}
	if left == nil {
		return ""
	}
	return "; not using " + message.Listed(left)
}

func (c *column) seen() *guess.Column {
	_, yesOrNo := parseFlag(c.firstWord)
	return &guess.Column{
		Name: c.name, Called: c, Index: c.index, Values: c.values, Numbers: c.numbers, Words: c.words, WordHashes: c.wordHashes,
		Problem: c.problem, FirstWord: c.firstWord, StartsWithWord: c.rows == 0, YesOrNo: yesOrNo, Ambiguous: c.decimal.ambiguities != nil,
		Unnamed: c.unnamed, Partition: c.from.partitions[c.index], RowNames: c.index == 0 && c.from.rowNames,
	}
}
