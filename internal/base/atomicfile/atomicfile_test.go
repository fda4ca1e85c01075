package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

func TestAFailedWriteLeavesTheOldFileAndNothingElse(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "model.json")
	write := func(text string, failure error) error {
		return Write(path, func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return errors.Join(err, failure)
		})
	}
	if err := write("old", nil); err != nil {
		t.Fatal(err)
	}
	if err := write("new", io.ErrShortWrite); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("got %v", err)
	}
	text, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(dir); string(text) != "old" || len(entries) != 1 {
		t.Errorf("the file has %q, and the folder %v", text, entries)
	}
}

func TestAbandonLeavesTheOldSetAndNothingElse(t *testing.T) {
	t.Cleanup(func() { pending.abandoned = false })
	dir := t.TempDir()
	set := func(text string, meanwhile func()) error {
		write := func(w io.Writer) error { _, err := io.WriteString(w, text); return err }
		return WriteSet(File{filepath.Join(dir, "a"), write}, File{filepath.Join(dir, "b"), func(w io.Writer) error { meanwhile(); return write(w) }})
	}
	if err := set("old", func() {}); err != nil {
		t.Fatal(err)
	}
	err := set("new", func() {
		Abandon()
		if entries, _ := os.ReadDir(dir); len(entries) != 2 && runtime.GOOS != "windows" {
			t.Errorf("the folder has %v", entries)
		}
	})
	a, _ := os.ReadFile(filepath.Join(dir, "a"))
	b, _ := os.ReadFile(filepath.Join(dir, "b"))
	if !errors.Is(err, errAbandoned) || string(a)+string(b) != "oldold" {
		t.Errorf("got %v, and the files have %q and %q", err, a, b)
	}
}
