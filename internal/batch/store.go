package batch

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/fitcop/fitcop/internal/atomicfile"
	"github.com/fitcop/fitcop/internal/report"
)

// The files that a command stores for each group.
const (
	// ResultsFile is written last and removed first, so a folder that has one is whole.
	ResultsFile = "results.json"
	ReportFile  = "report.html"
)

// A Folder holds the files of one group. Call Prepare, then Write for each file,
// and WriteResults last.
type Folder struct {
	Dir   string // empty if nothing is to be stored
	Group string // empty outside a batch
}

// FolderUnder returns the group's folder under out, which is empty if nothing is
// to be stored.
func (g Group) FolderUnder(out string) Folder {
	if out == "" {
		return Folder{Group: g.Name}
	}
	return Folder{Dir: filepath.Join(out, g.Folder), Group: g.Name}
}

// Prepare makes the folder, and removes earlier results and the temporary files
// that a killed run left.
func (f Folder) Prepare() error {
	if err := atomicfile.MakeDir(f.Dir); err != nil {
		return err
	}
	entries, err := os.ReadDir(f.Dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		if name := entry.Name(); name == ResultsFile || strings.HasPrefix(name, atomicfile.TempPrefix) {
			if err := os.Remove(filepath.Join(f.Dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	return nil
}

// Write stores one file, whole or not at all.
func (f Folder) Write(name string, write func(io.Writer) error) error {
	return atomicfile.Write(filepath.Join(f.Dir, name), write)
}

// WriteResults stores the document as ResultsFile. A Resumer finds it again if its
// JSON has the key "fingerprint".
func (f Folder) WriteResults(doc report.Document) error {
	return f.Write(ResultsFile, func(file io.Writer) error {
		if f.Group == "" {
			return report.Write(file, report.JSON, doc)
		}
		return report.Entry{Group: f.Group, Folder: filepath.Base(f.Dir), Document: doc}.WriteJSON(file)
	})
}

// WriteSummaries stores the tables and the index page of a shard's groups in out.
func WriteSummaries(out string, shard Shard, origin report.Provenance, all *report.Batch) error {
	top, suffix := Folder{Dir: out}, shard.suffix()
	return errors.Join(
		top.Write("results"+suffix+".jsonl", all.WriteJSON),
		top.Write("summary"+suffix+".csv", all.WriteCSV),
		top.Write("index"+suffix+".html", func(w io.Writer) error { return all.WriteIndex(w, origin) }),
	)
}
