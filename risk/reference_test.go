package risk_test

import (
	"encoding/csv"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
	"github.com/fitcop/fitcop/risk"
)

func referenceRows(name string) [][]string {
	text := kit.Must(os.ReadFile("../internal/sum/aggregate/testdata/" + name))
	return kit.Must(csv.NewReader(strings.NewReader(string(text))).ReadAll())[1:]
}

func numbers(text string) (values []float64) {
	for _, field := range strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || r == ')' }) {
		if field != "each" {
			values = append(values, kit.Must(strconv.ParseFloat(field, 64)))
		}
	}
	return values
}

// figureOf computes what a row of aggregate_values.csv gives the value of.
func figureOf(t *testing.T, m *joint.Model, row []string) float64 {
	if row[1] == "layer" {
		layer := risk.Layer{Attachment: numbers(row[3])[0], Limit: numbers(row[4])[0]}
		return kit.Must(risk.Compute(t.Context(), m, risk.Options{Levels: []float64{}, Layers: []risk.Layer{layer}})).Layers[0].Price.Value
	}
	level := kit.Must(risk.Compute(t.Context(), m, risk.Options{Levels: numbers(row[2])})).Levels[0]
	line := int(append(numbers(row[5]), 1)[0]) - 1
	return map[string]float64{
		"var": level.VaR.Value, "tvar": level.TVaR.Value, "euler_tvar": level.Euler[line].Value,
		"diversification_var": *level.DiversificationVaR, "diversification_tvar": *level.DiversificationTVaR,
	}[row[1]]
}

func TestEveryReferenceFigure(t *testing.T) {
	values := referenceRows("aggregate_values.csv")
	for _, c := range referenceRows("aggregate_cases.csv") {
		d := int(numbers(c[3])[0])
		var margins []*margin.Margin
		for spec := range strings.SplitSeq(c[4], ";") {
			family, params, _ := strings.Cut(spec, "(")
			margins = append(margins, law(family, numbers(params)...))
		}
		m := kit.Must(joint.New(kit.Model(c[1], d, numbers(c[2])...), slices.Repeat(margins, d/len(margins))))
		for _, row := range values {
			if row[0] == c[0] {
				kit.Close(t, strings.Join(row[:6], " "), figureOf(t, m, row), numbers(row[6])[0], 1e-6)
			}
		}
	}
}
