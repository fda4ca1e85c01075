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

func TestPlain(t *testing.T) {
	for want, value := range map[string]float64{"1.000": 1, "10.00": 9.9996, "-0.0001235": -0.00012346, "1235000": 1234567} {
		if got := Plain(value, 4); got != want {
			t.Errorf("%v is %s, want %s", value, got, want)
		}
	}
}

func TestUncertainty(t *testing.T) {
	none := math.NaN()
	for _, c := range []struct {
		name      string
		got, want float64
	}{
		{"a given model", Uncertainty(500, 0.5, none, none, false), 5},
		{"no interval", Uncertainty(-500, 0.5, none, none, true), 50},
		{"the nearer end", Uncertainty(500, 0.5, 480, 600, true), 20},
		{"a large numerical error", Uncertainty(500, 7, 480, 600, true), 70},
	} {
		if c.got != c.want {
			t.Errorf("%s: got %v, want %v", c.name, c.got, c.want)
		}
	}
}
