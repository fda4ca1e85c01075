package table

import (
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/parquet-go/parquet-go"
)

type (
	partRow    struct{ A, B float64 }
	swappedRow struct{ B, A int32 }
	wordyRow   struct{ A, B string }
	widerRow   struct{ A, B, Year float64 }
)

func partOf[Row partRow | swappedRow | wordyRow | widerRow](rows ...Row) *fstest.MapFile {
	var file bytes.Buffer
	must(0, parquet.Write(&file, rows))
	return &fstest.MapFile{Data: file.Bytes()}
}

func hiveFolder() fstest.MapFS {
	litter := &fstest.MapFile{Data: []byte("litter")}
	return fstest.MapFS{
		"n=9/line=a%2Fb+c/part-2":                  partOf(partRow{1, 10}, partRow{2, 30}),
		"n=9/line=a%2Fb+c/part-3":                  partOf[partRow](),
		"n=9/line=a%2Fb+c/part-10":                 partOf(swappedRow{20, 3}),
		"n=10/line=__HIVE_DEFAULT_PARTITION__/one": partOf(partRow{4, 5}),

		"_SUCCESS": litter, "_metadata": litter, "_temporary/0/part": litter, "n=9/.part.crc": litter, "n=9_$folder$": litter,
	}
}

func TestAFolderIsOneTable(t *testing.T) {
	for _, c := range []struct {
		opts Options
		want string
	}{
		{Options{}, "[A B] [[1 2 3 4] [10 30 20 5]] []"},
		{Options{Columns: []string{"3", "b"}, By: "line"}, "[n B] [[9 9 9 10] [10 30 20 5]] [{a/b+c [0 1 2]} {(missing) [3]}]"},
	} {
		f := must(ReadFolder(t.Context(), hiveFolder(), c.opts))
		if got := fmt.Sprint(f.Names, must(f.Table(nil, nil)).Columns, f.Groups()); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
	kept := fstest.MapFS{"Year=1/p": partOf(widerRow{1, 5, 1}, widerRow{2, 3, 1}), "Year=7/p": partOf(widerRow{4, 4, 7})}
	if f := must(ReadFolder(t.Context(), kept, Options{})); f.Notes[0].Error() != "using A, B; not using Year (a partition)" {
		t.Errorf("got notes %q", f.Notes)
	}
}

func TestAFolderFromDuckDB(t *testing.T) {
	var names []string
	for _, group := range must(ReadFolder(t.Context(), os.DirFS("testdata/files/partitioned"), Options{By: "line"})).Groups() {
		names = append(names, group.Name)
	}
	if !slices.Equal(names, []string{MissingGroup, "fire", "liab", "motor"}) {
		t.Errorf("got groups %q", names)
	}
}

func TestAFoldersChecksumCoversNamesAndBytes(t *testing.T) {
	rows, others := partOf(partRow{1, 2}, partRow{2, 1}), partOf(partRow{1, 2}, partRow{3, 1})
	sum := func(files fstest.MapFS) string { return must(ReadFolder(t.Context(), files, Options{})).Checksum }
	first := sum(fstest.MapFS{"k=1/p": rows})
	if first != sum(fstest.MapFS{"k=1/p": rows, "_SUCCESS": {}}) || first == sum(fstest.MapFS{"k=2/p": rows}) || first == sum(fstest.MapFS{"k=1/p": others}) {
		t.Error("the checksum does not follow the parts")
	}
}

func TestFoldersThatAreRefused(t *testing.T) {
	with := func(name string, file *fstest.MapFile) fstest.MapFS {
		files := hiveFolder()
		maps.Copy(files, fstest.MapFS{name: file})
		return files
	}
	const last = "n=11/line=x/p"
	many := partOf(slices.Repeat([]partRow{{1, 2}}, 40_000)...)
	words := fstest.MapFS{"1": partOf(wordyRow{"1", "2"}, wordyRow{"3", "5"}), "2": partOf(wordyRow{"4", "much"})}
	for _, c := range []struct {
		files  fstest.MapFS
		opts   Options
		phrase string
	}{
		{fstest.MapFS{"_SUCCESS": {}}, Options{}, "holds no Parquet files"},
		{with("notes.csv", &fstest.MapFile{Data: []byte(cleanText)}), Options{}, `part "notes.csv": this is not a Parquet file`},
		{with(last, &fstest.MapFile{Data: many.Data[:100]}), Options{}, last + `": the Parquet file is damaged`},
		{with(last, partOf(widerRow{})), Options{}, `it has a column "Year"`},
		{with(last, partOf(wordyRow{})), Options{}, `column "A" holds text, but numbers`},
		{with("z", partOf(partRow{})), Options{}, `part "z": it lacks the column "n"`},
		{with("n=11/n=12/p", partOf(partRow{})), Options{}, "twice"},
		{with("more", &fstest.MapFile{Mode: fs.ModeSymlink, Data: []byte("n=9")}), Options{}, "a link to a folder"},
		{with("_delta_log/0.json", &fstest.MapFile{}), Options{}, "Delta Lake"},
		{with("metadata/v1.metadata.json", &fstest.MapFile{}), Options{}, "Iceberg"},
		{hiveFolder(), Options{Limits: Limits{Rows: 3}}, "MaxRows"},
		{hiveFolder(), Options{Limits: Limits{Columns: 3}}, "MaxColumns"},
		{fstest.MapFS{"1": many, "2": many}, Options{Limits: Limits{UnpackedMiB: 1}}, "MaxUnpackedMiB"},
		{hiveFolder(), Options{Sheet: "1"}, "the option Sheet"},
		{words, Options{}, `part "2", which starts at row 3: row 3, column "B"`},
		{words, Options{Columns: []string{"A", "B"}}, `part "2", which starts at row 3: row 3, column "B"`},
	} {
		if _, err := ReadFolder(t.Context(), c.files, c.opts); err == nil || !strings.Contains(err.Error(), c.phrase) {
			t.Errorf("got %v, want %q", err, c.phrase)
		}
	}
}

func FuzzFolder(f *testing.F) {
	f.Add("n=11/line=x%20y/p", partOf(swappedRow{1, 2}).Data)
	f.Fuzz(func(t *testing.T, name string, content []byte) {
		if !fs.ValidPath(name) || name == "." {
			return
		}
		files := hiveFolder()
		files[name] = &fstest.MapFile{Data: content}
		frame, err := ReadFolder(t.Context(), files, Options{By: "line", Limits: Limits{Rows: 10_000, UnpackedMiB: 4}})
		if err != nil && strings.ContainsAny(err.Error(), "\n\r\x1b") {
			t.Fatalf("not one plain line: %q", err)
		}
		if err == nil && (len(frame.groups.ids) != frame.rows || len(frame.columns[0].values) != frame.rows) {
			t.Fatalf("the columns do not have %d rows", frame.rows)
		}
	})
}
