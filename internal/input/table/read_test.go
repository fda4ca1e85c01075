package table

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/fitcop/fitcop/internal/base/message"
)

var cleanColumns = [][]float64{{1234.5, 20, 1e6, 7.25}, {0.125, -3, 0.5, 42}}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func readAll(r io.Reader, opts Options) (*Frame, *Table, error) {
	f, err := Read(context.Background(), r, opts)
	if err != nil {
		return nil, nil, err
	}
	table, err := f.Table(nil, nil)
	return f, table, err
}

func checkClean(t *testing.T, r io.Reader, opts Options) *Frame {
	t.Helper()
	f, table, err := readAll(r, opts)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(table.Names, []string{"loss", "alae"}) || !reflect.DeepEqual(table.Columns, cleanColumns) {
		t.Errorf("got %q %v, with notes %q", table.Names, table.Columns, f.Notes)
	}
	return f
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	must(io.WriteString(w, text))
	must(0, w.Close())
	return packed.String()
}

func TestEveryFormGivesTheCleanNumbers(t *testing.T) {
	for _, entry := range must(os.ReadDir("testdata/forms")) {
		t.Run(entry.Name(), func(t *testing.T) {
			path := filepath.Join("testdata/forms", entry.Name())
			file, content := must(os.Open(path)), must(os.ReadFile(path))
			defer file.Close()
			for _, r := range []io.Reader{file, iotest.OneByteReader(bytes.NewReader(content))} {
				if f := checkClean(t, r, Options{}); f.Checksum != fmt.Sprintf("%x", sha256.Sum256(content)) {
					t.Errorf("wrong checksum %s", f.Checksum)
				}
			}
		})
	}
}

