package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/fitcop/fitcop/internal/app/batch"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/output/report"
)

// A job is what a command does with each group of its data.
type job struct {
	data  *dataFlags
	takes inputKind
	width widthLimit
	// columns are a saved model's. They are read unless others are chosen, and in its order.
	columns []string
	// allColumns keeps a column in a group where it does not vary, as a flag depends on it.
	allColumns bool
	// sums says that the columns are added up, so that only zeros can be left out.
	sums bool
	out  output
	// run adds its warnings to in. It may return a document beside an error.
	run   func(ctx context.Context, in *input, w work) (report.Document, error)
	doing string // the label of a single group's progress bar; empty means "bootstrap"
}

// work says where and with what means one group is worked on.
type work struct {
	folder   batch.Folder
	workers  int
	progress func(done, total int)
}

// advance moves the progress bar, if there is one.
func (w work) advance(done, total int) {
	if w.progress != nil {
		w.progress(done, total)
	}
}

// A partialError comes beside a document that says itself which part of it failed.
// The group counts as failed, but a batch prints its document.
type partialError struct{ error }

func (e partialError) Unwrap() error { return e.error }

// partly marks an error, which may be nil, as a partialError.
func partly(err error) error {
	if err == nil {
		return nil
	}
	return partialError{err}
}

// An outcome is what became of one group.
type outcome struct {
	group           batch.Group
	doc             report.Document
	err             error
	notes, warnings []string
	spared          bool // it failed, perhaps for a slip in the command, so its folder was left alone
}

// errTruncatedRanks refuses truncated data to a method that sees only ranks.
var errTruncatedRanks = usagef("ranks cannot allow for %v: use 'fitcop fit --margin auto --method ml' or 'fitcop risk', "+
	"which fit the margins and the copula together", option("truncated"))

// runJob does the job for each group of the sources, and prints the results.
func (a *app) runJob(ctx context.Context, sources []string, j job) error {
	if j.takes == ranksOnly && len(j.data.truncated) > 0 {
		return errTruncatedRanks
	}
	plan, err := j.data.plan(sources, a.stdin)
	if err != nil {
		return err
	}
	if len(plan.Options.Columns) == 0 {
		plan.Options.Columns = j.columns
	}
	plan.Options.OneColumn, plan.AllColumns = j.takes == columnsAlone, j.allColumns
	plan.Options.OneOrMore = j.takes == linesOfSum && !plan.Pairs
	if err := a.checkOutput(j.out, plan); err != nil {
		return err
	}
	groups, err := plan.Groups(ctx, func(file string, notes []message.Message) { a.notes(labelled(file, a.wording.All(notes))) })
	if err != nil {
		a.warnOfOldSummaries(j.out, plan.Shard)
		return err
	}
	if !plan.IsBatch() {
		return a.runAlone(ctx, groups.At(0), j)
	}
	if groups.Len() == 0 {
		a.note("note: this shard has no groups")
	}
	if err := a.checkGroupFolders(ctx, j.out, groups); err != nil {
		return err
	}
	return a.runBatch(ctx, groups, plan.Shard, j)
}

func (a *app) runAlone(ctx context.Context, g batch.Group, j job) error {
	update, erase := a.progress(cmp.Or(j.doing, "bootstrap"))
	w := work{folder: batch.Folder{Dir: j.out.dir}, workers: a.workers, progress: update}
	o := a.runGroup(ctx, g, j, w, a.notes)
	erase()
	a.warn(o.warnings)
	if o.doc == nil {
		return o.err
	}
	a.warnOfOtherResults(j.out, nil)
	return cmp.Or(o.err, a.print(o.doc))
}

func (a *app) runBatch(ctx context.Context, groups *batch.List, shard batch.Shard, j job) error {
	spools, release, err := j.out.spools()
	if err != nil {
		return err
	}
	defer release()
	all, failed, spared := report.NewBatch(a.stdout, report.Format(a.format), spools), 0, 0
	update, erase := a.progress("groups")
	err = batch.Run(ctx, groups, batch.Job[outcome]{
		Workers: a.workers, Progress: update,
		Work: func(ctx context.Context, g batch.Group, workers int) outcome {
			var notes []string
			o := a.runGroup(ctx, g, j, work{folder: g.FolderUnder(j.out.dir), workers: workers}, func(read []string) { notes = read })
			o.notes = notes
			return o
		},
		Deliver: func(o outcome) error {
			erase()
			a.notes(labelled(o.group.Name, o.notes))
			a.warn(labelled(o.group.Name, o.warnings))
			if o.spared {
				spared++
			}
			if o.err != nil {
				failed++
				a.tell("fitcop: %s: %s", o.group.Name, o.err)
			} else if o.doc == nil {
				return nil
			}
			return all.Add(o.entry(a.wording, j.out.dir != ""))
		},
	})
	erase()
	if err == nil {
		err = all.Close()
	}
	switch {
	case err != nil || spared > 0 && spared == groups.Len():
		a.warnOfOldSummaries(j.out, shard)
	case spools != nil:
		err = batch.WriteSummaries(j.out.dir, shard, a.provenance(), all)
		a.warnOfOtherResults(j.out, groups)
	}
	if err == nil && failed > 0 {
		err = fmt.Errorf("%d of %d groups failed", failed, groups.Len())
	}
	return err
}

// runGroup does the job for one group, and leaves no earlier results that pass for this run's.
// A pair that is left out has neither a document nor an error. noted gets the reader's notes.
func (a *app) runGroup(ctx context.Context, g batch.Group, j job, w work, noted func([]string)) outcome {
	o := outcome{group: g}
	in, err := a.load(ctx, g, j, w)
	if o.err = err; err == nil {
		noted(in.notes)
		if !in.leftOut {
			o.doc, o.err = j.run(ctx, in, w)
		}
		if o.doc != nil || in.leftOut || w.folder.Group != "" {
			o.warnings = in.warnings
		}
	}
	if o.failed() || o.doc == nil {
		o.spared = keepsEarlier(ctx, o.err, w.folder, g.Source())
		o.warnings = append(o.warnings, j.out.withdraw(w.folder, o.spared)...)
	}
	return o
}

// failed says whether the group has no results at all.
func (o outcome) failed() bool {
	_, partial := errors.AsType[partialError](o.err)
	return o.err != nil && !partial
}

// entry returns the outcome as a batch prints it. stored says that the group has a folder.
func (o outcome) entry(wording message.Wording, stored bool) report.Entry {
	if o.failed() {
		return report.Entry{Group: o.group.Name, Error: wording.Of(o.err)}
	}
	entry := report.Entry{Group: o.group.Name, Document: o.doc}
	if stored {
		entry.Folder = o.group.Folder
	}
	return entry
}

func labelled(label string, messages []string) []string {
	if label == "" {
		return messages
	}
	return lists.Map(messages, func(text string) string { return label + ": " + text })
}
