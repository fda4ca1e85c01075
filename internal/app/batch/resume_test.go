package batch

import (
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/fitcop/fitcop/internal/base/atomicfile"
	"github.com/fitcop/fitcop/internal/input/table"
	"github.com/fitcop/fitcop/internal/output/report"
)

// A listing is the document of a command other than select.
type listing struct {
	report.Files
	Fingerprint string `json:"fingerprint"`
}

func TestStoreAndResume(t *testing.T) {
	folder := Group{Name: "a b", Folder: "a_b"}.FolderUnder(t.TempDir())
	doc, blank := listing{report.Files{Files: []string{"x"}}, "same"}, func(io.Writer) error { return nil }
	if err := folder.StoreResults(doc, File{ReportFile, blank}); err != nil {
		t.Fatal(err)
	}
	var r Resumer[listing]
	if got, found := r.Find(folder, "same", []string{ReportFile}); !found || got.Files.Files[0] != "x" {
		t.Errorf("got %+v, %t", got, found)
	}
	refused := func(why, fingerprint string, wantOutdated int64, files ...string) {
		t.Helper()
		_, found := r.Find(folder, fingerprint, files)
		if kept, outdated := r.Counts(); found || kept != 1 || outdated != wantOutdated {
			t.Errorf("%s: found %t, kept %d, outdated %d", why, found, kept, outdated)
		}
	}
	refused("a lost picture", "same", 0, "lost.png")
	refused("other options", "other", 1)
	r.Usable = func(listing) bool { return false }
	refused("an unusable document", "same", 2)

	leftOver := filepath.Join(folder.Dir, atomicfile.TempPrefix+rand.Text())
	if err := errors.Join(os.WriteFile(leftOver, nil, 0o600), folder.StoreResults(doc)); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(leftOver); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("the temporary file remains: %v", err)
	}
}

func TestDigestSeesValuesNamesAndFlags(t *testing.T) {
	digests := map[string]bool{}
	tables := []table.Table{
		{Names: []string{"a"}, Columns: [][]float64{{1, 2}}},
		{Names: []string{"b"}, Columns: [][]float64{{1, 2}}},
		{Names: []string{"a"}, Columns: [][]float64{{1, 3}}},
		{Names: []string{"a"}, Columns: [][]float64{{1, 2}}, Flags: [][]bool{{true, false}}},
		{Names: []string{"a"}, Columns: [][]float64{{1, 2}}, Flags: [][]bool{{false, true}}},
	}
	for i := range tables {
		digests[Digest(&tables[i])] = true
	}
	if len(digests) != len(tables) {
		t.Errorf("%d tables have %d digests", len(tables), len(digests))
	}
}
