package batch

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/internal/table"
)

const portfolio = "line,a,b,c\nm,1,5,2\nf,9,1,1\nm,3,4,9\nf,7,3,5\nm,2,7,4\nf,8,2,6\n"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// groupsOf returns the groups of a plan whose standard input is the portfolio.
func groupsOf(t *testing.T, p Plan) []Group {
	p.Sources, p.Stdin = append([]string{"-"}, p.Sources...), strings.NewReader(portfolio)
	return must(p.Groups(t.Context(), func(string, []string) {}))
}

func TestGroupsAndShards(t *testing.T) {
	byLine := table.Options{By: "line"}
	for _, c := range []struct {
		plan Plan
		want []string
	}{
		{Plan{}, []string{"-"}},
		{Plan{Options: byLine}, []string{"m", "f"}},
		{Plan{Pairs: true}, []string{"a ~ b", "a ~ c", "b ~ c"}},
		{Plan{Options: byLine, Pairs: true, Shard: Shard{2, 3}}, []string{"m / a ~ c", "f / a ~ c"}},
		{Plan{Options: byLine, Shard: Shard{3, 3}}, nil},
	} {
		var got []string
		for _, g := range groupsOf(t, c.plan) {
			got = append(got, g.Name)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
	for _, text := range []string{"0/2", "3/2", "1", "a/b", "1/99999999999"} {
		if _, err := ParseShard(text); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func TestAGroupGivesItsAmountsEvenOfOneColumn(t *testing.T) {
	groups := groupsOf(t, Plan{Options: table.Options{By: "line", Columns: []string{"a"}, OneColumn: true}})
	if got := fmt.Sprint(must(groups[1].Load(t.Context())).Table.Columns); got != "[[9 7 8]]" {
		t.Errorf("got %s", got)
	}
}

func TestAnUnreadableFileFailsAlone(t *testing.T) {
	groups := groupsOf(t, Plan{Sources: []string{filepath.Join(t.TempDir(), "absent.csv")}, Options: table.Options{By: "line"}})
	for i, wantError := range []bool{false, false, true} {
		if _, err := groups[i].Load(t.Context()); (err != nil) != wantError {
			t.Errorf("%s: got %v", groups[i].Name, err)
		}
	}
}

func TestFolderNamesAreSafeAndUnique(t *testing.T) {
	groups := []Group{{Name: "motor"}, {Name: "b.csv"}, {Name: "Motor"}, {Name: "motor"}, {Name: "../.."}, {Name: "NUL"}, {Name: strings.Repeat("x", 300)}}
	nameFolders(groups)
	if groups[0].Folder != "motor" || groups[1].Folder != "b_csv-3b8080dc" {
		t.Errorf("stored results would not be found in %s and %s", groups[0].Folder, groups[1].Folder)
	}
	taken := map[string]bool{"": true, "nul": true}
	for _, g := range groups {
		folder := strings.ToLower(g.Folder)
		if taken[folder] || strings.ContainsAny(folder, `./\`) || len(folder) > 80 {
			t.Errorf("%q has the folder %q", g.Name, g.Folder)
		}
		taken[folder] = true
	}
}
