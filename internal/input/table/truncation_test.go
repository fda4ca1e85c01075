package table

import (
	"fmt"
	"strings"
	"testing"
)

const deductibles = `a,ded,b,c,line
# a comment, so that lines are not rows
50,10,7,3,x
25,25,9,1,y
70,,8,4,x
31,30,2,1,x
90,20,,5,y
64,10,6,9,x
`

func readTruncated(t *testing.T, opts Options, truncated ...Truncation) (*Frame, error) {
	opts.Truncated = truncated
	return Read(t.Context(), strings.NewReader(deductibles), opts)
}

func TestEntriesFollowTheirValues(t *testing.T) {
	for name, c := range map[string]struct {
		opts    Options
		group   int // from 1
		columns []int
		order   []string
		want    string
	}{
		"drop":    {want: "[a b c] [50 25 31 64] map[0:[10 25 30 10] 1:[2 2 2 2]]"},
		"keep":    {opts: Options{KeepMissing: true}, want: "[a b c] [50 25 NaN 31 90 64] map[0:[10 25 NaN 30 20 10] 1:[2 2 2 2 2 2]]"},
		"by":      {opts: Options{By: "line"}, group: 1, want: "[a b c] [50 31 64] map[0:[10 30 10] 1:[2 2 2]]"},
		"pair":    {columns: []int{1, 2}, want: "[b c] [7 9 8 2 6] map[0:[2 2 2 2 2]]"}, // the gap in ded costs it no row
		"reorder": {order: []string{"c", "b", "a"}, want: "[c b a] [3 1 1 9] map[1:[2 2 2 2] 2:[10 25 30 10]]"},
	} {
		frame, err := readTruncated(t, c.opts, Truncation{"A", "Ded"}, Truncation{"3", "2"})
		if err != nil {
			t.Fatal(name, err)
		}
		var rows []int32
		if c.group > 0 {
			rows = frame.Groups()[c.group-1].Rows
		}
		table, err := frame.Table(rows, c.columns)
		if err != nil {
			t.Fatal(name, err)
		}
		table.Reorder(c.order)
		if got := fmt.Sprint(table.Names, table.Columns[0], table.Entries()); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestBadTruncations(t *testing.T) {
	for want, truncated := range map[string][]Truncation{
		`line 4, column "a": 25 is below its entry, 40, so it could not have been recorded (2 rows`: {{"a", "40"}},
		`line 3, column "b": 7 is below its entry, 10 in ded`:                                       {{"b", "ded"}},
		`a finite number or a column: no column "NaN"`:                                              {{"a", "NaN"}},
		`"z" is not among the columns in use`:                                                       {{"z", "1"}},
		`names column a twice`:                                                                      {{"a", "1"}, {"1", "ded"}},
		`line 3, column "line": "x" is not a number`:                                                {{"a", "line"}},
	} {
		frame, err := readTruncated(t, Options{}, truncated...)
		if err == nil {
			_, err = frame.Table(nil, nil)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if _, err := readTruncated(t, Options{Columns: []string{"a", "b"}}, Truncation{"a", "a"}); err == nil || !strings.Contains(err.Error(), "its own entry") {
		t.Errorf("a column as its own entry: got %v", err)
	}
}
