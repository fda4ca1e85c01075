package table

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/internal/base/message"
)

const claimLines = `day,firm,line,paid,capped,excess
d1,x,motor,10.1,0,1
d1,x,fire,5,,2
d2,x,fire,7,,2
d1,x,motor,20.2,1,1
d3,x,motor,4,0,1
d3,x,fire,1,,0
d4,x,motor,2,0,1
d4,x,fire,3,,2
d1,y,fire,9,,2
`

func long(zero bool) *Long { return &Long{Row: "day", Name: "line", Value: "paid", AbsentIsZero: zero} }

func TestLongLayout(t *testing.T) {
	capped := []Censoring{{Column: "paid", Flag: "capped"}}
	for _, c := range []struct {
		more       string
		opts       Options
		want, said string
	}{
		{"", Options{Long: long(false)}, "[motor fire] [[30.3 4 2] [14 1 3]] []", `the option Absent "zero"`},
		{"", Options{Long: long(true)}, "[motor fire] [[30.3 0 4 2] [14 7 1 3]] []", "2 of them repeat"},
		{"", Options{Long: long(true), By: "firm"}, "[motor fire] [[30.3 0 4 2 0] [5 7 1 3 9]] []", "made 5 rows and 2 columns of 9 lines"},
		{"", Options{Long: long(true), Columns: []string{"Fire", "1"}}, "[fire motor] [[14 7 1 3] [30.3 0 4 2]] []", ""},
		{"d1,x,motor,-30.3,0,1", Options{Long: long(true)}, "[motor fire] [[0 0 4 2] [14 7 1 3]] []", ""},
		{"d1,x,motor,,0,1", Options{Long: long(true)}, "[motor fire] [[0 4 2] [7 1 3]] []", "dropped 1 of 4 rows"},
		{",,,NA,NA,NA", Options{Long: long(true)}, "[motor fire] [[30.3 0 4 2] [14 7 1 3]] []", "1 line with no row and no value"},
		{"d2,x,,6,0,1", Options{Long: long(true)}, "[motor fire (missing)] [[30.3 0 4 2] [14 7 1 3] [0 6 0 0]] []", ""},
		{"Total,,,61.3,1,", Options{Long: long(true), Censored: capped}, "[motor fire] [[30.3 0 4 2] [14 7 1 3]] [[true false false false]]", "as a total"},
		{"", Options{Long: long(true), Censored: []Censoring{{Column: "motor", Flag: "capped", Event: true}}},
			"[motor fire] [[30.3 0 4 2] [14 7 1 3]] [[true false true true]]", ""},
		{"d3,x,open,1,,", Options{Long: long(true), Censored: []Censoring{{Column: "fire", Flag: "open"}}},
			"[motor fire] [[30.3 0 4 2] [14 7 1 3]] [[false false true false]]", ""},
	} {
		f, table, err := readAll(strings.NewReader(claimLines+c.more), c.opts)
		if err != nil {
			t.Errorf("%s: %v", c.want, err)
			continue
		}
		said := strings.Join(message.Go.All(slices.Concat(f.Notes, table.Warnings)), "\n")
		if got := fmt.Sprint(table.Names, table.Columns, table.Flags); got != c.want || !strings.Contains(said, c.said) {
			t.Errorf("got %s and %q; want %s and %q", got, said, c.want, c.said)
		}
		if c.opts.By != "" && fmt.Sprint(f.Groups()) != "[{x [0 1 2 3]} {y [4]}]" {
			t.Errorf("got groups %v", f.Groups())
		}
	}
}

func TestLongEntries(t *testing.T) {
	text := strings.NewReplacer("d1,x,motor,20.2,1,1\n", "", "d1,y,fire,9,,2\n", "").Replace(claimLines)
	opts := Options{Long: long(false), Truncated: []Truncation{{Column: "paid", Entry: "excess"}}}
	if got := fmt.Sprint(tableOf(t, text, opts).Entries()); got != "map[0:[1 1 1] 1:[2 0 2]]" {
		t.Errorf("got %s", got)
	}
	opts.Truncated[0].Entry = "3"
	if _, _, err := readAll(strings.NewReader(text), opts); err == nil || !strings.Contains(err.Error(), "starts on line 7") {
		t.Errorf("got %v", err)
	}
}

