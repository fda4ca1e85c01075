package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/xuri/excelize/v2"

	"github.com/fitcop/fitcop/internal/input/xlsx"
)

// claimsWorkbook has a cover sheet, a title, dates, numbers shown rounded, a number typed as text, and a total.
func claimsWorkbook() []byte {
	book := excelize.NewFile()
	must(0, book.SetCellValue("Sheet1", "A1", "Cover"))
	must(book.NewSheet("Claims"))
	must(0, book.SetCellValue("Claims", "B1", "Motor claims"))
	must(0, book.SetSheetRow("Claims", "B3", &[]string{"when", "loss", "alae", "open"}))
	for i := range cleanColumns[0] {
		day := time.Date(2020, 1, 1+i*i, 0, 0, 0, 0, time.UTC)
		must(0, book.SetSheetRow("Claims", fmt.Sprint("B", 4+i), &[]any{day, cleanColumns[0][i], cleanColumns[1][i], i%2 == 0}))
	}
	must(0, book.SetCellStyle("Claims", "C4", "D7", must(book.NewStyle(&excelize.Style{NumFmt: 3}))))
	must(0, book.SetCellValue("Claims", "C6", "1 000 000"))
	must(0, book.SetSheetRow("Claims", "B8", &[]any{"Total", 1001261.75}))
	return must(book.WriteToBuffer()).Bytes()
}

func parquetBytes(options ...parquet.WriterOption) []byte {
	type claim struct {
		Line  string    `parquet:"line,dict"`
		Day   int32     `parquet:"day,date"`
		At    time.Time `parquet:"at"`
		Loss  int64     `parquet:"loss,decimal(2:12)"`
		Alae  *float64  `parquet:"alae,optional"`
		Open  bool      `parquet:"open"`
		Parts []int32   `parquet:"parts"`
		Index int64     `parquet:"__index_level_0__"`
	}
	claims := make([]claim, 5)
	for i, loss := range cleanColumns[0] {
		claims[i] = claim{"motor", int32(i), time.Unix(int64(i), 0), int64(100 * loss), &cleanColumns[1][i], i%2 == 0, []int32{1, 2}, int64(i * i)}
	}
	claims[4].At = time.Unix(0, 0)
	var file bytes.Buffer
	must(0, parquet.Write(&file, claims, append(options, parquet.MaxRowsPerRowGroup(3))...))
	return file.Bytes()
}

func TestWorkbook(t *testing.T) {
	for _, opts := range []Options{{}, {Sheet: "claims"}, {Sheet: "2", Decimal: ','}, {Censored: []Censoring{{Column: "1", Flag: "open"}}}} {
		if f := checkClean(t, bytes.NewReader(claimsWorkbook()), opts); !strings.Contains(f.Notes[0].Error(), "when (dates)") {
			t.Errorf("%+v: got notes %q", opts, f.Notes)
		}
	}
	if name := checkClean(t, bytes.NewReader(claimsWorkbook()), Options{By: "when"}).Groups()[1].Name; name != "2020-01-02" {
		t.Errorf("got group %q", name)
	}
	if _, _, err := readAll(bytes.NewReader(claimsWorkbook()), Options{Sheet: "claim"}); err == nil || !strings.Contains(err.Error(), `mean "Claims"`) {
		t.Errorf("got %v", err)
	}
}

func TestParquet(t *testing.T) {
	path := filepath.Join(t.TempDir(), "claims")
	must(0, os.WriteFile(path, parquetBytes(parquet.Compression(&parquet.Snappy)), 0o600))
	file := must(os.Open(path))
	defer file.Close()
	if f := checkClean(t, file, Options{}); !strings.Contains(f.Notes[0].Error(), "day (dates), at (dates)") {
		t.Errorf("got notes %q", f.Notes)
	}
	f := checkClean(t, strings.NewReader(gzipped(string(parquetBytes()))), Options{By: "line", Censored: []Censoring{{Column: "1", Flag: "open"}}})
	if got := fmt.Sprint(f.Groups(), must(f.Table(nil, nil)).Flags); got != "[{motor [0 1 2 3]} {(missing) [4]}] [[true false true false]]" {
		t.Errorf("got %s", got)
	}
}

