package aggregate

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/margin"
)

var inf = math.Inf(1)

func readRows(name string) (rows []map[string]string) {
	file := kit.Must(os.Open("testdata/" + name))
	defer file.Close()
	records := kit.Must(csv.NewReader(file).ReadAll())
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, cell := range record {
			row[records[0][i]] = cell
		}
		rows = append(rows, row)
	}
	return rows
}

func parsed(text string) float64 { return kit.Must(strconv.ParseFloat(text, 64)) }

func parsedAll(text string) (values []float64) {
	for _, field := range strings.Fields(text) {
		values = append(values, parsed(field))
	}
	return values
}

func law(family string, params ...float64) *margin.Margin {
	return kit.Must(margin.New(family, params...))
}

// A knownCase is a portfolio of aggregate_cases.csv, with its rows of aggregate_values.csv.
type knownCase struct {
	name      string
	portfolio Portfolio
	request   Request
	rows      []map[string]string
}

func knownCases() (cases []knownCase) {
	values := readRows("aggregate_values.csv")
	for _, row := range readRows("aggregate_cases.csv") {
		d := int(parsed(row["d"]))
		c := knownCase{name: row["case"], request: Request{Allocate: true}}
		c.portfolio.Copula = kit.Model(row["copula"], d, parsedAll(row["theta"])...)
		specs := strings.Split(row["margins"], ";")
		for j := range d {
			family, rest, _ := strings.Cut(specs[j%len(specs)], "(")
			params, _, _ := strings.Cut(rest, ")")
			c.portfolio.Margins = append(c.portfolio.Margins, law(family, parsedAll(params)...))
		}
		for _, v := range values {
			if v["case"] != c.name || strings.HasPrefix(v["measure"], "diversification") {
				continue
			}
			c.rows = append(c.rows, v)
			switch v["measure"] {
			case "var":
				c.request.Levels = append(c.request.Levels, parsed(v["level"]))
			case "layer":
				c.request.Layers = append(c.request.Layers, Layer{parsed(v["attachment"]), parsed(v["limit"])})
			}
		}
		cases = append(cases, c)
	}
	return cases
}

// pick returns the figure that a row gives the value of.
func (c knownCase) pick(f Figures, row map[string]string) Value {
	if row["measure"] == "layer" {
		return f.Layers[slices.Index(c.request.Layers, Layer{parsed(row["attachment"]), parsed(row["limit"])})]
	}
	level := f.Levels[slices.Index(c.request.Levels, parsed(row["level"]))]
	switch {
	case row["measure"] == "var":
		return level.VaR
	case row["measure"] == "tvar":
		return level.TVaR
	case row["component"] == "each":
		return level.Euler[0]
	}
	return level.Euler[int(parsed(row["component"]))-1]
}

func TestQuadratureMatchesTheReference(t *testing.T) {
	const referenceAccuracy = 5e-8 // the largest disagreement of its two methods, rounded up
	for _, c := range knownCases() {
		if c.portfolio.Copula.Dim() != 2 {
			continue
		}
		for _, tolerance := range []float64{1e-3, 1e-5, 1e-7} {
			c.request.Tolerance = tolerance
			f := kit.Must(Quadrature{}.Figures(t.Context(), c.portfolio, c.request))
			for _, row := range c.rows {
				got, want, what := c.pick(f, row), parsed(row["value"]), c.name+" "+row["measure"]+" "+row["level"]
				kit.Near(t, what, got.Value, want, got.Error+referenceAccuracy*want)
				kit.Near(t, "the error of "+what, got.Error, 0, 2*tolerance*want)
			}
		}
	}
}

func TestFreesValdezPremiums(t *testing.T) {
	models := map[string]Portfolio{
		"exact_paper_params": {Copula: kit.Model("gumbel", 2, 1.453), Margins: []*margin.Margin{law("lomax", 1.122, 14036), law("lomax", 2.118, 14219)}},
		"exact_ml_params": {Copula: kit.Model("gumbel", 2, 1.453286781),
			Margins: []*margin.Margin{law("lomax", 1.12198864, 14040.80379), law("lomax", 2.118913053, 14223.65603)}},
		"indep_paper_params": {Copula: kit.Model("independence", 2), Margins: []*margin.Margin{law("lomax", 1.135, 14453), law("lomax", 2.223, 15133)}},
		"indep_ml_params": {Copula: kit.Model("independence", 2),
			Margins: []*margin.Margin{law("lomax", 1.134847261, 14443.02237), law("lomax", 2.223011792, 15133.33322)}},
	}
	for _, row := range readRows("frees_valdez_premiums.csv") {
		for column, p := range models {
			retention := parsed(row["retention"])
			p.Covers, p.ProRata = []*Layer{{retention, parsed(row["limit"]) - retention}, nil}, map[int]int{1: 0}
			f := kit.Must(Quadrature{}.Figures(t.Context(), p, Request{Tolerance: 1e-7}))
			kit.Close(t, column+" "+row["limit"]+" "+row["retention"], f.Mean.Value, parsed(row[column]), 1e-6)
		}
	}
}