func TestLongErrors(t *testing.T) {
	for _, c := range []struct {
		more string
		opts Options
		want string
	}{
		{",x,fire,1,0,0", Options{Long: long(true)}, "line 11: day is empty"},
		{"d5,x,fire,many,0,0", Options{Long: long(true)}, `line 11, column "paid"`},
		{"d1,x,fire,1e308,0,0\nd1,x,fire,1e308,0,0", Options{Long: long(true)}, "too large"},
		{"", Options{Long: &Long{Row: "day", Name: "day", Value: "paid"}}, "twice"},
		{"", Options{Long: long(true), By: "line"}, "both name"},
		{"", Options{Long: long(true), Columns: []string{"motor", "fyre"}}, `did you mean "fire"`},
		{"", Options{Long: long(true), Censored: []Censoring{{Column: "motor", Flag: "fire"}}}, "is a flag, but has the value 14"},
		{"", Options{Long: long(true), Truncated: []Truncation{{Column: "paid", Entry: "1"}}}, "several lines in one row"},
		{"d5,x,a,1,0,0\nd5,x,b,1,0,0\nd5,x,c,1,0,0\nd5,x,d,1,0,0\nd5,x,e,1,0,0", Options{Long: long(true), Limits: Limits{Columns: 6}}, "more than 6 names"},
	} {
		if _, _, err := readAll(strings.NewReader(claimLines+c.more), c.opts); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestASparseLongFileIsRefusedBeforeItIsSpread(t *testing.T) {
	text := []byte("day,line,paid\n")
	for i := range 1000 {
		text = fmt.Appendf(text, "%d,%d,1\n", i, i)
	}
	if _, _, err := readAll(strings.NewReader(string(text)), Options{Long: long(true), Limits: Limits{UnpackedMiB: 1}}); err == nil || !strings.Contains(err.Error(), "1000 rows and 1000 columns") {
		t.Errorf("got %v", err)
	}
}

func TestRegisterNumbersAsAMapDoes(t *testing.T) {
	rng, r, numbers := rand.New(rand.NewPCG(1, 2)), &hashNumberer{}, map[string]int32{}
	var want []int32
	for range 20_000 {
		cell := fmt.Sprint("claim ", rng.IntN(9000))
		if _, known := numbers[cell]; !known {
			numbers[cell] = int32(len(numbers))
		}
		want = append(want, numbers[cell])
		must(0, r.add([]byte(cell)))
	}
	if r.finish(); !slices.Equal(r.ids, want) {
		t.Error("the numbers differ")
	}
}

func TestClaimsWithDatesAndKindsDoNotLookLong(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, days := range []int{20, 100, 300, 2000} {
		text := "day,kind,loss,alae\n"
		for range 500 {
			text += fmt.Sprintf("d%d,k%d,%d,%d\n", rng.IntN(days), rng.IntN(3), rng.IntN(1000), rng.IntN(50))
		}
		if notes := must(Read(t.Context(), strings.NewReader(text), Options{})).Notes; len(notes) != 1 {
			t.Errorf("%d days: got %q", days, notes)
		}
	}
}

func FuzzLong(f *testing.F) {
	f.Add([]byte(claimLines + "Total,,,61.3,1,"))
	f.Fuzz(func(t *testing.T, content []byte) {
		positions := &Long{Row: "1", Name: "3", Value: "4", AbsentIsZero: len(content)%2 == 0}
		checkSoundWith(t, content, Options{Long: positions}, Options{Long: positions, By: "2", Censored: []Censoring{{Column: "paid", Flag: "5"}}},
			Options{Long: positions, Truncated: []Truncation{{Column: "paid", Entry: "excess"}}})
	})
}

// BenchmarkLong reads shuffled claims with a line for each of three covers.
func BenchmarkLong(b *testing.B) {
	for _, lines := range []int{1_000_000, 10_000_000} {
		rng := rand.New(rand.NewPCG(1, 1))
		text := []byte("day,line,paid\n")
		for _, i := range rng.Perm(lines) {
			text = fmt.Appendf(text, "CL%08d,%s,%.2f\n", i/3, []string{"building", "contents", "profits"}[i%3], 1000*rng.ExpFloat64())
		}
		content := string(text)
		b.Run(fmt.Sprint(lines), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				must(Read(b.Context(), strings.NewReader(content), Options{Long: long(true)}))
			}
		})
	}
}

func TestLongLinesBelowARowOfUnits(t *testing.T) {
	text := strings.Replace(claimLines, "\n", "\n,,,$,,\n", 1)
	if got := fmt.Sprint(tableOf(t, text, Options{Long: long(true)}).Columns); got != "[[30.3 0 4 2] [14 7 1 3]]" {
		t.Errorf("got %s", got)
	}
}
