package cli

import (
	"context"
	"fmt"
	"path/filepath"
	"sync"

	"github.com/fitcop/fitcop/internal/atomicfile"
	"github.com/fitcop/fitcop/internal/parallel"
	"github.com/fitcop/fitcop/internal/report"
)

// A job is what a command does with each group of its data.
type job struct {
	data *dataFlags
	out  string // the folder for files; empty if there is none
	// run adds its warnings to in. It may return a document beside an error.
	run func(ctx context.Context, in *input, w work) (report.Document, error)
	// finish, if set, stores the summaries of a whole batch under out.
	finish func(all *report.Batch) error
}

// work says where and with what means one group is worked on.
type work struct {
	group    string // empty outside a batch
	dir      string
	workers  int
	progress func(done, total int)
}

// runJob does the job for each group of the sources, and prints the results.
func (a *app) runJob(ctx context.Context, sources []string, j job) error {
	if j.out != "" {
		if err := atomicfile.MakeDir(j.out); err != nil {
			return err
		}
	}
	groups, batch, err := a.groups(ctx, sources, j.data)
	if err != nil {
		return err
	}
	if len(groups) == 0 {
		a.note("note: this shard has no groups")
	}
	if batch {
		return a.runBatch(ctx, groups, j)
	}
	update, erase := a.progress("bootstrap")
	w := work{dir: j.out, workers: a.workers, progress: update}
	in, notes, err := a.load(ctx, groups[0], j.data, w)
	if err != nil {
		return err
	}
	a.notes(notes)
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

// An outcome is a finished group that waits for its turn to be printed.
type outcome struct {
	entry           report.Entry
	notes, warnings []string
}

// runBatch works on as many groups at a time as there are workers, and prints
// them in order.
func (a *app) runBatch(ctx context.Context, groups []group, j job) error {
	workers := parallel.Workers(a.workers)
	outer := max(min(workers, len(groups)), 1)
	all := report.NewBatch(a.stdout, report.Format(a.format), j.finish != nil && j.out != "")
	update, erase := a.progress("groups")
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)

	var mutex sync.Mutex
	waiting, printed, failed := map[int]outcome{}, 0, 0
	_ = parallel.For(ctx, len(groups), outer, func(_, i int) { // the cause is read below
		o := a.runGroup(ctx, groups[i], j, workers/outer)
		mutex.Lock()
		defer mutex.Unlock()
		if ctx.Err() != nil {
			return
		}
		waiting[i] = o
		for o, ready := waiting[printed]; ready; o, ready = waiting[printed] {
			delete(waiting, printed)
			erase()
			a.notes(labelled(o.entry.Group, o.notes))
			a.warn(labelled(o.entry.Group, o.warnings))
			if printed++; o.entry.Error != "" {
				failed++
				a.tell("fitcop: %s: %s", o.entry.Group, o.entry.Error)
			}
			if err := all.Add(o.entry); err != nil {
				stop(err)
			}
		}
		if update != nil {
			update(printed+len(waiting), len(groups))
		}
	})
	erase()
	if err := context.Cause(ctx); err != nil {
		return err
	}
	if err := all.Close(); err != nil {
		return err
	}
	if j.finish != nil && j.out != "" {
		if err := j.finish(all); err != nil {
			return err
		}
	}
	if failed > 0 {
		return fmt.Errorf("%d of %d groups failed", failed, len(groups))
	}
	return nil
}

func (a *app) runGroup(ctx context.Context, g group, j job, workers int) outcome {
	o, w := outcome{entry: report.Entry{Group: g.name}}, work{group: g.name, workers: workers}
	if j.out != "" {
		o.entry.Folder, w.dir = g.folder, filepath.Join(j.out, g.folder)
	}
	in, notes, err := a.load(ctx, g, j.data, w)
	if err == nil {
		o.entry.Document, err = j.run(ctx, in, w)
		o.notes, o.warnings = notes, in.warnings
	}
	if err != nil {
		o.entry = report.Entry{Group: g.name, Error: err.Error()}
	}
	return o
}
