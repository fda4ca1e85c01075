package table

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// generated returns a file of 200 rows.
func generated(header string, row func(rng *rand.Rand) []float64) string {
	rng, text := rand.New(rand.NewPCG(1, 2)), header+"\n"
	for range 200 {
		text += strings.ReplaceAll(strings.Trim(fmt.Sprint(row(rng)), "[]"), " ", ",") + "\n"
	}
	return text
}

func bit(set bool) float64 {
	if set {
		return 1
	}
	return 0
}

func tableOf(t *testing.T, text string, opts Options) *Table {
	return must(must(Read(t.Context(), strings.NewReader(text), opts)).Table(nil, nil))
}

// expectWarnings wants one warning for each phrase, in order.
func expectWarnings(t *testing.T, table *Table, phrases ...string) {
	t.Helper()
	if len(table.Warnings) != len(phrases) {
		t.Fatalf("got %q, want %q", table.Warnings, phrases)
	}
	for k, phrase := range phrases {
		if !strings.Contains(table.Warnings[k].Error(), phrase) {
			t.Errorf("got %q, want %q", table.Warnings[k].Error(), phrase)
		}
	}
}

func TestTheDataOutranksAFlagsName(t *testing.T) {
	lives := generated("x,y,status,g", func(rng *rand.Rand) []float64 {
		x, y, end := rng.Float64(), rng.Float64(), rng.Float64()
		return []float64{min(x, end), min(y, end), bit(x > end), bit(y > end)}
	})
	declare := func(x, y bool) *Table {
		return tableOf(t, lives, Options{Censored: []Censoring{{"x", "status", x}, {"y", "g", y}}})
	}
	expectWarnings(t, declare(false, false))
	expectWarnings(t, declare(true, true), `the option Censored {"x": "status"}`, `the option Censored {"y": "g"}`)
	expectWarnings(t, declare(false, true), `the option Censored {"y": "g"}`)
}

func TestDeathMayCensorARelapse(t *testing.T) {
	patients := generated("x,y,f,g", func(rng *rand.Rand) []float64 {
		relapse, death, end := rng.Float64(), rng.Float64(), rng.Float64()
		return []float64{min(relapse, death, end), min(death, end), bit(relapse > min(death, end)), bit(death > end)}
	})
	expectWarnings(t, tableOf(t, patients, Options{Censored: []Censoring{{"x", "f", false}, {"y", "g", false}}}))
}

func TestTwoValuedColumns(t *testing.T) {
	file := func(name string, third func(y float64, rng *rand.Rand) float64) string {
		return generated("x,y,"+name, func(rng *rand.Rand) []float64 {
			y := rng.Float64()
			return []float64{rng.Float64(), min(y, 0.8), third(y, rng)}
		})
	}
	coin := func(_ float64, rng *rand.Rand) float64 { return float64(rng.IntN(2)) }
	for _, c := range []struct{ text, names, warning string }{
		{file("z", func(y float64, _ *rand.Rand) float64 { return bit(y > 0.8) }), "x y", `the option Censored {"y": "z"}`},
		{file("z", func(y float64, _ *rand.Rand) float64 { return bit(y < 0.8) }), "x y", `the option Event {"y": "z"}`},
		{file("z", func(y float64, _ *rand.Rand) float64 { return 1 + bit(y > 0.8) }), "x y", "recode it"},
		{file("x_died", coin), "x y", `the option Event {"x": "x_died"}`},
		{strings.NewReplacer(",0\n", ",no\n", ",1\n", ",yes\n").Replace(file("y_capped", coin)), "x y", `the option Censored {"y": "y_capped"}`},
		{file("sex", coin), "x y sex", "only two values in sex"},
	} {
		table := tableOf(t, c.text, Options{})
		if got := strings.Join(table.Names, " "); got != c.names {
			t.Errorf("%s: using %s", c.warning, got)
		}
		expectWarnings(t, table, c.warning)
	}
}

func TestSentinels(t *testing.T) {
	amount := func(rng *rand.Rand) float64 { return math.Ceil(3000 * math.Exp(rng.NormFloat64())) }
	for _, c := range []struct {
		usual func(*rand.Rand) float64
		value float64
		warns bool
	}{
		{amount, -99, true}, {amount, -1, true}, {amount, 9999, true}, {amount, 999999, true},
		{(*rand.Rand).NormFloat64, -999.9, true}, {(*rand.Rand).NormFloat64, 99, true},
		{amount, 0, false}, {amount, 10000, false}, {amount, 1e6, false}, {(*rand.Rand).NormFloat64, -1, false},
		{func(rng *rand.Rand) float64 { return float64(rng.IntN(100)) }, 99, false},
	} {
		table := tableOf(t, generated("x,y", func(rng *rand.Rand) []float64 {
			if rng.IntN(10) == 0 {
				return []float64{rng.Float64(), c.value}
			}
			return []float64{rng.Float64(), c.usual(rng)}
		}), Options{})
		if c.warns {
			expectWarnings(t, table, fmt.Sprintf(`the option NA "%v"`, c.value))
		} else {
			expectWarnings(t, table)
		}
	}
}

func TestKeepingEmptyCells(t *testing.T) {
	const text = "a,b,c,f\n1,5,2,1\n,4,9,\n2,7,4,\n,1,3,1\n3,,,0\n4,2,,\n5,3,8,0\n6,9,5,0\n"
	opts := Options{KeepMissing: true, Censored: []Censoring{{Column: "a", Flag: "f"}}}
	table := tableOf(t, text, opts)
	got := fmt.Sprint(table.Columns[0], table.Flags, table.Dropped, table.DroppedBy, table.EmptyKept)
	if want := "[1 NaN NaN NaN 5 6] [[true false false false false false]] 2 [2 1 2] 3"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	expectWarnings(t, table, "dropped 2 of 8 rows for having fewer than 2 values", "took 1 value of a as empty", "kept 3 empty cells", "only 6 rows")
	opts.KeepMissing = false
	expectWarnings(t, tableOf(t, text, opts), `the option Missing "keep" would use 3 of them`, "only 3 rows")
}

func TestAdviceSeesPastEmptyCells(t *testing.T) {
	text := generated("a,b,total,twice", func(rng *rand.Rand) []float64 {
		a, b := rng.Float64(), rng.Float64()
		row := []float64{a, b, a + b, 2 * b}
		row[rng.IntN(4)] += []float64{0, math.NaN()}[rng.IntN(2)]
		return row
	})
	expectWarnings(t, tableOf(t, text, Options{KeepMissing: true}), "empty cells", "total is the sum of a, b", "b and twice have the same ranks")
}
