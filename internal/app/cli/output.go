package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fitcop/fitcop/internal/app/batch"
	"github.com/fitcop/fitcop/internal/base/atomicfile"
	"github.com/fitcop/fitcop/internal/output/report"
)

// An output says what a job writes under --out. The folder is made only when there is a file for it.
type output struct {
	dir        string // empty if nothing is stored
	hasResults bool   // each group has a document and a report, and a batch has summaries
	isPicture  func(name string) bool
}

// writes says whether the job may replace or remove a file of that name in a group's folder.
func (o output) writes(name string) bool {
	return o.hasResults && (name == batch.ResultsFile || name == batch.ReportFile || name == batch.WorkbookFile) || o.isPicture(name)
}

// checkOutput reports, before any data is read, why the results could not be stored.
func (a *app) checkOutput(o output, plan batch.Plan) error {
	if o.dir == "" {
		return nil
	}
	writes := o.writes
	if plan.IsBatch() {
		writes = func(name string) bool { return o.hasResults && slices.Contains(plan.Shard.SummaryFiles(), name) }
	}
	if err := a.checkFolder(filepath.Clean(o.dir), writes); err != nil {
		return err
	}
	return atomicfile.CheckNewDir(o.dir)
}

// checkGroupFolders names the groups' folders, and checks those that exist before any work.
func (a *app) checkGroupFolders(ctx context.Context, o output, groups *batch.List) error {
	if o.dir == "" {
		return nil
	}
	if err := groups.NameFolders(ctx); err != nil {
		return err
	}
	if _, err := os.Stat(o.dir); errors.Is(err, os.ErrNotExist) {
		return nil
	}
	for g := range groups.All() {
		if err := cmp.Or(ctx.Err(), a.checkFolder(g.FolderUnder(o.dir).Dir, o.writes)); err != nil {
			return err
		}
	}
	return nil
}

// checkFolder refuses a folder in which the files that the job writes would harm an input, or the saved model.
func (a *app) checkFolder(dir string, writes func(name string) bool) error {
	touches := func(name string) bool { return writes(strings.ToLower(name)) || atomicfile.IsTemp(name) }
	for _, name := range (batch.Folder{Dir: dir}).Names(touches) {
		if !atomicfile.IsTemp(name) {
			name = strings.ToLower(name) // the same file where letter case is ignored
		}
		if err := a.inputs.checkFile("out", filepath.Join(dir, name)); err != nil {
			return err
		}
	}
	if a.saved != "" && writes(filepath.Base(a.saved)) && sameFile(dir, filepath.Dir(a.saved)) {
		return usagef("%v would overwrite the model of %v, %s: choose another name for it", option("out"), option("save"), a.saved)
	}
	return a.inputs.checkFolder("out", dir)
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}

// spools returns the files in which a batch's summaries grow, or nil if it stores none.
func (o output) spools() (_ *report.Spools, release func(), err error) {
	if o.dir == "" || !o.hasResults {
		return nil, func() {}, nil
	}
	var spools report.Spools
	var releases []func()
	release = func() {
		for _, release := range releases {
			release()
		}
	}
	for _, spool := range []*report.Spool{&spools.JSON, &spools.CSV, &spools.Index, &spools.Workbook} {
		file, releaseFile, err := atomicfile.Scratch(o.dir)
		if err != nil {
			release()
			return nil, nil, err
		}
		*spool, releases = report.NewSpool(file), append(releases, releaseFile)
	}
	return &spools, release, nil
}

// keepsEarlier says whether a failure is no reason to give up a folder's earlier results. A file
// that cannot be read is a slip in its name or in the flags, unless it has other content than they came from.
func keepsEarlier(ctx context.Context, failure error, folder batch.Folder, source string) bool {
	_, unread := errors.AsType[batch.ReadError](failure)
	return folder.Dir == "" || ctx.Err() != nil || isUsage(failure) || unread && !folder.IsOfOtherData(ctx, source)
}

// withdraw removes the earlier results of a group that now has none, unless they
// are spared. It returns the warnings that say what became of them.
func (o output) withdraw(folder batch.Folder, spared bool) (warnings []string) {
	if o.dir == "" {
		return nil
	}
	names := folder.Names(o.writes)
	if !spared {
		remain := folder.Withdraw(names)
		if len(remain) < len(names) {
			warnings = append(warnings, "removed the results of an earlier run from "+folder.Dir)
		}
		names = remain
	}
	if len(names) > 0 {
		warnings = append(warnings, notOfThisRun(folder.Dir, names))
	}
	return warnings
}

// warnOfOldSummaries is for a batch that ends without new ones.
func (a *app) warnOfOldSummaries(o output, shard batch.Shard) {
	if o.dir != "" && o.hasResults {
		a.warnOfOld(o.dir, batch.Folder{Dir: o.dir}.Names(func(name string) bool { return slices.Contains(shard.SummaryFiles(), name) }))
	}
}

// warnOfOtherResults names groups that the data no longer has, and the like. They are not
// removed, as the user may be gathering several runs in one folder. groups is nil for a single run.
func (a *app) warnOfOtherResults(o output, groups *batch.List) {
	if o.dir != "" && o.hasResults {
		a.warnOfOld(o.dir, batch.OtherResults(o.dir, groups))
	}
}

func (a *app) warnOfOld(dir string, names []string) {
	if len(names) > 0 {
		a.warn([]string{notOfThisRun(dir, names)})
	}
}

func notOfThisRun(dir string, names []string) string {
	const mostNamed = 10 // about a line of a terminal
	list := strings.Join(names[:min(len(names), mostNamed)], ", ")
	if len(names) > mostNamed {
		list += fmt.Sprintf(" and %d more", len(names)-mostNamed)
	}
	return fmt.Sprintf("%s still holds earlier results, which are not of this run: %s", dir, list)
}
