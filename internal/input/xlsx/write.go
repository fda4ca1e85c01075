package xlsx

import (
	"archive/zip"
	"bufio"
	"cmp"
	"encoding/xml"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/fitcop/fitcop/internal/base/lists"
)

// Excel's limits, and the widths of columns in characters.
const (
	longestText          = 32_767
	narrowest, widest    = 12, 100
	mainSpace, linkSpace = "http://schemas.openxmlformats.org/spreadsheetml/2006/main", "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	packageSpace         = "http://schemas.openxmlformats.org/package/2006/"
	sheetTypes           = "application/vnd.openxmlformats-officedocument.spreadsheetml."
)

// A Value is a cell to write: a number, a text, which is never taken for a formula, or nothing.
type Value struct {
	Text     string
	Number   float64 // finite
	IsNumber bool
}

// A Writer streams tables into a workbook. The same calls give the same bytes.
type Writer struct {
	archive *zip.Writer
	part    *bufio.Writer
	names   []string
	err     error

	title  string
	header []Value
	parts  int // of the present table
	rows   int // of the present sheet
}

// NewWriter starts a workbook. The first error of any call comes out of Close.
func NewWriter(w io.Writer) *Writer { return &Writer{archive: zip.NewWriter(w)} }

// Table starts a sheet with a header. A table that outgrows it goes on in "title (2)".
func (w *Writer) Table(title string, header []string) {
	w.endSheet()
	w.title, w.parts = title, 0
	w.header = lists.Map(header, func(name string) Value { return Value{Text: name} })
}

// Row adds a row to the last Table. The first one sets the widths of the columns.
func (w *Writer) Row(cells []Value) {
	if w.rows == lastRow {
		w.endSheet()
	}
	if w.part == nil {
		w.startSheet(cells)
	}
	w.writeRow(cells, 0)
}

func (w *Writer) create(name string) *bufio.Writer {
	part, err := w.archive.Create(name)
	if w.fail(err); err != nil {
		part = io.Discard
	}
	return bufio.NewWriter(part)
}

func (w *Writer) fail(err error) { w.err = cmp.Or(w.err, err) }

// printf writes to the open part, whose Flush reports an error.
func (w *Writer) printf(format string, args ...any) { _, _ = fmt.Fprintf(w.part, format, args...) }

func (w *Writer) startSheet(first []Value) {
	name := w.title
	if w.parts++; w.parts > 1 {
		name = fmt.Sprintf("%s (%d)", name, w.parts)
	}
	w.names, w.rows = append(w.names, name), 0
	w.part = w.create(fmt.Sprintf("xl/worksheets/sheet%d.xml", len(w.names)))
	w.printf(`%s<worksheet xmlns="%s"><sheetViews><sheetView workbookViewId="0">`+
		`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews><cols>`, xml.Header, mainSpace)
	for j, name := range w.header {
		width := len(name.Text)
		if j < len(first) && !first[j].IsNumber {
			width = max(width, len(first[j].Text), 3*narrowest/2)
		}
		w.printf(`<col min="%d" max="%[1]d" width="%d" customWidth="1"/>`, j+1, min(max(width+2, narrowest), widest))
	}
	w.printf(`</cols><sheetData>`)
	w.writeRow(w.header, 1)
}

func (w *Writer) writeRow(cells []Value, style int) {
	w.rows++
	w.printf(`<row r="%d">`, w.rows)
	for j, cell := range cells {
		switch address := columnName(j+1) + strconv.Itoa(w.rows); {
		case cell.IsNumber && !math.IsNaN(cell.Number) && !math.IsInf(cell.Number, 0):
			w.printf(`<c r="%s"><v>%s</v></c>`, address, strconv.FormatFloat(cell.Number, 'g', -1, 64))
		case cell.Text != "":
			w.printf(`<c r="%s" s="%d" t="inlineStr"><is><t xml:space="preserve">%s</t></is></c>`, address, style, escapeText(cell.Text))
		}
	}
	w.printf(`</row>`)
}

