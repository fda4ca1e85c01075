package table

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"
	"github.com/parquet-go/parquet-go"
	"github.com/xuri/excelize/v2"

	"github.com/fitcop/fitcop/internal/base/lists"
)

// dated writes a table's names, its dates and those of its dropped rows.
func dated(t *Table) string {
	day := func(d time.Time) string { return d.Format(time.DateOnly) }
	return fmt.Sprint(t.Names, lists.Map(t.Dates[0].Used, day), lists.Map(t.Dates[0].Dropped, day))
}

// datedWorkbook has the serial number of 31 December 2020, and the next two, with and without a date's format.
func datedWorkbook(from1904 bool, serial float64) string {
	book := excelize.NewFile()
	must(0, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
	must(0, book.SetSheetRow("Sheet1", "A1", &[]string{"when", "a", "b"}))
	for i, a := range []float64{5, 3, 9} {
		must(0, book.SetSheetRow("Sheet1", fmt.Sprint("A", 2+i), &[]float64{serial + 1.25*float64(i), a, a * a}))
	}
	must(0, book.SetCellStyle("Sheet1", "A3", "A3", must(book.NewStyle(&excelize.Style{NumFmt: 14}))))
	return must(book.WriteToBuffer()).String()
}

func datedArrow(kind arrow.DataType) string {
	number := arrow.PrimitiveTypes.Float64
	schema := arrow.NewSchema([]arrow.Field{{Name: "when", Type: kind}, {Name: "a", Type: number}, {Name: "b", Type: number}}, nil)
	record, _, err := array.RecordFromJSON(memory.DefaultAllocator, schema,
		strings.NewReader(`[{"when":"2020-12-31","a":5,"b":1},{"when":"2021-01-01","a":3,"b":7},{"when":"2021-01-02","a":9,"b":2}]`))
	var file bytes.Buffer
	w := ipc.NewWriter(&file, ipc.WithSchema(schema))
	must(0, w.Write(must(record, err)))
	must(0, w.Close())
	return file.String()
}

func datedParquet[Row any](row func(day int32, a float64) Row) string {
	const newYearsEve = 18627 // of 2020, in days from 1970
	var file bytes.Buffer
	must(0, parquet.Write(&file, []Row{row(newYearsEve, 5), row(newYearsEve+1, 3), row(newYearsEve+2, 9)}))
	return file.String()
}

func TestEveryFormatGivesItsDates(t *testing.T) {
	type days struct {
		When int32   `parquet:"when,date"`
		A    float64 `parquet:"a"`
		B    float64 `parquet:"b"`
	}
	type instants struct {
		When time.Time `parquet:"when"`
		A    float64   `parquet:"a"`
		B    float64   `parquet:"b"`
	}
	for name, content := range map[string]string{
		"commas":       "when,a,b\n\"Dec 31, 2020\",5,1\n\"Jan 1, 2021\",3,7\n\"Jan 2, 2021\",9,2\n",
		"tabs":         "when\ta\tb\nDec 31, 2020\t5\t1\nJan 1, 2021\t3\t7\nJan 2, 2021\t9\t2\n",
		"a total":      "when;a;b\n31.12.20;5,5;1\n01.01.21;3;7\n02.01.21;9;2\nSumme;17,5;10\n",
		"numbers":      "a when b\n5 20201231 1\n3 20210101 7\n9 20210102 2\n",
		"1900":         datedWorkbook(false, 44196),
		"1904":         datedWorkbook(true, 42734),
		"Arrow days":   datedArrow(arrow.FixedWidthTypes.Date32),
		"Arrow times":  datedArrow(&arrow.TimestampType{Unit: arrow.Microsecond}),
		"Parquet days": datedParquet(func(day int32, a float64) days { return days{day, a, a * a} }),
		"Parquet times": datedParquet(func(day int32, a float64) instants {
			return instants{time.Unix(int64(day)*86400+86399, 5), a, a * a}
		}),
	} {
		if _, table, err := readAll(strings.NewReader(content), Options{Date: "When"}); err != nil {
			t.Errorf("%s: %v", name, err)
		} else if got := dated(table); got != "[a b] [2020-12-31 2021-01-01 2021-01-02] []" {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestDatesStayWithTheirRows(t *testing.T) {
	const wide = "g,y,a,b,c\nx,2001,5,1,4\nz,2002,3,7,4\nx,2003,,2,8\nx,2004,9,3,\nx,2005,1,8,2\nx,2006,4,4,7\n"
	f := must(Read(t.Context(), strings.NewReader(wide), Options{Date: "y", By: "g"}))
	for want, columns := range map[string][]int{
		"[a b c] [2001-01-01 2005-01-01 2006-01-01] [2003-01-01 2004-01-01]": nil,
		"[b c] [2001-01-01 2003-01-01 2005-01-01 2006-01-01] [2004-01-01]":   {1, 2},
	} {
		if got := dated(must(f.Table(f.Groups()[0].Rows, columns))); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	const lines = "id,day,line,paid\nA,2020-01-05,a,1\nB,2019-03-01,a,5\nA,2020-01-05 10:00,b,2\n,,a,\nC,2021-07-09,b,3\nB,1 Mar 2019,b,4\nD,2021-08-01,a,7\nD,2021-08-01,b,1\n"
	got := dated(tableOf(t, lines, Options{Date: "day", Long: &Long{Row: "id", Name: "line", Value: "paid"}}))
	if got != "[a b] [2020-01-05 2019-03-01 2021-08-01] [2021-07-09]" {
		t.Errorf("got %s", got)
	}
	got = dated(tableOf(t, "day,line,paid\n2020-01,a,1\n2020-02,b,5\n2020-01,b,2\n2020-03,a,3\n", Options{Date: "day", Long: long(true)}))
	if got != "[a b] [2020-01-01 2020-02-01 2020-03-01] []" {
		t.Errorf("got %s", got)
	}
}

func TestABadDateNamesItsLine(t *testing.T) {
	const lines = "day,line,paid,when\nA,a,1,2020\nB,a,5,2020\nA,b,2,2021\n"
	expectRefusal(t, "Claims\n\nwhen,a,b\n2020-01-01,5,1\n,3,7\n2020-01-03,9,2\n", Options{Date: "when"}, `line 5, column "when": the date is empty`)
	expectRefusal(t, "when,a,b\n2020-01-01,5,1\n2020-01-01,3,7\n2020-02-30,9,2\n", Options{Date: "when"}, `line 4, column "when": "2020-02-30" is no date`)
	expectRefusal(t, lines, Options{Date: "when", Long: long(true)}, `line 4, column "when": "2021" differs from "2020" on line 2, which has the same day`)
	expectRefusal(t, lines, Options{Date: "paid", Long: long(true)}, "cannot be an amount")
	expectRefusal(t, lines, Options{Date: "when", Columns: []string{"paid", "when"}}, "cannot be an amount")
	expectRefusal(t, lines, Options{Date: "then"}, "the option Date: ")
}
