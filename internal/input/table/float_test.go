package table

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestParsePlainRoundsAsStrconvDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	cells := []string{"9007199254740993", "9007199254740992.5", "4503599627370497.5", "9999999999999999999", "18446744073709551616",
		"18446744073709551616.0001", "-0", "0.00000000000000000000000", "1.", ".5", "1e-400"}
	for range 100_000 {
		value := random.NormFloat64() * math.Pow10(random.IntN(36)-18)
		cells = append(cells, strconv.FormatFloat(value, 'f', random.IntN(30)-1, 64), strconv.FormatFloat(value, 'g', 17, 64))
	}
	for _, cell := range cells {
		got, _, ok := parsePlain([]byte(cell))
		if want := must(strconv.ParseFloat(cell, 64)); !ok || math.Float64bits(got) != math.Float64bits(want) {
			t.Fatalf("%s: got %v, want %v", cell, got, want)
		}
	}
}

func TestWhatIsNotANumber(t *testing.T) {
	for _, cell := range []string{"-", ".", "e5", "1e", "1_000", "0x1p3", "Inf", "1.2.3", "01.02.2024", "2024-01-02", "1,23,4", "--1", "(-1)", "1 2", "<5", "5k", "$"} {
		if isNumber([]byte(cell)) {
			t.Errorf("%q passed for a number", cell)
		}
	}
}
