package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/fitcop/fitcop/internal/atomicfile"
	"github.com/fitcop/fitcop/internal/batch"
	"github.com/fitcop/fitcop/internal/report"
)

// A job is what a command does with each group of its data.
type job struct {
	data  *dataFlags
	takes inputKind
	// columns are a saved model's. They are read unless others are chosen, and in its order.
	columns []string
	out     string // the folder for files; empty if there is none
	// run adds its warnings to in. It may return a document beside an error.
	run func(ctx context.Context, in *input, w work) (report.Document, error)
	// summarise has the tables and the index page of a batch stored under out.
	summarise bool
	doing     string // the label of a single group's progress bar; empty means "bootstrap"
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
}

// errTruncatedRanks refuses truncated data to a method that sees only ranks.
var errTruncatedRanks = usagef("ranks cannot allow for --truncated: use 'fitcop fit --margin auto --method ml' or 'fitcop risk', " +
	"which fit the margins and the copula together")

// runJob does the job for each group of the sources, and prints the results.
func (a *app) runJob(ctx context.Context, sources []string, j job) error {
	if j.takes == ranksOnly && len(j.data.truncated) > 0 {
		return errTruncatedRanks
	}
	if j.out != "" {
		if err := atomicfile.MakeDir(j.out); err != nil {
			return err
		}
	}
	plan, err := j.data.plan(sources, a.stdin)
	if err != nil {
		return err
	}
	if len(plan.Options.Columns) == 0 {
		plan.Options.Columns = j.columns
	}
	plan.Options.OneColumn = j.takes == columnsAlone
	groups, err := plan.Groups(ctx, func(file string, notes []string) { a.notes(labelled(file, notes)) })
	if err != nil {
		return err
	}
	if !plan.IsBatch() {
		return a.runAlone(ctx, groups[0], j)
	}
	if len(groups) == 0 {
		a.note("note: this shard has no groups")
	}
	return a.runBatch(ctx, groups, plan.Shard, j)
}

func (a *app) runAlone(ctx context.Context, g batch.Group, j job) error {
	update, erase := a.progress(cmp.Or(j.doing, "bootstrap"))
	w := work{folder: batch.Folder{Dir: j.out}, workers: a.workers, progress: update}
	in, err := a.load(ctx, g, j, w)
	if err != nil {
		return err
	}
	a.notes(in.notes)
	doc, err := j.run(ctx, in, w)
	erase()
	if doc == nil {
		return err
	}
	a.warn(in.warnings)
	if printErr := a.print(doc); err == nil {
		err = printErr
	}
	return err
}

func (a *app) runBatch(ctx context.Context, groups []batch.Group, shard batch.Shard, j job) error {
	summarise := j.summarise && j.out != ""
	all, failed := report.NewBatch(a.stdout, report.Format(a.format), summarise), 0
	update, erase := a.progress("groups")
	err := batch.Run(ctx, groups, batch.Job[outcome]{
		Workers: a.workers, Progress: update,
		Work: func(ctx context.Context, g batch.Group, workers int) outcome { return a.runGroup(ctx, g, j, workers) },
		Deliver: func(o outcome) error {
			erase()
			a.notes(labelled(o.group.Name, o.notes))
			a.warn(labelled(o.group.Name, o.warnings))
			if o.err != nil {
				failed++
				a.tell("fitcop: %s: %s", o.group.Name, o.err)
			}
			return all.Add(o.entry(j.out != ""))
		},
	})
	erase()
	if err == nil {
		err = all.Close()
	}
	if err == nil && summarise {
		err = batch.WriteSummaries(j.out, shard, a.provenance(), all)
	}
	if err == nil && failed > 0 {
		err = fmt.Errorf("%d of %d groups failed", failed, len(groups))
	}
	return err
}

func (a *app) runGroup(ctx context.Context, g batch.Group, j job, workers int) outcome {
	w := work{folder: g.FolderUnder(j.out), workers: workers}
	in, err := a.load(ctx, g, j, w)
	if err != nil {
		return outcome{group: g, err: err}
	}
	doc, err := j.run(ctx, in, w)
	return outcome{group: g, doc: doc, err: err, notes: in.notes, warnings: in.warnings}
}

// entry returns the outcome as a batch prints it. stored says that the group has a folder.
func (o outcome) entry(stored bool) report.Entry {
	if _, partial := errors.AsType[partialError](o.err); o.err != nil && !partial {
		return report.Entry{Group: o.group.Name, Error: withFlags(o.err.Error())}
	}
	entry := report.Entry{Group: o.group.Name, Document: documentWithFlags(o.doc)}
	if stored {
		entry.Folder = o.group.Folder
	}
	return entry
}

func labelled(label string, messages []string) []string {
	if label == "" {
		return messages
	}
	var out []string
	for _, message := range messages {
		out = append(out, label+": "+message)
	}
	return out
}
