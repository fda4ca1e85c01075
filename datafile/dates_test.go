package datafile_test

import (
	"context"
	"fmt"
	"log"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/datafile"
	"github.com/fitcop/fitcop/frequency"
)

func ExampleData_Dates() {
	ctx := context.Background()
	data, err := datafile.Read(ctx, "dataset:danish", datafile.Options{Date: "date", Columns: []string{"total"}})
	if err != nil {
		log.Fatal(err)
	}
	history, err := frequency.Fit(ctx, data.Dates(), frequency.Options{Dropped: data.DroppedDates()})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(history.Count, history.Counts)
	// Output: negbin(197, 55.4658) [166 170 181 153 163 207 238 226 210 235 218]
}

func TestAnAmbiguousDayIsAWarning(t *testing.T) {
	const text = "when,a\n01/02/2020,5\n03/04/2020,3\n05/06/2021,\n07/08/2021,9\n"
	for order, warned := range map[string]bool{"": true, "dmy": false} {
		data, err := datafile.ReadFrom(t.Context(), strings.NewReader(text), datafile.Options{Date: "when", DateOrder: order})
		if err != nil {
			t.Fatal(err)
		}
		if strings.Contains(fmt.Sprint(data.Warnings()), "DateOrder") != warned || data.Dates()[2].Month() != 8 || data.DroppedDates()[0].Month() != 6 {
			t.Errorf("%q: got %v and %v, with %q", order, data.Dates(), data.DroppedDates(), data.Warnings())
		}
	}
	for _, opts := range []datafile.Options{{Date: "when", DateOrder: "european"}, {DateOrder: "dmy"}} {
		if _, err := datafile.ReadFrom(t.Context(), strings.NewReader(text), opts); err == nil || !strings.Contains(err.Error(), "DateOrder") {
			t.Errorf("%+v: got %v", opts, err)
		}
	}
}
