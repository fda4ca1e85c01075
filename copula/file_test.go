package copula_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/copula"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

// The files of version 1 stay in testdata for good: every release must read them.
func TestVersion1FilesOpen(t *testing.T) {
	c, columns, err := copula.Load("testdata/version1.json")
	if err != nil {
		t.Fatal(err)
	}
	if c.Family().Name() != "bb1-180" || c.Dim() != 3 || !slices.Equal(c.Params(), []float64{0.6000000000000001, 1.3}) ||
		!slices.Equal(columns, []string{"building", "contents", "profits"}) {
		t.Errorf("read %s%v with columns %v", c.Family().Name(), c.Params(), columns)
	}
	if c, _, err = copula.Load("testdata/version1-discrete.json"); err != nil {
		t.Fatal(err)
	}
	kit.Close(t, "ψ(0.5)", kit.Must(c.Psi(0.5)), 0.75*0.5+0.25*0.75, 1e-15)
}

func TestSaveWritesWhatLoadRead(t *testing.T) {
	for _, source := range []string{"testdata/version1.json", "testdata/version1-discrete.json"} {
		c, columns, err := copula.Load(source)
		path := filepath.Join(t.TempDir(), "model.json")
		if err == nil {
			err = c.Save(path, columns)
		}
		if err != nil {
			t.Fatal(err)
		}
		if got, want := string(kit.Must(os.ReadFile(path))), string(kit.Must(os.ReadFile(source))); got != want {
			t.Errorf("wrote\n%s\nwant\n%s", got, want)
		}
	}
}

func TestBadFilesAreExplained(t *testing.T) {
	const head = `{"format": "fitcop-model", "version": `
	for text, want := range map[string]string{
		head + `2, "kind": "joint", "params": {"theta": 2}}`:                         "it has no copula",
		head + `4, "params": {"theta": 2}}`:                                          "format version 4",
		head + `1, "family": "gumbel", "dim": 2, "params": [0.5]}`:                   "theta ≥ 1",
		head + `1, "family": "clayton", "dim": 2, "params": [null]}`:                 "null",
		head + `1, "family": "gumbel", "dim": 2, "par`:                               "not a fitcop model file",
		head + `1, "family": "free", "dim": 2, "atoms": [{"radius": 3, "mass": 1}]}`: "lacks its log_radius",
		head + `1, "family": "free", "dim": 2, "atoms": []}`:                         "damaged",
		`{"schema": 1}`: "not a fitcop model file",
	} {
		path := filepath.Join(t.TempDir(), "model.json")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, _, err := copula.Load(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}
