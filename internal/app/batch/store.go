package batch

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/fitcop/fitcop/internal/base/atomicfile"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/output/report"
)

// The files that a command stores for each group.
const (
	// ResultsFile is written last and removed first, so a folder that has one is whole.
	ResultsFile  = "results.json"
	ReportFile   = "report.html"
	WorkbookFile = "results.xlsx"
)

// A Folder holds the files of one group.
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

// A File is a file's name within its folder, and the function that writes its content.
type File struct {
	Name  string
	Write func(io.Writer) error
}

// Store makes the folder, and replaces the files in it together. Until all are
// written, what an earlier run stored stays whole.
func (f Folder) Store(files ...File) error {
	if err := atomicfile.MakeDir(f.Dir); err != nil {
		return err
	}
	inFolder := func(file File) atomicfile.File {
		return atomicfile.File{Path: filepath.Join(f.Dir, file.Name), Write: file.Write}
	}
	return atomicfile.WriteSet(lists.Map(files, inFolder)...)
}

// StoreResults stores the files and last the document, as ResultsFile. A Resumer finds
// it again if its JSON has the key "fingerprint". It removes the temporary files that a killed run left.
func (f Folder) StoreResults(doc report.Document, files ...File) error {
	entries, _ := os.ReadDir(f.Dir) // Store reports a folder that cannot be used
	for _, entry := range entries {
		// A link to results that are kept elsewhere is replaced, and not followed.
		if name := entry.Name(); atomicfile.IsTemp(name) || name == ResultsFile && entry.Type() == fs.ModeSymlink {
			if err := os.Remove(filepath.Join(f.Dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	return f.Store(append(files, File{ResultsFile, func(file io.Writer) error {
		if f.Group == "" {
			return report.Write(file, report.JSON, doc)
		}
		return report.Entry{Group: f.Group, Folder: filepath.Base(f.Dir), Document: doc}.WriteJSON(file)
	}})...)
}

// SummaryFiles returns the names of the shard's JSON lines, CSV table, index page and workbook.
func (s Shard) SummaryFiles() []string {
	return []string{"results" + s.suffix() + ".jsonl", "summary" + s.suffix() + ".csv", "index" + s.suffix() + ".html", "results" + s.suffix() + ".xlsx"}
}

// WriteSummaries stores the tables and the index page of a shard's groups in out.
func WriteSummaries(out string, shard Shard, origin report.Provenance, all *report.Batch) error {
	names := shard.SummaryFiles()
	return Folder{Dir: out}.Store(File{names[0], all.WriteJSON}, File{names[1], all.WriteCSV},
		File{names[2], func(w io.Writer) error { return all.WriteIndex(w, origin) }},
		File{names[3], func(w io.Writer) error { return all.WriteWorkbook(w, origin) }})
}
