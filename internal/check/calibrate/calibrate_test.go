package calibrate

import (
	"math/rand/v2"
	"slices"
	"testing"
)

var shares = []float64{1, 1, 3, 1, 10}

func noise(rows int) (values [5][]float64) {
	rng := rand.New(rand.NewPCG(1, 2))
	for test := range values {
		for range rows {
			values[test] = append(values[test], rng.ExpFloat64())
		}
	}
	return values
}

// The level is exact if each row, taken as the data, gets a p-value of its own.
func TestCombinedPValuesAreUniformOverTheRows(t *testing.T) {
	const rows = 40
	values := noise(rows)
	var got, want []float64
	for row := range rows {
		for _, statistic := range values {
			statistic[0], statistic[row] = statistic[row], statistic[0]
		}
		result, err := Combine(values[:], shares)
		if err != nil {
			t.Fatal(err)
		}
		got, want = append(got, result.Combined.P), append(want, float64(row+1)/rows)
	}
	if slices.Sort(got); !slices.Equal(got, want) {
		t.Errorf("%v", got)
	}
}

func TestAPlainFaultDecidesWhateverItsShare(t *testing.T) {
	for test := range 5 {
		values := noise(20)
		values[test][0] = 100
		if got, err := Combine(values[:], shares); err != nil || got.Combined != (Outcome{0.05, 0.05}) {
			t.Errorf("test %d: %+v, %v", test, got, err)
		}
	}
}
