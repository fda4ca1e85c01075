package cli

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/internal/input/table"
)

var marginColumns, marginPositions = []string{"loss", "paid (net), a=b", "x y"}, []int{2, 4, 5}

// describeSpecs writes each column's candidates, with "|" between the columns.
func describeSpecs(f marginFlags) (string, error) {
	specs, err := f.specs(marginColumns, marginPositions)
	var columns []string
	for _, candidates := range specs {
		var words []string
		for _, s := range candidates {
			word := s.Family
			if s.Params != nil {
				word += fmt.Sprint(s.Params)
			}
			if s.Threshold != nil {
				word += fmt.Sprint(">", *s.Threshold)
			} else if s.Tail {
				word += ">?"
			}
			words = append(words, word)
		}
		columns = append(columns, strings.Join(words, " "))
	}
	return strings.Join(columns, "|"), err
}

func TestMarginFlagsGiveEachColumnItsCandidates(t *testing.T) {
	for want, f := range map[string]marginFlags{
		"||":                            {},
		"lomax burr|gamma|gamma":        {margins: []string{"LOSS=Lomax", "gamma", "2=burr", "loss=lomax"}},
		"lomax[2 3] burr||gamma":        {margins: []string{"loss=lomax(2, 3),burr,x y=gamma"}},
		"|normal[-1 2]|":                {margins: []string{"paid (net), a=b = normal (-1,2)"}},
		"auto>10000||empirical":         {margins: []string{"5=empirical"}, tails: []string{"loss=1e4"}},
		"lomax>? gb2>?|auto>-5|auto>20": {margins: []string{"loss=lomax,gb2"}, tails: []string{"20", "loss=auto,4=-5"}},
	} {
		if got, err := describeSpecs(f); got != want || err != nil || f.given() == (want == "||") {
			t.Errorf("%q: got %s, %v; want %s", f, got, err, want)
		}
	}
}

func TestBadMarginFlagsAreUsageErrors(t *testing.T) {
	for _, c := range []struct {
		margins, tails []string
		want           string
		needsData      bool
	}{
		{margins: []string{"pareto"}, want: `unknown family "pareto"`},
		{margins: []string{"lomax(2)"}, want: "alpha"},
		{margins: []string{"lomax()"}, want: "alpha"},
		{margins: []string{"lomax(-1, 2)"}, want: "alpha"},
		{margins: []string{"lomax(2, NaN)"}, want: `"NaN" is not a finite number`},
		{margins: []string{"lomax(2, 3"}, want: "takes [COLUMN=]FAMILY"},
		{margins: []string{"=lomax"}, want: "takes [COLUMN=]FAMILY"},
		{margins: []string{""}, want: "takes [COLUMN=]FAMILY"},
		{margins: []string{"auto(1)"}, want: "takes no parameters"},
		{tails: []string{"10,000"}, want: "a plain number"},
		{tails: []string{"loss=10,000"}, want: "a plain number"},
		{tails: []string{"inf"}, want: "a plain number"},
		{tails: []string{"1", "2"}, want: "twice"},
		{tails: []string{"loss=1", "2=2"}, want: "names column loss twice", needsData: true},
		{margins: []string{"1=lomax"}, want: `no column "1"`, needsData: true},
	} {
		f := marginFlags{c.margins, c.tails}
		if _, err := describeSpecs(f); err == nil || !isUsage(err) || !strings.Contains(err.Error(), c.want) || (f.check() == nil) != c.needsData {
			t.Errorf("%q: got %v, and %v before the data; want %s", f, err, f.check(), c.want)
		}
	}
}

func TestAPairTakesOnlyItsOwnMargins(t *testing.T) {
	f := marginFlags{margins: []string{"loss=lomax", "x y=gamma"}}
	in := &input{names: marginColumns, positions: marginPositions, amounts: &table.Table{Positions: []int{5, 4}}}
	if specs, err := f.specsOf(in); err != nil || len(specs) != 2 || specs[0][0].Family != "gamma" || specs[1] != nil {
		t.Errorf("got %v, %v", specs, err)
	}
}