func TestCutFilesAreRefused(t *testing.T) {
	for _, content := range [][]byte{claimsWorkbook(), parquetBytes()} {
		if _, _, err := readAll(bytes.NewReader(content[:len(content)-40]), Options{}); err == nil || !strings.Contains(err.Error(), "cut short") {
			t.Errorf("%.4q: got %v", content, err)
		}
	}
}

func TestDamagedParquetSizesCostLittleMemory(t *testing.T) {
	content := parquetBytes()
	var before, after runtime.MemStats
	for i := 4; i < len(content)/2; i++ {
		changed := bytes.Clone(content)
		copy(changed[i:], "\xfe\xff\xff\xff\x07") // a length of a gigabyte or two
		runtime.ReadMemStats(&before)
		_, _, err := readAll(bytes.NewReader(changed), Options{})
		if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 100<<20 {
			t.Fatalf("damage at byte %d cost %d MiB: %v", i, (after.TotalAlloc-before.TotalAlloc)>>20, err)
		}
	}
}

// checkSound wants a one-line error or a rectangle of finite numbers.
func checkSound(t *testing.T, content []byte) {
	checkSoundWith(t, content, Options{}, Options{Raw: true, By: "1", Decimal: ','}, Options{Date: "1"},
		Options{Range: &xlsx.Area{Top: 2, Left: 2, Bottom: 9, Right: 4}})
}

func checkSoundWith(t *testing.T, content []byte, settings ...Options) {
	for _, opts := range settings {
		opts.Limits = Limits{Rows: 10_000, Columns: 200, UnpackedMiB: 4}
		_, table, err := readAll(bytes.NewReader(content), opts)
		if err != nil {
			if strings.ContainsAny(err.Error(), "\n\r\x1b") {
				t.Fatalf("not one plain line: %q", err)
			}
			continue
		}
		for _, column := range table.Columns {
			if len(column) != len(table.Columns[0]) || slices.ContainsFunc(column, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
				t.Fatalf("got %v", table.Columns)
			}
		}
	}
}

func FuzzText(f *testing.F) {
	for _, path := range must(filepath.Glob("testdata/forms/*")) {
		f.Add(must(os.ReadFile(path)))
	}
	f.Fuzz(checkSound)
}

func FuzzWorkbook(f *testing.F) {
	f.Add(claimsWorkbook())
	f.Fuzz(checkSound)
}

// FuzzSheet changes a sheet inside a sound archive, which FuzzWorkbook's checksums would refuse.
func FuzzSheet(f *testing.F) {
	const part = "xl/worksheets/sheet2.xml"
	content := claimsWorkbook()
	archive := must(zip.NewReader(bytes.NewReader(content), int64(len(content))))
	f.Add(must(fs.ReadFile(archive, part)))
	for _, name := range []string{"merged_header", "merged_by", "stats_below"} {
		other := must(zip.OpenReader("testdata/files/" + name + ".xlsx"))
		f.Add(must(fs.ReadFile(other, "xl/worksheets/sheet1.xml")))
		must(0, other.Close())
	}
	f.Fuzz(func(t *testing.T, sheet []byte) {
		var changed bytes.Buffer
		w := zip.NewWriter(&changed)
		for _, entry := range archive.File {
			if entry.Name != part {
				must(0, w.Copy(entry))
			}
		}
		must(must(w.CreateHeader(&zip.FileHeader{Name: part})).Write(sheet))
		must(0, w.Close())
		checkSound(t, changed.Bytes())
	})
}

func FuzzParquet(f *testing.F) {
	f.Add(parquetBytes())
	f.Add(parquetBytes(parquet.Compression(&parquet.Snappy), parquet.DataPageVersion(1)))
	f.Fuzz(checkSound)
}
