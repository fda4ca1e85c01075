package chart

import (
	"math"
	"strconv"
	"strings"
	"testing"
)

func TestLogAxisLabels(t *testing.T) {
	for want, logs := range map[string]span{
		"10⁻²⁰⁰⁰ 10⁻¹⁰⁰⁰ 10⁰ 10¹⁰⁰⁰ 10²⁰⁰⁰": {-5500, 5500},
		"10⁻² 10⁻¹ 10⁰ 10¹ 10²":             {math.Log(0.01), math.Log(100)},
		"0.2 0.5 1 2 5 10":                  {math.Log(0.2), math.Log(10)},
		"0.8 0.9 1.0 1.1 1.2":               {math.Log(0.8), math.Log(1.2)},
		"1×10⁹⁰⁰ 2×10⁹⁰⁰ 5×10⁹⁰⁰ 1×10⁹⁰¹":   {logOf(0.8, 900), logOf(12, 900)},
	} {
		var labels []string
		for _, tick := range logAxis("", logs).ticks {
			if !tick.IsMinor() {
				labels = append(labels, tick.Label)
			}
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestLogAxisTicksStandWhereTheirLabelsSay(t *testing.T) {
	for _, lo := range []float64{-5000, -9.3, -0.7, 0, 0.01, 2.2, 11, 5000} {
		for width := 1e-5; width < 2e4; width *= 1.1 {
			labelled := 0
			for _, tick := range logAxis("", span{lo, lo + width}).ticks {
				if tick.IsMinor() {
					continue
				}
				labelled++
				if got := logOfLabel(t, tick.Label); math.Abs(got-tick.Value) > 1e-9 {
					t.Fatalf("label %q stands at %v, want %v", tick.Label, tick.Value, got)
				}
			}
			if labelled < 2 || labelled > 10 {
				t.Fatalf("from %v, width %v: %d labels", lo, width, labelled)
			}
		}
	}
}

func TestShiftedLogTicksStandWhereTheirLabelsSay(t *testing.T) {
	given := Axis{Scale: ShiftedLog, Shift: 0.001}
	at := given.positions([]float64{0, 0.001, 0.01, 0.1, 1})
	var labels []string
	for _, tick := range given.covering(spanOf(at)).ticks {
		if tick.IsMinor() {
			continue
		}
		if want := at[len(labels)]; math.Abs(tick.Value-want) > 1e-12 {
			t.Errorf("label %q stands at %v, want %v", tick.Label, tick.Value, want)
		}
		labels = append(labels, tick.Label)
	}
	if got, want := strings.Join(labels, " "), "0 0.001 0.01 0.1 1"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func logOfLabel(t *testing.T, label string) float64 {
	t.Helper()
	mantissa, exponent := label, "0"
	if i := strings.IndexAny(label, string(superscripts)); i >= 0 {
		mantissa, _, _ = strings.Cut(strings.TrimSuffix(label[:i], "10")+"1", "×")
		exponent = strings.Map(func(r rune) rune {
			base, _, _ := script(r)
			return base
		}, strings.Replace(label[i:], "⁻", "-", 1))
	}
	m, err := strconv.ParseFloat(mantissa, 64)
	if err != nil {
		t.Fatal(err)
	}
	e, err := strconv.Atoi(exponent)
	if err != nil {
		t.Fatal(err)
	}
	return math.Log(m) + float64(e)*math.Ln10
}
