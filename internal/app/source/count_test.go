package source

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/frequency"
	"github.com/fitcop/fitcop/internal/input/table"
	"github.com/fitcop/fitcop/internal/testing/testkit"
)

func TestAnAmbiguousDayIsRefusedOnlyWhereItMatters(t *testing.T) {
	text := "when,a,b\n01/01/2020,,1\n"
	for i := range 120 { // the first of each month, or the first twelve days of January
		text += fmt.Sprintf("01/%02d/2020,%d,%d\n", 1+i%12, 1+i*i%17, 1+i*i%23)
	}
	for _, c := range []struct {
		order string
		opts  frequency.Options
		want  string
	}{
		{"", frequency.Options{Years: "2020"}, "poisson(121)"},
		{"", frequency.Options{}, `line 4, column "when": "01/02/2020" may be 1 February 2020 or 2 January 2020`},
		{"", frequency.Options{Years: "2020", Trend: 0.03}, "line 4"},
		{"dmy", frequency.Options{Trend: 0.03}, "poisson(121)"},
		{"MDY", frequency.Options{}, "poisson(3690.5)"}, // 121·366/12
	} {
		var opts table.Options
		if err := opts.SetDate("when", c.order); err != nil {
			t.Fatal(err)
		}
		frame := testkit.Must(Read(t.Context(), Stdin, strings.NewReader(text), opts))
		h, err := FitCount(t.Context(), testkit.Must(frame.Table(nil, nil)), c.opts)
		got := fmt.Sprint(err)
		if err == nil {
			got = h.Count.String()
		}
		if !strings.HasPrefix(got, c.want) {
			t.Errorf("%q, %+v: got %s, want %s", c.order, c.opts, got, c.want)
		}
	}
}
