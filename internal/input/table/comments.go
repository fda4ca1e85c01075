package table

import (
	"bytes"
	"slices"
	"strings"
)

var spreadsheetErrors = strings.Fields("#N/A #NV #DIV/0! #VALUE! #REF! #NAME? #NUM! #NULL! #SPILL! #WERT!")

func isSpreadsheetError(cell []byte) bool {
	return slices.Contains(spreadsheetErrors, strings.ToUpper(string(cell)))
}

// A commentRule tells comments from rows whose label starts with #, as in #1042.
type commentRule struct {
	mostlyHashed bool // most rows of numbers start with #
	labels       bool // the other rows of numbers start with a word or with nothing
	width        int  // of those
}

func newCommentRule(sample []*row) commentRule {
	hashed, plain, labelled, widths := 0, 0, 0, map[int]int{}
	for _, r := range sample {
		switch {
		case r.hashed && startsWithLabel(r):
			hashed++
		case !r.hashed && slices.ContainsFunc(r.cells, isNumber):
			plain++
			widths[len(r.cells)]++
			if !isNumber(r.cells[0]) {
				labelled++
			}
		}
	}
	return commentRule{mostlyHashed: hashed > plain, labels: 2*labelled > plain, width: commonest(widths)}
}

// startsWithLabel recognises #1042 or # 17 before numbers. A remark has a space and then words.
func startsWithLabel(r *row) bool {
	first := r.cells[0]
	return len(first) > 1 && first[1] != '#' && (first[1] != ' ' || isDigit(first[len(first)-1]) && isDigit(first[2])) &&
		slices.ContainsFunc(r.cells[1:], isNumber)
}

func (c commentRule) isComment(r *row) bool {
	if !r.hashed {
		return false
	}
	first := r.cells[0]
	overflow := len(first) > len("###") && len(bytes.Trim(first, "#")) == 0 && slices.ContainsFunc(r.cells, isNumber) // Excel's #### for a cell too narrow
	labelled := startsWithLabel(r) && (c.mostlyHashed || c.labels && len(r.cells) == c.width)
	return !overflow && !labelled && !isSpreadsheetError(first)
}