func TestGuessesAndOverrides(t *testing.T) {
	counted := func(header string, row func(i int) string) string {
		for i := 1; i <= 10; i++ {
			header += "\n" + row(i)
		}
		return header
	}
	tests := []struct {
		name, text string
		opts       Options
		want       string // the names and the first column
		said       string
	}{
		{"three decimals", "a,b\n1.234,2.500\n5,1.125\n3.100,9.001", Options{}, "[a b] [1.234 5 3.1]", "using a, b"},
		{"thousands shown late", "a;b\n1.234;1\n950;3\n2.000,5;2", Options{}, "[a b] [1234 950 2000.5]", ""},
		{"thousands shown by another column", "a;b\n1.234;1,5\n950;3\n2.000;2", Options{Columns: []string{"A", "2"}}, "[a b] [1234 950 2000]", `read "1.234" as 1234`},
		{"a mark for each column", "a;b\n1,234;1.5\n0,5;3\n2;2", Options{}, "[a b] [1.234 0.5 2]", ""},
		{"the option Decimal", "a\tb\n1,234\t1\n950\t3\n2\t2", Options{Decimal: '.'}, "[a b] [1234 950 2]", ""},
		{"US thousands", "a,b\n\"1,234\",1\n950,3\n2,2", Options{}, "[a b] [1234 950 2]", `read "1,234" as 1234`},
		{"quoted decimal commas", "a,b\n\"1,234\",\"1,5\"\n950,3\n2,2", Options{}, "[a b] [1.234 950 2]", `read "1,234" as 1.234`},
		{"months with a point", "month;a;b\n01.2020;1.234;1,5\n02.2020;950;3\n11.2020;2;2", Options{}, "[a b] [1234 950 2]", "month (dates)"},
		{"a code page", "g,a,b\nx,1,2\ny,3,4\nd\xe9g\xe2t,5,7", Options{}, "[a b] [1 3 5]", "line 4 is not UTF-8"},
		{"one reference with #", "ref,a,b\nA7,1,2\n#8,3,4\nA9,5,7\n# A10,2,2", Options{}, "[a b] [1 3 5]", "read 1 row whose label starts with #"},
		{"a backslash before a quote", "a,b,c\n1,2,\"x\\\"\", y\"\n3,4,\"C:\\\"\n5,7,z", Options{}, "[a b] [1 3 5]", ""},
		{"bands", ",Motor,,Fire,\nref,a,b,a,b\nx,1,2,5,1\ny,3,4,1,9\nz,5,1,2,4", Options{}, "[Motor a Motor b Fire a Fire b] [1 3 5]", ""},
		{"pandas' bands", "M,M,F,F\na,b,a,c\n1,2,5,1\n3,4,1,9\n5,1,2,4", Options{Columns: []string{"M a", "c"}}, "[M a F c] [1 3 5]", ""},
		{"years under bands", "M,,F,\n2022,2023,2022,2023\n1,2,5,1\n3,4,1,9\n5,1,2,4", Options{}, "[M 2022 M 2023 F 2022 F 2023] [1 3 5]", ""},
		{"a remark beside the table", "a,b,,,\n1,2,,Rate,1.08\n3,4,,,\n5,7,,,", Options{}, "[a b] [1 3 5]", "mostly empty"},
		{"no header", "1,2\n3,4\n5,7", Options{}, "[V1 V2] [1 3 5]", "found no header"},
		{"no header, with text", "x,1,2\ny,3,4\nz,5,7", Options{}, "[V2 V3] [1 3 5]", "found no header"},
		{"no header, with a gap", ",2\n3,4\n5,7\n6,1", Options{}, "[V1 V2] [3 5 6]", "dropped 1 of 4 rows"},
		{"years as names", "lob,2019,2020\nx,1,2\ny,3,4\nz,5,7", Options{}, "[2019 2020] [1 3 5]", "although it holds numbers"},
		{"pandas' names", ",0,1\n0,1,2\n1,3,4\n2,5,7", Options{}, "[0 1] [1 3 5]", "V1 (row names)"},
		{"the option Header \"yes\"", "7,9\n1,2\n3,4\n5,7", Options{Header: WithHeader}, "[7 9] [1 3 5]", ""},
		{"the option Header \"no\"", "0,1\n1.5,2.5\n3,4", Options{Header: NoHeader}, "[V1 V2] [0 1.5 3]", ""},
		{"the option Skip", "9,\"9\n8,8\na,b\n1,2\n3,4\n5,7", Options{Skip: 2}, "[a b] [1 3 5]", ""},
		{"the option Encoding", "\xb3,b\n1,2\n3,4\n5,7", Options{Encoding: "windows-1250"}, "[ł b] [1 3 5]", ""},
		{"the option NA", "a,b\n-99.0,1\n?,1\n1,2\n3,4\n5,7", Options{NA: []string{"-99", "?"}}, "[a b] [1 3 5]", "(2 in a)"},
		{"the option KeepTotal", "x,a,b\np,1,2\nq,3,4\nTotal,5,7", Options{KeepTotal: true}, "[a b] [1 3 5]", ""},
		{"total as a category", "x,a,b\nTotal loss,1,2\nq,3,4\nTotal loss,5,7", Options{}, "[a b] [1 3 5]", "read as data"},
		{"total in a numeric column", "a,b\n1,2\n3,4\n5,7\nTotal,13", Options{}, "[a b] [1 3 5]", "left out line 5"},
		{"total without a label", "a,b\n1,2\n3,4\n5,7\n1,1\n10,14", Options{}, "[a b] [1 3 5 1 10]", "the last row is the sum"},
		{"references with #", "ref,a,b\n#7,1,2\n#8,3,4\n#9,5,7", Options{}, "[a b] [1 3 5]", "ref (text)"},
		{"R's escaped quotes", `"a" "b" "c"` + "\n" + `1 2 "x \"y\""` + "\n3 4 \"z\"\n5 7 \"w\"", Options{}, "[a b] [1 3 5]", ""},
		{"defaults", "a,b,c\n1,2,3\n3,4,1\n5,7,2", Options{Defaults: []string{"c", "a"}}, "[c a] [3 1 2]", ""},
		{"raw", "u\n0.5\n", Options{Raw: true}, "[u] [0.5]", ""},
		{"a counter", counted("t,a,b", func(i int) string { return fmt.Sprint(i, ",", i*i, ",", i%3) }), Options{},
			"[a b] [1 4 9 16 25 36 49 64 81 100]", "t (a counter)"},
		{"sorted ranks", counted("a,b,c", func(i int) string { return fmt.Sprint(i, ",", i*3%11, ",", i*5%11) }), Options{},
			"[a b c] [1 2 3 4 5 6 7 8 9 10]", "but was kept"},
		{"a sum", "a,b,c,t\n1,2,9,10\n3,9,1,4\n5,7,2,7", Options{}, "[a b c t] [1 3 5]", "t is the sum of a, c"},
		{"same ranks", "a,b\n1,2\n5,70\n3,4", Options{}, "[a b] [1 5 3]", "a and b have the same ranks"},
		{"small n", "a,b\n1,2\n5,1\n3,4", Options{}, "[a b] [1 5 3]", "only 3 rows"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			f, table, err := readAll(strings.NewReader(test.text), test.opts)
			if err != nil {
				t.Fatal(err)
			}
			said := strings.Join(message.Go.All(slices.Concat(f.Notes, table.Warnings)), "\n")
			if got := fmt.Sprint(table.Names, table.Columns[0]); got != test.want || !strings.Contains(said, test.said) {
				t.Errorf("got %s and %q; want %s and %q", got, said, test.want, test.said)
			}
		})
	}
}

