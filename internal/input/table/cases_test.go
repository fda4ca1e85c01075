package table

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/internal/base/message"
)

func readCase(name string, opts Options) (*Frame, *Table, error) {
	return readAll(bytes.NewReader(must(os.ReadFile(filepath.Join("testdata/files", name)))), opts)
}

func caseTable(t *testing.T, name string, opts Options) *Table {
	t.Helper()
	_, table, err := readCase(name, opts)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return table
}

func TestLayoutsOfOneTable(t *testing.T) {
	plain := caseTable(t, "plain.xlsx", Options{})
	if len(plain.Columns[0]) != 40 || plain.Columns[0][0] != 8527.45 || plain.Columns[1][39] != 17.92 {
		t.Fatalf("got %v", plain.Columns)
	}
	for name, names := range map[string]string{
		"date_long.xlsx": "loss|alae", "date_dmmm.xlsx": "loss|alae", "date_header.xlsx": "2022-12-31|2023-12-31",
		"stats_below.xlsx": "loss|alae", "offset_total.xlsx": "loss|alae", "total_loss.csv": "loss|alae",
		"backslash_quote.csv": "loss|alae", "merged_by.xlsx": "loss|alae", "merged_header.xlsx": "Motor Paid|Motor ALAE|Fire Paid|Fire ALAE",
	} {
		got := caseTable(t, name, Options{})
		if strings.Join(got.Names, "|") != names || !reflect.DeepEqual(got.Columns[:2], plain.Columns) || got.Warnings != nil {
			t.Errorf("%s: got %q, %d rows, %q", name, got.Names, len(got.Columns[0]), got.Warnings)
		}
	}
}

func TestAmbiguousMarksAreSettledOrAskedAbout(t *testing.T) {
	for _, c := range []struct {
		name, truth string
		columns     []string
	}{
		{"text_thousands.xlsx", "text_thousands_truth.xlsx", nil},
		{"month_sets_decimal.csv", "month_sets_decimal_truth.csv", []string{"loss", "alae"}},
		{"month_sets_decimal.csv", "month_sets_decimal_truth.csv", nil},
	} {
		if _, _, err := readCase(c.name, Options{Columns: c.columns}); err == nil || !strings.Contains(err.Error(), "the option Decimal") {
			t.Errorf("%s: got %v", c.name, err)
		}
		if got := caseTable(t, c.name, Options{Columns: c.columns, Decimal: ','}); !reflect.DeepEqual(got.Columns, caseTable(t, c.truth, Options{}).Columns) {
			t.Errorf("%s: got %v", c.name, got.Columns)
		}
	}
	if got := caseTable(t, "us_thousands.csv", Options{}); !reflect.DeepEqual(got.Columns, caseTable(t, "month_sets_decimal_truth.csv", Options{}).Columns) {
		t.Errorf("got %v", got.Columns)
	}
}

func TestATotalInParquet(t *testing.T) {
	if f, table, err := readCase("total.parquet", Options{}); err != nil || len(table.Columns[0]) != 4 || !strings.Contains(f.Notes[1].Error(), "as a total") {
		t.Errorf("got %+v, %v", table, err)
	}
}

func TestMalformedSheet(t *testing.T) {
	if _, _, err := readCase("badxml_ctrl.xlsx", Options{}); err == nil || !strings.Contains(err.Error(), "damaged") {
		t.Errorf("got %v", err)
	}
}

func TestGroupsOfCases(t *testing.T) {
	for name, want := range map[string]string{"merged_by.xlsx": "Motor:20 Fire:20", "nfd_group.csv": "Lifigué:100 Fire:100"} {
		f, _, err := readCase(name, Options{By: "line"})
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, g := range f.Groups() {
			got = append(got, fmt.Sprint(g.Name, ":", len(g.Rows)))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestLongCases(t *testing.T) {
	for name, row := range map[string]string{"long1.csv": "Occur", "long2.csv": "period"} {
		got := caseTable(t, name, Options{Long: &Long{Row: row, Name: "line", Value: "amount"}})
		if len(got.Columns) != 3 || len(got.Columns[0]) != 40 || !slices.Equal(got.Columns[0][:3], []float64{15380, 8492, 10042}) {
			t.Errorf("%s: got %q %v", name, got.Names, got.Columns)
		}
		f, _, err := readCase(name, Options{})
		said := fmt.Sprint(err)
		if err == nil {
			said = strings.Join(message.Go.All(f.Notes), "\n")
		}
		if !strings.Contains(said, "the option Long ["+row+",line,amount]") {
			t.Errorf("%s: got %s", name, said)
		}
	}
}

func TestTheLimitCountsTheNumbersOfPackedText(t *testing.T) {
	text := strings.Repeat("1,2,3,4\n4,3,2,2\n", 25_000) // 0.4 MB of text, and 1.6 MB of numbers
	limits := Limits{UnpackedMiB: 1}
	if _, _, err := readAll(strings.NewReader(gzipped(text)), Options{Limits: limits}); err == nil || !strings.Contains(err.Error(), "MaxUnpackedMiB") {
		t.Errorf("got %v", err)
	}
	if _, _, err := readAll(strings.NewReader(gzipped(text)), Options{Limits: limits, Columns: []string{"1", "2"}}); err != nil {
		t.Error(err)
	}
}
