package guess

import (
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
)

const (
	// MostFooterRows may be notes or summaries below a table; more are taken for data.
	MostFooterRows = 30

	totalTolerance     = 1e-4 // relative; allows for a total of figures that were then rounded
	statisticTolerance = 5e-3 // relative; a mean is often rounded to three digits
	fewestTerms        = 4    // fewer numbers may add up to the next by chance
	subtotalsBack      = 64   // a subtotal may start after any of so many earlier ones
	mostSummaryNotes   = 8
)

// Rows are those of a table, among which some may be totals or statistics of the others.
// A label is never enough: a claim may be a "Total loss", and a claimant "Max".
type Rows struct {
	*Remarks
	Count    int
	Figures  [][][]float64        // by column, then by the readings that its decimal mark leaves open
	Suspects []Suspect            // in order
	AfterGap int                  // the row below the table's only blank row, or 0
	Place    func(row int) string // as a user finds it in the file
}

// A Suspect is a row that has a label, or formulas over the rows above it.
type Suspect struct {
	Row     int
	Label   *Label
	Faulty  bool // as data, it would stop the reading
	Apart   bool // a blank row lies above it
	HasName bool // another cell has words, as the number of a claim
	Span    int  // of its formulas over their own column, in rows

	certain bool // it is a summary whatever its label
	stale   bool // its figures are not what its label says
	summary bool // the verdict
}

// Summaries returns the rows to leave out, in order, and remarks on them. Where results must
// line up with the rows, only the foot can go.
func (j *Rows) Summaries(onlyFoot bool) (gone []int) {
	for _, s := range j.Suspects {
		s.Label.rows++
	}
	j.judge(onlyFoot)
	gone = j.rowsWhere(func(s Suspect) bool { return s.summary })
	j.reportSummaries(gone)
	return gone
}

// rowsWhere returns the rows of the suspects that pass the test.
func (j *Rows) rowsWhere(test func(Suspect) bool) []int {
	return lists.Map(lists.Filter(j.Suspects, test), func(s Suspect) int { return s.Row })
}

func (j *Rows) reportSummaries(gone []int) {
	noted := 0
	var kept []Suspect
	for _, s := range j.Suspects {
		switch {
		case !s.summary && s.Label.text != "" && (s.Label.statistic == total || s.Row == j.Count-1 || s.Row == 0):
			kept = append(kept[:min(len(kept), 1)], s) // the first and the last
		case !s.summary:
		case noted == mostSummaryNotes:
		case s.stale && !s.certain && s.Row == j.Count-1 && len(gone) == 1:
			noted++
			j.Warnf("left out %s, labelled %q, as a %s, although its figures are not those of the rows above it; %v keeps it",
				j.Place(s.Row), s.Label.text, s.Label.kind(), message.KeepTotal)
		case s.Label.text == "":
			noted++
			j.Notef("left out %s, which summarises other rows; %v keeps it", j.Place(s.Row), message.KeepTotal)
		default:
			noted++
			j.Notef("left out %s, labelled %q, as a %s; %v keeps it", j.Place(s.Row), s.Label.text, s.Label.kind(), message.KeepTotal)
		}
	}
	if noted < len(gone) {
		j.Notef("left out %s like these", message.Plural(len(gone)-noted, "more row"))
	}
	if len(kept) > 0 {
		if last := kept[len(kept)-1]; (last.Row == j.Count-1 || last.Row == 0 && last.Label.bare) && last.Label.rows == 1 {
			j.Warnf("%s is labelled %q, but its figures do not summarise the rows above it, so it was read as data: "+
				"if it is none, delete it or leave it out with %v", j.Place(last.Row), last.Label.text, message.Range)
		} else if first := kept[0]; first.Label.statistic == total {
			j.Notef("%s is labelled %q, but is no total of other rows, so such rows were read as data", j.Place(first.Row), first.Label.text)
		}
	}
	j.warnOfTail(gone)
}

// warnOfTail speaks of a few rows that follow what looks like the end of the table.
func (j *Rows) warnOfTail(gone []int) {
	start, end := j.AfterGap, "a blank row"
	if start == 0 && len(gone) > 0 {
		start, end = gone[len(gone)-1]+1, "the last summary"
	}
	for start < j.Count && slices.Contains(gone, start) {
		start++
	}
	if start > 0 && start < j.Count && j.Count-start <= min(MostFooterRows, start/2) {
		j.Warnf("what follows %s, from %s on, was read as data: if it is none, leave it out with %v", end, j.Place(start), message.Range)
	}
}

// EndsInSum says whether a column ends as it would in a total row that has no label.
func EndsInSum(values []float64) bool {
	var above runningSum
	above.add(values[:len(values)-1])
	return above.terms >= fewestTerms && agree(values[len(values)-1], above.sum, totalTolerance)
}
