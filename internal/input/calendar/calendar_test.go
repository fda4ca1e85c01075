package calendar

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fitcop/fitcop/internal/base/lists"
)

// read takes the cells between bars.
func read(cells string, order Order) (Dates, error) {
	texts := lists.Map(strings.Split(cells, "|"), func(text string) string { return string(WithoutClock([]byte(text))) })
	return Column{Texts: texts, Name: "when", Order: order, Place: func(i int) string { return fmt.Sprint("line ", i+2) }}.Read()
}

func iso(dates []time.Time) string {
	return strings.Join(lists.Map(dates, func(t time.Time) string { return t.Format(time.DateOnly) }), "|")
}

var spellings = map[string]string{
	"2020-12-31": "2020-12-31|2020/12/31|2020.12.31|2020. 12. 31.|20201231|20201231.0|31/12/2020|12/31/2020|31.12.2020|31.12.20|12/31/20|31-Dec-2020|31-Dec-20|" +
		"31DEC2020|31DEC20|Dec 31, 2020|Thursday, December 31st, 2020|31. Dezember 2020|31 déc. 2020|31 de diciembre de 2020|2020年12月31日|2020-Dec-31|" +
		"2020-12-31T23:59:59.5-08:00|2020-12-31T00:00:00Z|2020-12-31 00:30:00 +0100 CET|12/31/2020 1:05 PM|31DEC2020:23:59:00|Dec 31, 2020, 9:00 am",
	"2020-12-01": "2020-12|202012|12/2020|12.2020|2020.12|Dec 2020|Dec-20|2020M12",
	"2020-10-01": "2020Q4|2020-Q4|Q4 2020|4Q2020|4Q20",
	"2020-01-01": "2020|2020.0|1/1/2020",
	"1998-12-31": "98/12/31|31.12.98",
}

func TestEverySpellingOfADate(t *testing.T) {
	for want, texts := range spellings {
		for text := range strings.SplitSeq(texts, "|") {
			if got, err := read(text, AnyOrder); err != nil || len(got.Readings) != 1 || iso(got.Readings[0]) != want {
				t.Errorf("%q gives %v, %v; want %s", text, got.Readings, err, want)
			}
		}
	}
}

func TestWhatIsNoDate(t *testing.T) {
	for text := range strings.SplitSeq("NA|2021-02-29|31/02/2020|2020-13|2020Q5|2020.1|2020.5|-2020|12:30|Dec 31|31-Dec|9999-12-31|0|1234|jui 2020|Thu Dec 31 12:00:00 2020|2020-12-31 x", "|") {
		if _, err := read("2020-01-01|"+text, AnyOrder); err == nil || !strings.Contains(err.Error(), fmt.Sprintf(`line 3, column "when": %q is no date`, text)) {
			t.Errorf("%q gives %v", text, err)
		}
	}
}

func TestTheColumnSettlesTheOrder(t *testing.T) {
	for _, c := range []struct {
		cells string
		order Order
		want  string // the dates, or a part of the doubt or the error
	}{
		{"01/02/2020|13/02/2020", AnyOrder, "2020-02-01|2020-02-13"},
		{"01/02/2020|02/13/2020|2020-03-04", AnyOrder, "2020-01-02|2020-02-13|2020-03-04"},
		{"01/02/03", YMD, "2001-02-03"},
		{"20.12.31", YMD, "2020-12-31"},
		{"31.12.99|1.1.00", AnyOrder, "1999-12-31|2000-01-01"},
		{"01/01/2020|03/04/2020", AnyOrder, `doubt: line 3, column "when": "03/04/2020" may be 3 April 2020 or 4 March 2020`},
		{"31/12/20|15/06/19", AnyOrder, `error: line 2, column "when": "31/12/20" may be 31 December 2020 or 20 December 2031, and no other date settles it: give the option DateOrder "dmy" or`},
		{"13/01/2020|14/01/2020|01/15/2020", AnyOrder, `error: line 4, column "when": "01/15/2020" and "13/01/2020" on line 2 have`},
		{"13/01/20|14/01/19|31/02/20", AnyOrder, `error: line 4, column "when": "31/02/20" is no date unless the year comes first`},
		{"13/01/2020", MDY, `error: line 2, column "when": "13/01/2020" is no date in the order mdy`},
		{"31.12.48|31.12.52", AnyOrder, `error: line 2, column "when": "31.12.48" may be in 1948 or 2048`},
		{"2020|", AnyOrder, `error: line 3, column "when": the date is empty`},
		{"44196", AnyOrder, `error: line 2, column "when": "44196" may count days`},
	} {
		dates, err := read(c.cells, c.order)
		got := fmt.Sprint("error: ", err)
		if len(dates.Readings) > 1 {
			got = "doubt: " + dates.Doubt.Error()
		} else if err == nil {
			got = iso(dates.Readings[0])
		}
		if !strings.HasPrefix(got, c.want) {
			t.Errorf("%s: got %s, want %s", c.cells, got, c.want)
		}
	}
}

// A column of some years is never misread, and is refused only if its year comes first with two digits.
func TestLongColumnsAreSettledByTheirDays(t *testing.T) {
	for _, layout := range []string{"02/01/06", "01/02/06", "1/2/2006", "02-01-2006", "06/01/02"} {
		for _, step := range [][2]int{{0, 11}, {1, 0}} {
			var want []time.Time
			for d := time.Date(2015, 1, 1, 0, 0, 0, 0, time.UTC); d.Year() < 2021; d = d.AddDate(0, step[0], step[1]) {
				want = append(want, d)
			}
			got, err := read(strings.Join(lists.Map(want, func(d time.Time) string { return d.Format(layout) }), "|"), AnyOrder)
			if (err != nil) != (layout == "06/01/02") || err == nil && (len(got.Readings) != 1 || !slices.Equal(got.Readings[0], want)) {
				t.Errorf("%s in steps of %v: %v %v %v", layout, step, got.Note, got.Doubt, err)
			}
		}
	}
}

func FuzzDates(f *testing.F) {
	for _, texts := range spellings {
		for text := range strings.SplitSeq(texts, "|") {
			f.Add(text+"|01/02/2003", uint8(0))
		}
	}
	f.Fuzz(func(t *testing.T, cells string, order uint8) {
		dates, err := read(cells, Order(int(order)%len(Orders)))
		if err != nil {
			if strings.ContainsAny(err.Error(), "\n\r\x1b") {
				t.Fatalf("not one plain line: %q", err)
			}
			return
		}
		for _, reading := range dates.Readings {
			again, err := read(iso(reading), AnyOrder)
			if err != nil || !slices.Equal(again.Readings[0], reading) || !slices.EqualFunc(reading, dates.Readings[0], func(a, b time.Time) bool { return a.Year() == b.Year() }) {
				t.Fatalf("got %v, and then %v", dates.Readings, err)
			}
		}
	})
}
