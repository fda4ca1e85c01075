package table

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/internal/base/message"
)

func TestSummariesNeedMoreThanALabel(t *testing.T) {
	const top = "kind,a,b\np,10,7\nq,30,2\nr,20,6\ns,40,5\n" // the sums are 100 and 20
	for _, c := range []struct{ rest, want, said string }{
		{"Total,100,20", "", `labelled "Total", as a total`},
		{"Total 2020,100,20\n\nSource: us", "", "a remark"},
		{"Gesamtergebnis,100,", "", "as a total"},
		{"Total,90,17", "", "as a total"}, // stale, but above all others
		{"Total,15,3", " 15", "so it was read as data"},
		{"Total loss,900,90", " 900", "so it was read as data"},
		{"Total loss,900,90\nTotal loss,1000,110", " 900 1000", "such rows were read as data"},
		{"Total loss,9,9\nTotal loss,1,1\nTotal,110,30", " 9 1", `labelled "Total", as a total`},
		{"Motor total,100,20\nt,3,4\nFire total,3,4\nGrand Total,103,24", " 3", `"Fire total", as a total`},
		{"Total,100,20\nt,3,4", " 3", "what follows the last summary, from line 7 on"},
		{"Average,25,5", "", "as a summary"},
		{"Max,12,6", " 12", "so it was read as data"},
		{"Max,12,6\nt,3,4", " 12 3", ""},
		{"Mean,1,1\nStd. dev.,2,n.a.\n99th percentile,3,3", "", `"99th percentile", as a summary`},
		{"\nStatistics\nMedian,1,1", "", "as a summary"},
		{"Minimum,1,1\nAverage,2,2\nMinimum,3,3\nAverage,4,4", " 1 2 3 4", ""},
		{"\n,Exchange rate,1.08", "", "a remark"},
	} {
		f, table, err := readAll(strings.NewReader(top+c.rest), Options{})
		if err != nil {
			t.Errorf("%q: %v", c.rest, err)
			continue
		}
		said := strings.Join(message.Go.All(slices.Concat(f.Notes, table.Warnings)), "\n")
		if got := fmt.Sprint(table.Columns[0]); got != "[10 30 20 40"+c.want+"]" || !strings.Contains(said, c.said) {
			t.Errorf("%q: got %s and %q", c.rest, got, said)
		}
	}
}

func TestASummaryLeavesNoTrace(t *testing.T) {
	const text = "g;a;b;f\nx;1.200;2;1\nx;3.100;4;0\ny;5.000;7;1\nTotal;9.300;13;2"
	f, table, err := readAll(strings.NewReader(text), Options{By: "g", Censored: []Censoring{{Column: "a", Flag: "f"}}})
	if err != nil || fmt.Sprint(f.Groups(), table.Columns[1], table.Flags) != "[{x [0 1]} {y [2]}] [2 4 7] [[true false true]]" {
		t.Errorf("got %+v, %v", table, err)
	}
}

func TestALabelAmongNumbersIsAnErrorInData(t *testing.T) {
	for _, rest := range []string{"Total loss,3\n4,4", "Total loss,3"} {
		if _, _, err := readAll(strings.NewReader("a,b\n1,2\n3,4\n5,7\n"+rest), Options{}); err == nil || !strings.Contains(err.Error(), `line 5, column "a"`) {
			t.Errorf("%q: got %v", rest, err)
		}
	}
}

func TestSummariesWithoutLabels(t *testing.T) {
	const motor, fire = "p,10,7\nq,30,2\nr,20,6\ns,41,5\n", "t,3,1\nu,9,4\nv,5,8\nw,2,2\n"
	for _, text := range []string{
		motor + fire + ",120,35",
		"All claims,120,35\n" + motor + fire,
		motor + "Motor,101,20\n" + fire + "Fire,19,15\nAll,120,35",
		"Motor,101,20\n" + motor + "Fire,19,15\n" + fire + "Grand Total,120,35",
		"p,10,7\np Total,10,7\n" + motor[7:] + "q Total,91,13\n" + fire + "t Total,19,15",
		motor + fire + "Total,101,20\nTotal,19,15",
		motor + fire + "count,8,8\nmean,15,4.375\nmin,2,1\n25%,4.5,2\n50%,9.5,4.5\nmax,41,8",
		",$000,£'000\n" + motor + fire,
		"(1),(2),(3)\n" + motor + fire,
		"1,2,3\n" + motor + fire,
	} {
		f, table, err := readAll(strings.NewReader("kind,a,b\n"+text), Options{})
		if err != nil || fmt.Sprint(table.Columns[0]) != "[10 30 20 41 3 9 5 2]" || len(f.Notes) < 2 {
			t.Errorf("%q: got %+v, %v", text, table, err)
		}
	}
}

func TestRowsThatOnlyLookLikeSummariesStay(t *testing.T) {
	doubled := "a,b\n"
	for i := range 10 {
		doubled += strings.Repeat(fmt.Sprintf("%d,%d\n", 3+i*i, 20-i), 2)
	}
	for text, rows := range map[string]int{doubled: 20, "claim,kind,a,b\nA,Part,1,2\nB,Part,3,4\nC,Part,5,1\nD,Total,90,80": 4} {
		if got := len(tableOf(t, text, Options{}).Columns[0]); got != rows {
			t.Errorf("%q: got %d rows", text, got)
		}
	}
}
