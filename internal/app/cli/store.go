package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/internal/app/batch"
	"github.com/fitcop/fitcop/internal/output/report"
)

// A store keeps each group's document of type D under --out, with its report and
// its pictures, and finds it again under --resume. D's JSON needs the key "fingerprint".
type store[D report.Document] struct {
	pictureFlags
	resume  bool
	resumer batch.Resumer[D]
}

// add adds --out, --kind, --image and --resume.
func (s *store[D]) add(command *cobra.Command, kinds []string) {
	s.pictureFlags.add(command, "folder for report.html, results.xlsx, results.json and the pictures", kinds)
	command.Flags().BoolVar(&s.resume, "resume", false, "keep the results under --out whose data and options are unchanged")
}

// run checks the flags, does the job with its results stored under --out, and says where they are.
func (s *store[D]) run(command *cobra.Command, a *app, sources []string, j job) error {
	if err := cmp.Or(needs(command, "out", "resume", "kind", "image"), s.check()); err != nil {
		return err
	}
	j.out = s.output()
	err := a.runJob(command.Context(), sources, j)
	if s.resume && !isUsage(err) {
		kept, outdated := s.resumer.Counts()
		a.note("note: kept %d stored results; redid %d whose data or options had changed", kept, outdated)
	}
	if s.out != "" && err == nil {
		a.note("note: the results are in %s", s.out)
	}
	return err
}

// output describes what the store writes.
func (s *store[D]) output() output { return output{dir: s.out, hasResults: true, isPicture: s.isKnown} }

// find returns, under --resume, the stored document that has the fingerprint, if
// its report and the files of its pictures are there too.
func (s *store[D]) find(w work, fingerprint string, pictures []string) (doc D, found bool) {
	if !s.resume {
		return doc, false
	}
	return s.resumer.Find(w.folder, fingerprint, append(pictures, batch.ReportFile, batch.WorkbookFile))
}

// write stores the pictures, the report that writePage makes, and last the document.
func (s *store[D]) write(ctx context.Context, in *input, w work, doc D, drawings []drawing, writePage func(io.Writer, report.Setting) error) error {
	pictures, err := s.draw(ctx, drawings, w)
	if err != nil {
		return err
	}
	if left := s.leftOver(w.folder.Dir, pictures); len(left) > 0 {
		in.warnings = append(in.warnings, fmt.Sprintf("%s also has pictures from an earlier run: %s", w.folder.Dir, strings.Join(left, ", ")))
	}
	setting := report.Setting{Group: w.folder.Group, Provenance: in.origin}
	for _, p := range pictures {
		shown := report.Picture{Title: p.figure.Title(), Caption: p.figure.Caption(), PNG: p.image}
		if s.image != "png" {
			if shown.PNG, err = encode(p.figure, "png"); err != nil {
				return err
			}
		}
		setting.Pictures = append(setting.Pictures, shown)
	}
	page := batch.File{Name: batch.ReportFile, Write: func(file io.Writer) error { return writePage(file, setting) }}
	book := batch.File{Name: batch.WorkbookFile, Write: func(file io.Writer) error { return report.WriteWorkbook(file, doc, setting) }}
	return w.folder.StoreResults(doc, append(filesOf(pictures), page, book)...)
}
