package tree_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/tree"
)

func TestErrorsPointAtThePlace(t *testing.T) {
	for notation, want := range map[string]string{
		"":                        "at its end: expected a column",
		"a":                       "brackets around",
		"(a, b)":                  "column c is missing",
		"(a, (b, a))":             `character 9, "a))": column a stands at character 2`,
		"(a, b, d)":               `character 8, "d)": there is no column "d"`,
		"(a, b, 4)":               `no column "4"`,
		"(a, (b), c)":             "character 5",
		"(a, (b, c)":              "close the node at character 1",
		"(a, b, c))":              "character 10",
		`(a, b, "c)`:              "no end",
		"gumbel(1, 2, 3)":         "semicolon",
		"(a, gumbel(0.5; b, c))":  "character 5",
		"gumbo(2; a, b, c)":       "unknown family",
		"gumbel-90(2; a, b, c)":   "only in dimension 2",
		strings.Repeat("(", 1000): "deep",
	} {
		if _, err := tree.Parse(notation, []string{"a", "b", "c"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %v, want %q", notation, err, want)
		}
	}
}

func TestOddNames(t *testing.T) {
	names := []string{"2", "fire (net)", "motor own", "2006", "x", "x"}
	root := must(tree.Parse(`(2006, ("2", motor own), 2, 6, 5)`, names))
	if got := root.Format(names); got != `("2006", ("2", "motor own"), "fire (net)", 6, 5)` || !slices.Equal(root.Columns(), []int{3, 0, 2, 1, 5, 4}) {
		t.Errorf("got %s with the columns %v", got, root.Columns())
	}
}

func FuzzParse(f *testing.F) {
	f.Add("gumbel(1.5; 1, clayton-180(2; 2, 3))", "a|b|c")
	f.Add(`(b, independence(; "a,", 3))`, "a,|b|1")
	f.Add("bb1(0.5, 2; 2, (1, 3))", "")
	f.Fuzz(func(t *testing.T, notation, header string) {
		var names []string
		if header != "" {
			names = strings.Split(header, "|")
		}
		root, err := tree.Parse(notation, names)
		if err != nil {
			return
		}
		again, err := tree.Parse(root.Format(names), names)
		if err != nil || root.Check() != nil || again.Format(nil) != root.Format(nil) {
			t.Errorf("%q came back as %q, %v", notation, again.Format(nil), err)
		}
	})
}
