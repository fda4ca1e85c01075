package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/parquet-go/parquet-go"

	"github.com/fitcop/fitcop/internal/base/message"
)

const cleanText = "loss,alae\n1234.5,0.125\n20,-3\n1000000,0.5\n7.25,42\n"

// zipped takes names and contents in turn.
func zipped(entries ...string) string {
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	for entry := range slices.Chunk(entries, 2) {
		must(io.WriteString(must(w.Create(entry[0])), entry[1]))
	}
	must(0, w.Close())
	return packed.String()
}

func zippedAs(header zip.FileHeader, content string) string {
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	header.Name, header.CompressedSize64, header.UncompressedSize64 = "t.csv", uint64(len(content)), uint64(len(content))
	must(io.WriteString(must(w.CreateRaw(&header)), content))
	must(0, w.Close())
	return packed.String()
}

func arrowStream() string {
	schema := arrow.NewSchema([]arrow.Field{{Name: "loss", Type: arrow.PrimitiveTypes.Float64}, {Name: "alae", Type: arrow.PrimitiveTypes.Float64}}, nil)
	builder := array.NewRecordBuilder(memory.DefaultAllocator, schema)
	for j, values := range cleanColumns {
		builder.Field(j).(*array.Float64Builder).AppendValues(values, nil)
	}
	var stream bytes.Buffer
	w := ipc.NewWriter(&stream, ipc.WithSchema(schema))
	must(0, errors.Join(w.Write(builder.NewRecordBatch()), w.Close()))
	return stream.String()
}

// fileAndPipe offers the content in both ways.
func fileAndPipe(t *testing.T, content string) []io.Reader {
	path := filepath.Join(t.TempDir(), "data")
	must(0, os.WriteFile(path, []byte(content), 0o600))
	file := must(os.Open(path))
	t.Cleanup(func() { _ = file.Close() })
	return []io.Reader{file, strings.NewReader(content)}
}

func expectRefusal(t *testing.T, content string, opts Options, phrase string) {
	t.Helper()
	for _, r := range fileAndPipe(t, content) {
		_, err := Read(t.Context(), r, opts)
		if err == nil || !strings.Contains(err.Error(), phrase) || strings.Count(err.Error(), "damaged") != strings.Count(phrase, "damaged") {
			t.Errorf("%.20q: got %v, want %q", content, err, phrase)
		}
	}
}

func sampleFile(name string) string {
	return string(must(os.ReadFile(filepath.Join("testdata/files", name))))
}

func TestEveryTableInEveryArchive(t *testing.T) {
	padding := strings.Repeat("\x00", 5000)
	for _, table := range []string{cleanText, string(claimsWorkbook()), string(parquetBytes()), arrowStream()} {
		for _, content := range []string{
			table, gzipped(table) + "\x00", gzipped(table[:20]) + gzipped("") + padding + gzipped(table[20:]) + padding,
			zipped("data/", "", "data/t", table, "__MACOSX/data/._t", "\x00", "data/.DS_Store", "\x00"),
			gzipped(zipped("t.gz", gzipped(table))),
		} {
			for _, r := range fileAndPipe(t, content) {
				checkClean(t, r, Options{})
			}
		}
	}
	checkClean(t, strings.NewReader(zipped("t.gz", gzipped(string(claimsWorkbook())))), Options{Sheet: "Claims"})
	f := checkClean(t, strings.NewReader(zipped("README.txt", "1,2", "t.csv", cleanText)), Options{})
	if !slices.Contains(message.Go.All(f.Notes), "read t.csv in the zip archive, and passed over README.txt") {
		t.Errorf("got notes %q", f.Notes)
	}
	for _, name := range []string{"padded.gz", "csv.zip"} {
		if table := tableOf(t, sampleFile(name), Options{}); len(table.Columns) != 3 || len(table.Columns[0]) != 40 {
			t.Errorf("%s: got %v", name, table.Columns)
		}
	}
}

func TestArchivesThatAreRefused(t *testing.T) {
	large := strings.Repeat("1,2\n", 1<<19)
	for _, c := range []struct{ content, phrase string }{
		{gzipped(cleanText) + "5,6\n", "other data follows"},
		{gzipped(cleanText) + "\x00\x005", "other data follows"},
		{gzipped(arrowStream()) + "5", "other data follows"},
		{gzipped(cleanText) + gzipped("5,6\n")[:12], "gzip file is damaged"},
		{gzipped(gzipped(gzipped(gzipped(cleanText)))), "one inside another"},
		{zipped("a.csv", cleanText, "b.csv", cleanText), "2 files that may be tables (a.csv, b.csv)"},
		{zipped(), "holds no files"},
		{zipped("readme.md", "x"), "holds only readme.md"},
		{zipped("t.csv", ""), "t.csv in the zip archive: no data"},
		{zippedAs(zip.FileHeader{Flags: encryptedBit}, cleanText), "t.csv in the zip archive: it is encrypted"},
		{zippedAs(zip.FileHeader{Method: 9}, cleanText), "method 9"},
		{zippedAs(zip.FileHeader{CRC32: 1}, cleanText), "zip archive is damaged"},
		{zippedAs(zip.FileHeader{CRC32: 1}, gzipped(cleanText)), "zip archive is damaged"},
		{zipped("t.csv", large), "MaxUnpackedMiB"},
		{zipped("t.gz", gzipped("PAR1\x00"+large)), "MaxUnpackedMiB"},
		{gzipped(gzipped(cleanText) + strings.Repeat("\x00", 1<<21)), "MaxUnpackedMiB"},
	} {
		expectRefusal(t, c.content, Options{Limits: Limits{UnpackedMiB: 1}}, c.phrase)
	}
	expectRefusal(t, zipped("t.csv", cleanText), Options{Sheet: "1"}, "the option Sheet is for xlsx")
}

