// Package acceptance tests the public packages together, against values that
// come from high precision, closed forms or other tools.
package acceptance

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/kendall"
)

func floats(text string) []float64 {
	var values []float64
	for field := range strings.FieldsSeq(text) {
		values = append(values, kit.Must(strconv.ParseFloat(field, 64)))
	}
	return values
}

func TestReferenceValues(t *testing.T) {
	for file, least := range map[string]int{"values.csv": 1670, "more_values.csv": 800} {
		t.Run(file, func(t *testing.T) { checkValues(t, "testdata/"+file, least) })
	}
}

func checkValues(t *testing.T, path string, least int) {
	rows := kit.Must(csv.NewReader(strings.NewReader(string(kit.Must(os.ReadFile(path))))).ReadAll())[1:]
	if len(rows) < least {
		t.Errorf("there are only %d rows", len(rows))
	}
	for line, row := range rows {
		function, at, want := row[0], floats(row[4]), floats(row[5])[0]
		c := kit.Model(row[1], kit.Must(strconv.Atoi(row[3])), floats(row[2])...)
		what := fmt.Sprintf("line %d: %s of %s(%s), d = %s", line+2, function, row[1], row[2], row[3])
		switch function {
		case "kendall":
			kit.Near(t, what, kit.Must(kendall.Of(c.Generator()).At(at[0])), want, max(1e-9*want, 1e-300))
		case "cdf":
			kit.Near(t, what, kit.Must(c.CDF(kit.Point(at...)))[0], want, max(1e-9*want, 1e-300))
		case "logpdf":
			tolerance := 1e-9 * max(1, math.Abs(want))
			if math.IsInf(want, 0) {
				tolerance = 0
			}
			kit.Near(t, what, kit.Must(c.LogDensity(kit.Point(at...)))[0], want, tolerance)
		case "tau":
			kit.Near(t, what, c.Tau(), want, 1e-8)
		default:
			t.Fatalf("%s: unknown function", what)
		}
	}
}
