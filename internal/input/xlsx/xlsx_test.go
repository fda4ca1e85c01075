package xlsx

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// pack makes a workbook of one sheet. Style 1 is a date.
func pack(properties, texts, styles, sheet string) []byte {
	var file bytes.Buffer
	w := zip.NewWriter(&file)
	for _, part := range [][2]string{
		{"xl/workbook.xml", `<x:workbook>` + properties + `<x:sheets><x:sheet name="S" r:id="a"/></x:sheets></x:workbook>`},
		{"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="a" Type="x/worksheet" Target="/xl/Sheet.xml"/></Relationships>`},
		{"xl/sharedStrings.xml", "<sst>" + texts + "</sst>"},
		{"xl/styles.xml", `<styleSheet>` + styles + `<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf/><xf numFmtId="31"/></cellXfs></styleSheet>`},
		{`xl\sheet.xml`, sheet},
	} {
		content, _ := w.CreateHeader(&zip.FileHeader{Name: part[0]})
		_, _ = content.Write([]byte(part[1]))
	}
	_ = w.Close()
	return file.Bytes()
}

func sheetOf(rows, rest string) string {
	return "<worksheet><sheetData>" + rows + "</sheetData>" + rest + "</worksheet>"
}

func readText(file []byte) (text string, err error) {
	book, err := Open(bytes.NewReader(file), int64(len(file)), Limits{Unpacked: 1 << 20, Text: 1 << 10})
	if err != nil || len(book.Sheets) == 0 {
		return "", err
	}
	survey, err := book.Survey(book.Sheets[0])
	if err != nil {
		return "", err
	}
	rows, err := book.Rows(book.Sheets[0], survey)
	if err != nil {
		return "", err
	}
	defer rows.Close()
	var all []byte
	for {
		row, err := rows.Next()
		if row == nil {
			return string(all), err
		}
		all = fmt.Append(all, row.Number, map[bool]string{true: fmt.Sprint("Σ", row.Span)}[row.Span > 0])
		for _, cell := range row.Cells {
			all = fmt.Append(all, "|", string(cell.Text), map[bool]string{true: "<"}[cell.UnderLeft], map[bool]string{true: "^"}[cell.FromAbove])
		}
		all = append(all, ' ')
	}
}

const someTexts = `<si><r><t>a</t></r><r><t>_x0062_&amp;</t></r><rPh><t>no</t></rPh></si><si><t/></si>`

var someSheets = []struct{ properties, rows, rest, want string }{
	{"", `<row><c t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="b"><v>1</v></c><c t="e"><v>#N/A</v></c><c><f>A1</f></c></row>`, "", "1|ab&||true|#N/A "},
	{"", `<row r="3"><c r="B3" s="1"><v>45291</v></c><c s="1"><v>59.75</v></c><c s="1"><v>60</v></c><c s="1"><v>61</v></c><c s="1"><v>-1</v></c></row>`, "",
		"3||2023-12-31|1900-02-28 18:00:00|1900-02-29|1900-03-01|-1 "},
	{`<x:workbookPr date1904="true"/>`, `<row><c s="1"><v>1</v></c><c t="d"><v>2020-05-06T00:00:00Z</v></c></row>`, "", "1|1904-01-02|2020-05-06 "},
	{"", `<row><c><v>1</v></c></row><row><c r="C2"><v>2</v></c></row><row/><row><c r="C4"><v>3</v></c></row>`, `<x:mergeCells><x:mergeCell ref="A1:B3"/></x:mergeCells>`,
		"1|1|< 2|1^|<|2 3 4|||3 "},
	{"", `<row r="5"><c><f>ROUND(SUM(A$1:A$4),0)</f><v>1</v></c></row><row><c><f>SUM(B1:B4)</f><v>1</v></c></row>` +
		`<row><c><f>AVERAGE(A1:A4)</f><v>1</v></c><c><v>2</v></c></row><row><c><f>SUBTOTAL(109,T[loss])</f><v>1</v></c></row>`, "", "5Σ4|1 6|1 7|1|2 8Σ1048576|1 "},
}

func TestCells(t *testing.T) {
	for _, c := range someSheets {
		if got, err := readText(pack(c.properties, someTexts, "", sheetOf(c.rows, c.rest))); got != c.want || err != nil {
			t.Errorf("got %q, %v; want %q", got, err, c.want)
		}
	}
}

func TestDamageIsAnError(t *testing.T) {
	const row = `<row><c><v>1</v></c></row>`
	for _, sheet := range []string{
		"", "<worksheet><sheetData>" + row, sheetOf(row+"<row><c></row>", ""), sheetOf(row+"<row><c><v>\x01</v></c></row>", ""),
		sheetOf(`<row><c t="s"><v>2</v></c></row>`, ""), sheetOf(row+`<row r="1"/>`, ""), sheetOf(`<row><c r="ZZZ1"><v>1</v></c></row>`, ""),
		sheetOf(`<row><c r="A1"><v>1</v></c><c r="A1"><v>2</v></c></row>`, ""), sheetOf(row, "<mergeCell ref="),
	} {
		if got, err := readText(pack("", someTexts, "", sheet)); err == nil {
			t.Errorf("%q: got %q", sheet, got)
		}
	}
	sound := pack("", someTexts, "", sheetOf(row, ""))
	for _, change := range [][2]string{{"<v>1<", "<v>7<"}, {"<t>a<", "<t>z<"}} {
		if _, err := readText(bytes.Replace(sound, []byte(change[0]), []byte(change[1]), 1)); !errors.Is(err, zip.ErrChecksum) {
			t.Errorf("%q: got %v", change, err)
		}
	}
}

func TestLimitsCountWhatIsDecoded(t *testing.T) {
	long := "<si><t>" + strings.Repeat("x", 1000) + "</t></si>"
	for rows, want := range map[string]error{
		strings.Repeat(`<row><c t="s"><v>0</v></c></row>`, 2000):     ErrTooLarge,
		strings.Repeat(`<row><c r="XFD"><v>0</v></c></row>`, 10):     ErrTooLarge,
		"<row><c><v>" + strings.Repeat("1", 2000) + "</v></c></row>": ErrLongText,
		`<row x="` + strings.Repeat("1", 300_000) + `"/>`:            ErrLongText,
	} {
		if _, err := readText(pack("", long, "", sheetOf(rows, ""))); !errors.Is(err, want) {
			t.Errorf("%.40s: got %v", rows, err)
		}
	}
}

func TestDateFormats(t *testing.T) {
	for want, codes := range map[bool][]string{
		true: {`[$-F800]dddd\,\ mmmm\ dd\,\ yyyy`, "d-mmm", "YYYY", "mmm", "TT.MM.JJJJ", "[h]:mm", "[ss].00", "mm:ss.0", "h:mm AM/PM", `[$-411]ggge"年"`,
			`"Q0"\ yy;@`, "aaa", `[$-x-sysdate]dddd`},
		false: {"General", "Standard", "G/標準", "@", "", "0", "0.00E+00", `0 "days"`, `#,##0\ \d`, "[Red]0.00", "0.00 DM", `[$$-en-US]General`, `General" years"`,
			"# ?/?", `"yes";"yes";"no"`, "_-* #,##0 _k_r"},
	} {
		for _, code := range codes {
			if isDateFormat(code) != want {
				t.Errorf("%q: want %v", code, want)
			}
		}
	}
}

func TestParseArea(t *testing.T) {
	const open = math.MaxInt32
	for text, want := range map[string]Area{
		"B5:F200": {5, 2, 200, 6}, "$b$5:$AA$6": {5, 2, 6, 27}, "B:F": {1, 2, open, 6}, "5:9": {5, 1, 9, open}, "B5:F": {5, 2, open, 6},
		"B5": {}, "F5:B9": {}, "B9:F5": {}, "B0:F5": {}, ":": {}, "B5:F-1": {}, "ABCD1:ABCE2": {},
	} {
		if got, ok := ParseArea(text); ok != (want != Area{}) || ok && got != want {
			t.Errorf("%s: got %v, %v", text, got, ok)
		}
	}
}

func FuzzParts(f *testing.F) {
	for _, c := range someSheets {
		f.Add(c.properties, someTexts, `<numFmts><numFmt numFmtId="31" formatCode="[h]:mm"/></numFmts>`, sheetOf(c.rows, c.rest))
	}
	f.Fuzz(func(t *testing.T, properties, texts, styles, sheet string) {
		if text, _ := readText(pack(properties, texts, styles, sheet)); len(text) > 4<<20 {
			t.Errorf("%d bytes passed a limit of 1 MiB", len(text))
		}
	})
}

func TestWhatIsWrittenOpensInAnotherLibrary(t *testing.T) {
	words := []string{"=1+1", "007", " a  b\n", "_x0041_", "<&\">", "\x01", "损失"}
	var file bytes.Buffer
	w := NewWriter(&file)
	w.Table("Empty", []string{"a"})
	w.Table("Words", []string{"text", "number"})
	for i, word := range words {
		w.Row([]Value{{Text: word}, {Number: math.Pi / float64(i+3), IsNumber: true}})
	}
	if err := w.Close("mine"); err != nil || !bytes.Contains(file.Bytes(), []byte("mine")) {
		t.Fatal(err)
	}
	book := must(excelize.OpenReader(&file))
	rows := must(book.GetRows("Words", excelize.Options{RawCellValue: true}))
	if len(book.GetSheetList()) != 1 || len(rows) != 1+len(words) {
		t.Fatalf("got %q", rows)
	}
	for i, word := range words {
		kind := must(book.GetCellType("Words", fmt.Sprint("A", i+2)))
		if rows[i+1][0] != word || kind != excelize.CellTypeInlineString || must(strconv.ParseFloat(rows[i+1][1], 64)) != math.Pi/float64(i+3) {
			t.Errorf("got %q, of kind %v; want %q", rows[i+1], kind, word)
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
