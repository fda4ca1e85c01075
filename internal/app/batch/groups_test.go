package batch

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/input/table"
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
	return slices.Collect(must(p.Groups(t.Context(), func(string, []message.Message) {})).All())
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
	list := listOf("motor", "b.csv", "Motor", "motor", "../..", "NUL", strings.Repeat("x", 300), "b.csv")
	if err := list.NameFolders(t.Context()); err != nil {
		t.Fatal(err)
	}
	groups := slices.Collect(list.All())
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

func listOf(names ...string) *List {
	list := &List{}
	for _, name := range names {
		list.add(Group{Name: name}, false)
	}
	return list
}

func pairsOf(names []string, shard Shard) *List {
	list := &List{shard: shard}
	list.add(Group{file: &file{frame: &table.Frame{Names: names}}}, true)
	return list
}

func TestShardsAgreeOnTheFoldersOfPairsWithOneName(t *testing.T) {
	names := []string{"a", "b", "a", "b", "B"}
	folders := func(shard Shard) (all []string) {
		list := pairsOf(names, shard)
		if err := list.NameFolders(t.Context()); err != nil {
			t.Fatal(err)
		}
		for g := range list.All() {
			all = append(all, g.Folder)
		}
		return all
	}
	whole := folders(Shard{})
	if distinct := slices.Compact(slices.Sorted(slices.Values(whole))); len(distinct) != 10 {
		t.Errorf("ten pairs have the folders %q", whole)
	}
	if got, want := folders(Shard{3, 3}), []string{whole[2], whole[5], whole[8]}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestPairsOfManyColumnsAreNotListed(t *testing.T) {
	names := make([]string, 20_000)
	for j := range names {
		names[j] = fmt.Sprint("c", j)
	}
	if err := pairsOf(names, Shard{}).checkSize(); err == nil || !strings.Contains(err.Error(), "199990000 groups") {
		t.Errorf("got %v", err)
	}
	list := pairsOf(names, Shard{1, 1_000_000})
	if err := errors.Join(list.checkSize(), list.NameFolders(t.Context())); err != nil || list.Len() != 200 {
		t.Fatalf("got %d groups, %v", list.Len(), err)
	}
	index := 0
	for i := range names {
		for j := i + 1; j < len(names); j, index = j+1, index+1 {
			if index%1_000_000 != 0 {
				continue
			}
			if g := list.At(index / 1_000_000); !slices.Equal(g.columns, []int{i, j}) || !strings.HasSuffix(g.Folder, fmt.Sprint("-", index+1)) {
				t.Fatalf("pair %d is %v in %s, want %d and %d", index, g.columns, g.Folder, i, j)
			}
		}
	}
}
