package acceptance

import (
	"io/fs"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/fitcop/fitcop/"

// imported returns those of the packages that pkg needs, directly or not, that lie in one of the folders.
func imported(t *testing.T, pkg string, folders ...string) []string {
	t.Helper()
	list, err := exec.CommandContext(t.Context(), "go", "list", "-deps", module+pkg).Output()
	if err != nil {
		t.Fatal(err)
	}
	return slices.DeleteFunc(strings.Fields(string(list)), func(path string) bool {
		return !slices.ContainsFunc(folders, func(folder string) bool { return strings.HasPrefix(path+"/", module+folder+"/") })
	})
}

func TestLightPackagesStayLight(t *testing.T) {
	for _, c := range []struct {
		light, heavy string
		folders      []string
	}{
		{"datasets", "datafile", []string{"internal/input/columnar", "internal/input/xlsx"}},
		{"margin", "joint", []string{"internal/fit", "estimate", "selection", "copula"}},
	} {
		for _, folder := range c.folders {
			if len(imported(t, c.heavy, folder)) == 0 {
				t.Errorf("%s needs nothing in %s: has that moved?", c.heavy, folder)
			}
		}
		if found := imported(t, c.light, c.folders...); len(found) > 0 {
			t.Errorf("%s imports %s", c.light, found)
		}
	}
}

func TestInternalHasAtMostTwelveFolders(t *testing.T) {
	entries, err := os.ReadDir("../..")
	if err != nil {
		t.Fatal(err)
	}
	if folders := slices.DeleteFunc(entries, func(e fs.DirEntry) bool { return !e.IsDir() }); len(folders) > 12 {
		t.Errorf("internal/ has %d folders: %v", len(folders), folders)
	}
}
