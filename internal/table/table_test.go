package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"
)

func TestRead(t *testing.T) {
	ab := []string{"a", "b"}
	tests := []struct {
		name, text string
		opts       Options
		want       Table
	}{
		{"byte order mark, quotes, spaces and CRLF", "\ufeff\"a\", b\r\n1 , \"2\"\r\n\r\n3,-4e2", Options{},
			Table{Names: ab, Columns: [][]float64{{1, 3}, {2, -400}}}},
		{"names before positions", "b,1,a\n1,2,3\n", Options{Columns: []string{"3", "1"}},
			Table{Names: []string{"a", "1"}, Columns: [][]float64{{3}, {2}}}},
		{"flags", "a,f,b\n1,TRUE,2\n3,0,4\n5,1.0,6\n", Options{Flags: []string{"f"}},
			Table{Names: ab, Columns: [][]float64{{1, 3, 5}, {2, 4, 6}}, Flags: [][]bool{{true, false, true}}}},
		{"missing values", "a,b,f\n1,2,0\n3,NA,0\n,4,0\nnan,5,0\n6,7,\n8,9,1\n", Options{Flags: []string{"3"}},
			Table{Names: ab, Columns: [][]float64{{1, 8}, {2, 9}}, Flags: [][]bool{{false, true}}, Dropped: 4,
				Warnings: []string{`dropped 4 of 6 rows for missing values (the first at line 3, column "b")`}}},
		{"gaps in skipped columns cost no row", ",a,note,b\n1,1,,2\n2,3,late,4\n", Options{},
			Table{Names: ab, Columns: [][]float64{{1, 3}, {2, 4}},
				Warnings: []string{"skipped column 1: it has no name", `skipped column "note": it is not numeric`}}},
		{"no header", "1,2\n3,4\n", Options{},
			Table{Names: []string{"1", "2"}, Columns: [][]float64{{3}, {4}},
				Warnings: []string{"the first line holds only numbers, but was read as the header"}}},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			got, err := Read(strings.NewReader(test.text), test.opts)
			if err != nil || !reflect.DeepEqual(*got, test.want) {
				t.Errorf("got %+v, %v; want %+v", got, err, test.want)
			}
		})
	}
}

func TestReadErrors(t *testing.T) {
	columns := func(refs ...string) Options { return Options{Columns: refs} }
	tests := []struct {
		text string
		opts Options
		want string
	}{
		{"", Options{}, "the input is empty"},
		{"a,b\n", Options{}, "no rows below the header"},
		{"a;b\n1;2\n", Options{}, "no numeric columns"},
		{"a,b\n1,\n,2\n", Options{}, "every row has a missing value"},
		{"a,b\n1,2x\n3,4\n5,6\n", Options{}, `line 2, column "b": "2x" is not a number`},
		{"a,b\n1,x\n", columns("b"), `line 2, column "b": "x" is not a number`},
		{"a,b\n1,2\n\n1e999,2\n", Options{}, `line 4, column "a": "1e999" is not a finite number`},
		{"a,b\n1,2\n", Options{Flags: []string{"b"}}, `line 2, column "b": "2" is not 0, 1, true or false`},
		{"a,b\n1,2\n3\n", Options{}, "line 3, column 2: the header has 2 columns but this row has 1"},
		{"a,b\n1,\"2\n3,4\n", Options{}, `line 2, column 2: extraneous or missing "`},
		{"a,b\n1,2\n", columns("c"), `no column "c": the header has ["a" "b"]`},
		{"a,b\n1,2\n", columns("0"), "positions run from 1 to 2"},
		{"a,b\n1,2\n", columns("a", "1"), `column "a" is chosen twice`},
		{"a,a\n1,2\n", columns("a"), `several columns are named "a"`},
	}
	for _, test := range tests {
		_, err := Read(strings.NewReader(test.text), test.opts)
		if err == nil || !strings.Contains(err.Error(), test.want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%q: got %v, want one line with %q", test.text, err, test.want)
		}
	}
}

func TestReadReportsAFailingReader(t *testing.T) {
	broken := errors.New("broken")
	for _, start := range []string{"", "a,b\n1,2\n"} {
		_, err := Read(io.MultiReader(strings.NewReader(start), iotest.ErrReader(broken)), Options{})
		if !errors.Is(err, broken) {
			t.Errorf("after %q: got %v, want the reader's error", start, err)
		}
	}
}

func BenchmarkReadMillionRows(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	text := []byte("a,b\n")
	for range 1_000_000 {
		text = fmt.Appendf(text, "%v,%v\n", random.Float64(), random.Float64())
	}
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		if _, err := Read(bytes.NewReader(text), Options{}); err != nil {
			b.Fatal(err)
		}
	}
}
