package digits

import (
	"math"
	"testing"
)

func TestFormat(t *testing.T) {
	for want, c := range map[string][2]float64{
		"1,235,000": {1234567, 23000}, "1,234,567": {1234567, 0}, "-123,457": {-123456.789, 12}, "1,200,000": {1234567, math.Inf(1)},
		"0.01235": {0.0123456, 3e-4}, "100": {99.97, 30}, "12.34568": {12.345678912, 1e-12}, "0": {0, 1}, "infinite": {math.Inf(1), 0},
		"1.2e-07": {1.234e-7, 1e-6}, "3.0": {3, 50},
	} {
		if got := Format(c[0], c[1]); got != want {
			t.Errorf("%v ± %v is %s, want %s", c[0], c[1], got, want)
		}
	}
	if got := Exact(2500000.5) + " " + Percent(0.995) + " " + Percent(0.57); got != "2,500,000.5 99.5% 57%" {
		t.Error(got)
	}
}
