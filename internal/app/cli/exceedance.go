package cli

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/fitcop/fitcop/internal/output/report"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
)

const exceedance = "exceedance"

// evalExceedance prints P(A > a | B > b).
func (a *app) evalExceedance(m namedModel, f *evalFlags) error {
	model := m.joint
	if model == nil {
		// Any continuous margins serve a plain copula, once its u are turned into their amounts.
		standard, err := margin.New("exponential", 1)
		if err != nil {
			return err
		}
		if model, err = joint.New(m.copula, slices.Repeat([]*margin.Margin{standard}, m.copula.Dim())); err != nil {
			return err
		}
	}
	parse := func(text string) (float64, error) {
		x, err := strconv.ParseFloat(text, 64)
		switch {
		case err != nil || math.IsNaN(x):
			return 0, usagef("%v and %v take COLUMN=NUMBER; %q is not a number", option("above"), option("given"), text)
		case m.joint != nil:
			return x, nil
		case x < 0 || x > 1:
			return 0, usagef("a model without margins takes values from 0 to 1, not %v", x)
		}
		return -math.Log1p(-x), nil
	}
	above, given := map[int]float64{}, map[int]float64{}
	if err := cmp.Or(bySetting(above, "above", "COLUMN=A", f.above, m.finder(), parse), bySetting(given, "given", "COLUMN=B", f.given, m.finder(), parse)); err != nil {
		return err
	}
	chance, err := model.Exceedance(above, given)
	if err != nil {
		return err
	}
	return a.print(report.Evaluation{Function: exceedance, Values: []float64{chance}, Width: 1})
}