func TestForeignFormatsAreNamed(t *testing.T) {
	const rds = "X\n\x00\x00\x00\x03\x00\x04\x03\x01"
	for _, c := range []struct{ content, phrase string }{
		{sampleFile("sj.xls"), "old Excel workbook (.xls)"},
		{sampleFile("sj.xlsb"), "(.xlsb)"},
		{sampleFile("sj.ods"), "(.ods)"},
		{sampleFile("t.sas7bdat"), "(.sas7bdat): in SAS, run proc export"},
		{zipped("t", sampleFile("t.sas7bdat")), "(.sas7bdat)"},
		{officeMagic + strings.Join(strings.Split("EncryptedPackage\x00\x00", ""), "\x00"), "a workbook with a password"},
		{"HEADER RECORD*******LIBV8   HEADER RECORD", "(.xpt)"},
		{"<stata_dta><header>", "export delimited"},
		{"\x72\x02\x01\x00\x02\x00", "(.dta)"},
		{"$FL2@(#) IBM SPSS", "(.sav)"},
		{"$FL3@(#) IBM SPSS", "(.zsav)"},
		{strings.Repeat("\xc1", 40) + "ASCII SPSS PORT FILE", "(.por)"},
		{rds, "readRDS"},
		{gzipped(rds), "(.rds)"},
		{"A\n3\n262913\n197888\n5\nUTF-8\n", "(.rds)"},
		{gzipped("RDX3\n" + rds), "(.RData)"},
		{sampleFile("bzip2.rds"), "(.rds)"},
		{"\xfd7zXZ\x00", "readRDS"},
		{"FEA1\x00\x00\x00\x00", "Feather file of version 1"},
	} {
		expectRefusal(t, c.content, Options{}, c.phrase)
	}
	for _, name := range []string{"X", "A", "RDX2", "PARENT", "ARROW1", "FEA1", "BZh9"} {
		if f, err := Read(t.Context(), strings.NewReader(name+"\n2\n3\n5\n"), Options{Raw: true}); err != nil || f.Names[0] != name {
			t.Errorf("a column named %s: got %v", name, err)
		}
	}
}

func TestDecodedSizeIsRefusedBeforeItIsHeld(t *testing.T) {
	zeros := gzipped("PAR1\x00") + strings.Repeat(gzipped(strings.Repeat("\x00", 1<<20)), 41)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	expectRefusal(t, zeros, Options{Limits: Limits{UnpackedMiB: 40}}, "MaxUnpackedMiB")
	for _, limit := range []int{1, 0} {
		expectRefusal(t, sampleFile("sparse.parquet"), Options{Limits: Limits{UnpackedMiB: limit}}, "MaxUnpackedMiB")
	}
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 20<<20 {
		t.Errorf("the refusals cost %d MiB", (after.TotalAlloc-before.TotalAlloc)>>20)
	}
}

func TestOnlyChosenColumnsCount(t *testing.T) {
	type row struct {
		A, B, C int32  `parquet:",dict"`
		Text    string `parquet:",dict"`
	}
	var file bytes.Buffer
	must(0, parquet.Write(&file, slices.Repeat([]row{{1, 2, 3, "twenty letters long."}}, 50_000))) // 400 kB of numbers a column
	limits := Limits{UnpackedMiB: 1}
	if _, err := Read(t.Context(), bytes.NewReader(file.Bytes()), Options{Limits: limits, Columns: []string{"A", "B"}}); err != nil {
		t.Error(err)
	}
	expectRefusal(t, file.String(), Options{Limits: limits, Columns: []string{"A", "B", "C"}}, "MaxUnpackedMiB")
	expectRefusal(t, file.String(), Options{Limits: limits, Columns: []string{"A"}, By: "Text", OneColumn: true}, "MaxUnpackedMiB")
}

func FuzzArchive(f *testing.F) {
	for _, seed := range []string{zipped("t.csv", cleanText, "README", "x"), zippedAs(zip.FileHeader{}, arrowStream()), zipped("t.gz", gzipped(cleanText)),
		gzipped(cleanText) + "\x00" + gzipped("1,2\n"), arrowStream(), sampleFile("bzip2.rds"), officeMagic} {
		f.Add([]byte(seed))
	}
	f.Fuzz(checkSound)
}
