package cli

import (
	"context"
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/fitcop/fitcop/internal/app/batch"
	"github.com/fitcop/fitcop/internal/app/source"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/input/table"
	"github.com/fitcop/fitcop/internal/output/report"
	"github.com/fitcop/fitcop/pseudoobs"
)

// An inputKind says what a job takes of each group.
type inputKind int

const (
	ranksOnly     inputKind = iota // the amounts' memory is freed before the work starts
	rowsOfAmounts                  // for a model with margins
	linesOfSum                     // as rowsOfAmounts, but one column is enough
	columnsAlone                   // one column is enough, and so is one value in a row
)

// An input is one group's data, ready for a job.
type input struct {
	sample          *pseudoobs.Sample // only under ranksOnly
	amounts         *table.Table      // nil under ranksOnly
	data            report.Data
	notes, warnings []string
	// The names and positions of all the columns read, of which a pair has two.
	names     []string
	positions []int
	// places is nil unless the group leaves columns out. It has for each of names its index in the group, or −1.
	places []int
	// origin, of the file, and digest, of the rows in use, are set only if results are stored.
	origin report.Provenance
	digest string
	// leftOut marks a pair with a column that does not vary in its group. It has only warnings.
	leftOut bool
}

// load reads the group if need be, and makes of it what the job takes.
func (a *app) load(ctx context.Context, g batch.Group, j job, w work) (*input, error) {
	loaded, err := g.Load(ctx)
	if err != nil {
		return nil, err
	}
	warnings, err := explainFlat(loaded, j.sums)
	if err != nil {
		return nil, err
	}
	t := loaded.Table
	if t == nil {
		return &input{warnings: warnings, leftOut: true}, nil
	}
	if err := j.width.check(len(t.Columns)); err != nil {
		return nil, batch.ReadError{Err: err} // as --columns may have been forgotten
	}
	t.Reorder(j.columns)
	spareMemory(len(t.Columns) * len(t.Columns[0]))
	in := &input{notes: a.wording.All(loaded.NewNotes), warnings: slices.Concat(warnings, a.wording.All(t.Warnings)), names: loaded.Names, positions: loaded.Positions}
	if loaded.Flat != nil {
		in.places = lists.Map(loaded.Positions, func(position int) int { return slices.Index(t.Positions, position) })
	}
	if in.data, err = describeData(t, j.data.ties); err != nil {
		return nil, batch.ReadError{Err: err} // a flag names a column that the file lacks
	}
	if j.takes != ranksOnly {
		in.amounts = t
	} else {
		opts := pseudoobs.Options{Ties: pseudoobs.Ties(j.data.ties), Exact: j.data.exact, Seed: a.seed, Workers: w.workers}
		if in.sample, err = source.Rank(t, opts); err != nil {
			return nil, err
		}
	}
	if w.folder.Dir != "" {
		in.digest, in.origin = batch.Digest(t)+strings.Join(warnings, ""), a.provenance()
		in.origin.Source, in.origin.Checksum, in.origin.Notes = g.Source(), loaded.Checksum, a.wording.All(loaded.FileNotes)
	}
	return in, nil
}

// explainFlat returns a warning for each column that the group leaves out. If the
// columns are summed, leaving out an amount is an error.
func explainFlat(loaded batch.Data, sums bool) (warnings []string, err error) {
	what := "it was"
	if loaded.Table == nil {
		what = "this pair was"
	}
	for _, column := range loaded.Flat {
		if sums && column.Value != 0 && !math.IsNaN(column.Value) {
			return nil, message.New("%s, so it fits no copula, and the sum would be wrong without it: "+
				"choose the other lines with %v, and add it to their figures", column, message.Columns)
		}
		warnings = append(warnings, fmt.Sprintf("%s, so %s left out", column, what))
	}
	return warnings, nil
}

// From manyCells on, the heap may grow by leanPercent between collections, in place of doubling.
// It is nearly all numbers, so a collection costs little.
const manyCells, leanPercent = 1 << 20, 25

func spareMemory(cells int) {
	if cells >= manyCells && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(leanPercent)
	}
}

func describeData(t *table.Table, ties string) (report.Data, error) {
	censored, err := t.Censored()
	d := len(t.Columns)
	data := report.Data{N: len(t.Columns[0]), Dim: d, Columns: t.Names, Dropped: t.Dropped, Missing: t.DroppedBy,
		EmptyKept: t.EmptyKept, Ties: ties, Censored: make([]int, d), Truncated: []report.Truncation{}}
	for _, truncation := range t.Truncations() {
		data.Truncated = append(data.Truncated, report.Truncation(truncation))
	}
	for j, flags := range censored {
		data.Censored[j] = lists.Count(flags, func(censored bool) bool { return censored })
	}
	return data, err
}
