package table

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

const flagged = "id,a,b,c,fa,fc\nx,1,5,2,1,0\ny,3,4,9,0,0\nz,2,7,4,0,1\n"

func TestFlagsFollowTheirColumns(t *testing.T) {
	f := must(Read(t.Context(), strings.NewReader(flagged), Options{Censored: []Censoring{{Column: "4", Flag: "fc"}, {Column: "A", Flag: "fa"}}}))
	whole, pair, reordered := must(f.Table(nil, nil)), must(f.Table(nil, []int{1, 2})), must(f.Table(nil, nil))
	reordered.Reorder([]string{"c", "a", "b"})
	for table, want := range map[*Table]string{
		whole:     "map[0:[true false false] 2:[false false true]]",
		pair:      "map[1:[false false true]]",
		reordered: "map[0:[false false true] 1:[true false false]]",
	} {
		if got := fmt.Sprint(must(table.Censored())); got != want {
			t.Errorf("%v: got %s, want %s", table.Names, got, want)
		}
	}
}

func TestAColumnCensoredTwiceIsAnOptionError(t *testing.T) {
	f := must(Read(t.Context(), strings.NewReader(flagged), Options{Censored: []Censoring{{Column: "a", Flag: "fa"}, {Column: "2", Flag: "fc"}}}))
	if _, err := must(f.Table(nil, nil)).Censored(); !errors.As(err, &OptionError{}) {
		t.Errorf("got %v", err)
	}
}