func TestErrors(t *testing.T) {
	columns := func(refs ...string) Options { return Options{Columns: refs} }
	const good = "loss,alae\n1,2\n3,4\n5,7\n"
	packed := gzipped(good)
	tests := []struct {
		text string
		opts Options
		want string
	}{
		{"", Options{}, "the input is empty"},
		{"a,b\n", Options{}, "no rows below the header"},
		{"a,b\n1,2\n", Options{Columns: []string{"a", "b"}}, "too few rows"},
		{"a\n1\n3\n2\n", Options{}, "at least 2"},
		{"a\tb\n1\t\n3\t\n2\t\n", Options{}, "not using b (empty)"},
		{"a,b\nx,y\n", Options{}, "no numeric columns"},
		{"a,b\n1,\n,2\n", columns("a", "b"), "every row has a missing value"},
		{"a,b\n1,2x\n3,4\n5,6\n", Options{}, `line 2, column "b": "2x" is not a number`},
		{"a,b\nx,y\n3,4\n5,6\n", Options{}, "lines 1 and 2 may each be the header"},
		{"a,b,c\n1,2,-\n3,4,-\n5,6,-\n1,1,8", Options{}, "the option NA"},
		{good + "\n1e999,2\n", Options{}, `line 6, column "loss": "1e999" is not a finite number`},
		{good + "0x10,2\n", Options{}, "not a number"},
		{good + "#DIV/0!,2\n", Options{}, "not a number"},
		{"a;b\n1.234;1\n950;3\n2;2", Options{}, `line 2, column "a": "1.234" may have decimals or thousands: give the option Decimal`},
		{"a\tb\n1,234\t1\n950\t3\n2\t2", Options{}, "the option Decimal"},
		{"a;b;c\n1.234;1;1,5\n950;3;2\n2;2;3", columns("a", "b"), "the option Decimal"},
		{"a;b\n1.5;1\n2,5;3\n2;2", Options{}, "does not go with the decimal point on line 2"},
		{"a,b\n$1,1\n€2,3\n2,2", Options{}, "another currency"},
		{"a,b\n1,5,2,5\n3,5,4,5\n1,1,2,2", Options{}, "has 2 columns but this row has 4"},
		{good, Options{Censored: []Censoring{{Column: "loss", Flag: "alae"}}}, `"2" is not 0, 1`},
		{good + "3\n4,4", Options{}, "line 5, column 2: the table has 2 columns but this row has 1"},
		{good + "1,\"2\n3,4\n", Options{}, "line 5, column 2: a quote opens"},
		{"a,b,c\n1,2,\"x\n3,4,\"y\"\n5,6,z", Options{}, "a quote opens"},
		{good, columns("los", "alae"), `did you mean "loss"`},
		{good, columns("0"), "positions run from 1 to 2"},
		{good, columns("loss", "1"), "chosen twice"},
		{"a,a\n1,2\n", columns("a"), "several columns"},
		{"\x7fELF\x02\x01\x01\x00\x00", Options{}, "binary file"},
		{"\xd0\xcf\x11\xe0", Options{}, ".xls"},
		{packed[:len(packed)-6], Options{}, "cut short"},
		{good, Options{Sheet: "1"}, "the option Sheet"},
		{good, Options{Limits: Limits{Rows: 2}}, "the option MaxRows"},
		{strings.Repeat("\n", 5000), Options{Limits: Limits{Rows: 2}}, "the option MaxRows"},
		{good, Options{Limits: Limits{Columns: 1}}, "the option MaxColumns"},
		{good + strings.Repeat("1", 3<<20), Options{}, "line 5 is longer than 1 MiB"},
		{gzipped(good + strings.Repeat("1,2\n", 1<<18)), Options{Limits: Limits{UnpackedMiB: 1}}, "the option MaxUnpackedMiB"},
	}
	for _, test := range tests {
		_, _, err := readAll(strings.NewReader(test.text), test.opts)
		if err == nil || !strings.Contains(err.Error(), test.want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%.60q: got %v, want one line with %q", test.text, err, test.want)
		}
	}
}