func (w *Writer) endSheet() {
	if w.part != nil {
		w.printf(`</sheetData></worksheet>`)
		w.fail(w.part.Flush())
		w.part, w.rows = nil, 0
	}
}

func columnName(column int) (name string) {
	for ; column > 0; column = (column - 1) / 26 {
		name = string(rune('A'+(column-1)%26)) + name
	}
	return name
}

// escapeText undoes what unescape does, and then escapes XML. A text too long for Excel ends in "…".
func escapeText(text string) string {
	if len(text) > longestText {
		text = strings.ToValidUTF8(text[:longestText-utf8.UTFMax], "") + "…"
	}
	var plain, escaped strings.Builder
	for _, r := range escape().ReplaceAllString(text, "_x005F$0") {
		if r < ' ' && r != '\t' && r != '\n' || r == 0xfffe || r == 0xffff {
			_, _ = fmt.Fprintf(&plain, "_x%04X_", r)
		} else {
			plain.WriteRune(r)
		}
	}
	_ = xml.EscapeText(&escaped, []byte(plain.String())) // a Builder cannot fail
	return escaped.String()
}

// Close ends the workbook. The comment stays readable in its bytes, until another program saves it.
func (w *Writer) Close(comment string) error {
	w.endSheet()
	var sheets, links, types string
	for i, name := range w.names {
		sheets += fmt.Sprintf(`<sheet name="%s" sheetId="%d" r:id="sheet%[2]d"/>`, escapeText(name), i+1)
		links += fmt.Sprintf(`<Relationship Id="sheet%d" Type="%s/worksheet" Target="worksheets/sheet%[1]d.xml"/>`, i+1, linkSpace)
		types += fmt.Sprintf(`<Override PartName="/xl/worksheets/sheet%d.xml" ContentType="%sworksheet+xml"/>`, i+1, sheetTypes)
	}
	const relationships = `<Relationships xmlns="` + packageSpace + `relationships">%s<Relationship Id="main" Type="` + linkSpace + `/%s" Target="%s"/></Relationships>`
	w.store("xl/workbook.xml", `<workbook xmlns="`+mainSpace+`" xmlns:r="`+linkSpace+`"><bookViews><workbookView/></bookViews><sheets>`+sheets+`</sheets></workbook>`)
	w.store("xl/_rels/workbook.xml.rels", fmt.Sprintf(relationships, links, "styles", "styles.xml"))
	w.store("xl/styles.xml", `<!-- `+comment+` -->`+styles)
	w.store("_rels/.rels", fmt.Sprintf(relationships, "", "officeDocument", "xl/workbook.xml"))
	w.store("[Content_Types].xml", `<Types xmlns="`+packageSpace+`content-types"><Default Extension="xml" ContentType="application/xml"/>`+
		`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>`+
		`<Override PartName="/xl/workbook.xml" ContentType="`+sheetTypes+`sheet.main+xml"/>`+
		`<Override PartName="/xl/styles.xml" ContentType="`+sheetTypes+`styles+xml"/>`+types+`</Types>`)
	w.fail(w.archive.Close())
	return w.err
}

// store writes a small part without packing it.
func (w *Writer) store(name, content string) {
	const zipVersion, firstDay = 20, 1<<5 | 1 // 1 January 1980
	text := []byte(xml.Header + content)
	part, err := w.archive.CreateRaw(&zip.FileHeader{
		Name: name, ReaderVersion: zipVersion, CreatorVersion: zipVersion, ModifiedDate: firstDay, //nolint:staticcheck // CreateRaw ignores Modified
		CRC32: crc32.ChecksumIEEE(text), CompressedSize64: uint64(len(text)), UncompressedSize64: uint64(len(text)),
	})
	if err == nil {
		_, err = part.Write(text)
	}
	w.fail(err)
}

// styles has style 0, which is plain, and style 1, which is bold.
const styles = `<styleSheet xmlns="` + mainSpace + `">` +
	`<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>` +
	`<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>` +
	`<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>` +
	`<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>` +
	`<cellXfs count="2"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>` +
	`<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/></cellXfs>` +
	`<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`
