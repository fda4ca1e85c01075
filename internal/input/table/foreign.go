package table

import (
	"bytes"
	"compress/bzip2"
	"fmt"
	"io"
	"regexp"
	"strings"
	"sync"

	"golang.org/x/text/encoding/charmap"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
)

// A foreign format is one that people try and fitcop does not read.
type foreign struct{ what, remedy string }

func (f foreign) refusal() error { return fmt.Errorf("this is %s: %s", f.what, f.remedy) }

const (
	saveAsTable = "save the table as CSV, xlsx or Parquet"
	saveAsXlsx  = "in Excel or LibreOffice, save it as .xlsx"
	unpackIt    = "unpack it, or pack the table with gzip or zip"
	exportSAS   = `proc export data=NAME outfile="data.csv" dbms=csv; run;`
	exportSPSS  = "in SPSS, run SAVE TRANSLATE /OUTFILE='data.csv' /TYPE=CSV /FIELDNAMES."
	exportRDS   = `write.csv(readRDS(FILE), "data.csv", row.names = FALSE)`
	exportRData = `write.csv(get(load(FILE)[1]), "data.csv", row.names = FALSE)`

	officeMagic = "\xd0\xcf\x11\xe0"
	// officeBytes are searched for the names of an Office file's parts, which may come anywhere in it.
	officeBytes = 64 << 20
)

// foreignFormats are known by their first bytes, which the patterns see as Latin-1.
// Where those are letters, a pattern asks for more than a table's header could have.
var foreignFormats = []struct {
	pattern string
	foreign
}{
	{`\x00{12}\xc2\xea\x81\x60\xb3\x14\x11\xcf`, foreign{"a SAS data set (.sas7bdat)", "in SAS, run " + exportSAS}},
	{`HEADER RECORD\*{7}LIB`, foreign{"a SAS transport file (.xpt)", "in SAS, load it with %xpt2loc and run " + exportSAS}},
	{`\*\*COMPRESSED\*\* \*\*COMPRESSED`, foreign{"a SAS CPORT file", "in SAS, load it with proc cimport and run " + exportSAS}},
	{`<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00`, foreign{"a Stata data set (.dta)", "in Stata, run export delimited using data.csv, nolabel"}},
	{`\$FL2@\(#\)`, foreign{"an SPSS data file (.sav)", exportSPSS}},
	{`\$FL3@\(#\)`, foreign{"a compressed SPSS data file (.zsav)", exportSPSS}},
	{`.{40}ASCII SPSS PORT FILE|.{456,470}SPSSPORT`, foreign{"an SPSS portable file (.por)", exportSPSS}},
	{`X\n\x00{3}[\x02\x03]\x00|B\n[\x02\x03]\x00{3}|A\r?\n[23]\r?\n\d{6}\r?\n(131840|197888)\r?\n`, foreign{"an R object (.rds)", "in R, run " + exportRDS}},
	{`RD[XAB][23]\r?\n[XAB]\r?\n`, foreign{"an R workspace (.RData)", "in R, run " + exportRData}},
	{`FEA1\x00{4}`, foreign{"a Feather file of version 1", "write it again with pyarrow's or R's write_feather, which now write version 2"}},
	{`SQLite format 3\x00`, foreign{"an SQLite database", saveAsTable}},
	{`\x00\x01\x00\x00Standard (Jet|ACE) DB`, foreign{"an Access database", saveAsTable}},
	{`\x89HDF\r\n`, foreign{"an HDF5 file", saveAsTable}},
	{`%PDF-`, foreign{"a PDF document", saveAsTable}},
	{`\xfd7zXZ`, foreign{"an xz archive", unpackIt + "; if it is R's .rds or .RData, run " + exportRDS + " or " + exportRData}},
	{`\x28\xb5\x2f\xfd`, foreign{"a zstd archive", unpackIt}},
	{`7z\xbc\xaf`, foreign{"a 7z archive", unpackIt}},
	{`.{257}ustar(\x00|  \x00)`, foreign{"a tar archive", unpackIt}},
}

var foreignPatterns = sync.OnceValue(func() (patterns []*regexp.Regexp) {
	for _, format := range foreignFormats {
		patterns = append(patterns, regexp.MustCompile(`^(?s:`+format.pattern+`)`))
	}
	return patterns
})

// zippedFormats are zip archives that are known by one entry.
var zippedFormats = []struct {
	entry string
	foreign
}{
	{"xl/workbook.bin", foreign{"a binary Excel workbook (.xlsb)", saveAsXlsx}},
	{"meta-inf/manifest.xml", foreign{"an OpenDocument file (.ods)", saveAsXlsx}},
	{"index/document.iwa", foreign{"an Apple Numbers document", "in Numbers, export it to Excel or CSV"}},
	{"word/document.xml", foreign{"a Word document", saveAsTable}},
}

// markupFormats are text, in any encoding, but no table.
var markupFormats = []struct{ start, what string }{
	{"<?xml", "XML"},
	{"<!DOCTYPE", "a web page"},
	{"<html", "a web page"},
	{`{"`, "JSON"},
	{`[{`, "JSON"},
}

// checkNotForeign looks at bytes that are not yet decoded. It reads from whole only to word a refusal.
func checkNotForeign(start string, whole io.Reader) error {
	switch {
	case strings.HasPrefix(start, officeMagic):
		return officeFormat(whole).refusal()
	case len(start) > 10 && start[:3] == "BZh" && start[4:10] == "1AY&SY":
		inner, _ := io.ReadAll(io.LimitReader(bzip2.NewReader(whole), sniffBytes)) // if that fails, it is still bzip2
		if format, ok := findForeign(string(inner)); ok {
			return format.refusal()
		}
		return foreign{"a bzip2 archive", unpackIt}.refusal()
	}
	if format, ok := findForeign(start); ok {
		return format.refusal()
	}
	return nil
}

func findForeign(start string) (foreign, bool) {
	text := string(lists.Map([]byte(start), charmap.ISO8859_1.DecodeByte))
	for i, pattern := range foreignPatterns() {
		if pattern.MatchString(text) {
			return foreignFormats[i].foreign, true
		}
	}
	return foreign{}, false
}

// officeFormat tells apart the files that share Office's old container.
func officeFormat(whole io.Reader) foreign {
	content, _ := io.ReadAll(io.LimitReader(whole, officeBytes)) // the last answer is true of any start
	hasPart := func(name string) bool {                          // in UTF-16
		return bytes.Contains(content, []byte(strings.Join(strings.Split(name, ""), "\x00")+"\x00\x00\x00"))
	}
	switch {
	case hasPart("EncryptedPackage"):
		return foreign{"a workbook with a password", "in Excel, remove the password under File, Info, Protect Workbook, and save it as .xlsx"}
	case hasPart("Workbook"), hasPart("Book"):
		return foreign{"an old Excel workbook (.xls)", saveAsXlsx}
	}
	return foreign{"an old Office file such as .xls, or one with a password", saveAsTable}
}

func checkIsText(start string) error {
	for _, format := range markupFormats {
		if strings.HasPrefix(start, format.start) {
			return foreign{format.what, saveAsTable}.refusal()
		}
	}
	if looksBinary(start) {
		return message.New("this is a binary file, not CSV, xlsx, Parquet, Arrow, gzip or zip; if it is text, name its encoding with %v", message.Encoding)
	}
	return nil
}