func TestRowsSurviveBufferBoundaries(t *testing.T) {
	const n = 60_000
	for _, end := range []string{"\n", "\r\n", "\r"} {
		text := []byte("a,note,b" + end)
		for i := range n {
			text = fmt.Appendf(text, "%d,%s,%d%s", 3*i, []string{"x", `"y""` + end + `z"`}[i%2], i%7, end)
		}
		_, table, err := readAll(bytes.NewReader(text), Options{})
		if err != nil || len(table.Columns[0]) != n {
			t.Fatalf("%q: %v", end, err)
		}
		for i := range n {
			if table.Columns[0][i] != float64(3*i) || table.Columns[1][i] != float64(i%7) {
				t.Fatalf("%q: row %d is wrong", end, i)
			}
		}
		_, _, err = readAll(bytes.NewReader(append(text, "1,x,oops"...)), Options{})
		if want := fmt.Sprintf("line %d,", 2+n*3/2); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", end, err, want)
		}
	}
}

func TestAGroupOrPairEqualsItsOwnRun(t *testing.T) {
	const header, motor = "lob,a,b,c,f\n", "m,1,2,NA,yes\nm,3,,1,0\nm,5,7,2,TRUE\nm,4,1,3,no\nm,9,9,9,\n"
	opts := Options{By: "LOB", Censored: []Censoring{{Column: "a", Flag: "f"}}}
	f := must(Read(t.Context(), strings.NewReader(header+",1,1,1,1\n"+motor+"NA,2,2,2,0\n,3,3,3,1\n"), opts))
	want := []Group{{MissingGroup, []int32{0, 7}}, {"m", []int32{1, 2, 3, 4, 5}}, {"NA", []int32{6}}}
	if got := f.Groups(); !reflect.DeepEqual(got, want) {
		t.Fatalf("got groups %v", got)
	}
	opts.Columns = []string{"a", "b"}
	_, alone, err := readAll(strings.NewReader(header+motor), opts)
	got := must(f.Table(want[1].Rows, []int{0, 1}))
	if err != nil || !reflect.DeepEqual(got, alone) || fmt.Sprint(got.Dropped, got.DroppedBy, got.Flags) != "2 [0 1] [[true true false]]" {
		t.Errorf("got %+v; alone %+v, %v", got, alone, err)
	}
}

func TestAWholeTableIsNotCopied(t *testing.T) {
	f, table, err := readAll(strings.NewReader("a,b\n1,2\n3,4\n5,7"), Options{})
	if err != nil || &table.Columns[0][0] != &f.columns[0].values[0] {
		t.Errorf("copied, or failed with %v", err)
	}
}

func TestReadPassesOnFailureAndCancellation(t *testing.T) {
	broken := errors.New("broken")
	for _, start := range []string{"", "a,b\n" + strings.Repeat("1,2\n", 2000)} {
		if _, _, err := readAll(io.MultiReader(strings.NewReader(start), iotest.ErrReader(broken)), Options{}); !errors.Is(err, broken) {
			t.Errorf("got %v, want the reader's error", err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Read(ctx, strings.NewReader("a,b\n1,2\n"), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}

func BenchmarkReadMillionRows(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	text := []byte("a,b\n")
	for range 1_000_000 {
		text = fmt.Appendf(text, "%.17g,%.17g\n", random.Float64(), random.Float64())
	}
	path := filepath.Join(b.TempDir(), "big.csv")
	must(0, os.WriteFile(path, text, 0o600))
	b.SetBytes(int64(len(text)))
	b.ReportAllocs()
	for b.Loop() {
		file := must(os.Open(path))
		if _, _, err := readAll(file, Options{}); err != nil {
			b.Fatal(err)
		}
		must(0, file.Close())
	}
}
