package treefit

import (
	"math"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/model/ability"
)

// families returns the bases, and those of their rotations that are other models and suit
// the sign of the children's dependence.
func (ch *chooser) families(children []*branch) (families []copula.Family) {
	rotations, k := []copula.Rotation{copula.Unrotated, copula.Rotate180}, len(children)
	if k == 2 {
		covariance := 0.0
		for i := range ch.rows() {
			covariance += (math.Exp(children[0].logV[i]) - 0.5) * (math.Exp(children[1].logV[i]) - 0.5)
		}
		if covariance < 0 {
			rotations = []copula.Rotation{copula.Unrotated, copula.Rotate90, copula.Rotate270}
		}
	}
	for _, r := range rotations {
		for _, base := range ch.bases {
			if _, err := base.Ranges(k); err == nil && (r == copula.Unrotated || k > base.SymmetricTo) {
				families = append(families, copula.Family{Base: base, Rotation: r})
			}
		}
	}
	return families
}

// isSimple reports whether a family has at most one parameter, and a generator that does not
// change with the dimension. Those that do are integrals, and cost ten times as much to fit.
func isSimple(f copula.Family, k int) (simple bool, params int) {
	ranges, _ := f.Base.Ranges(k) // a family without a member has none
	if len(ranges) != 1 {
		return len(ranges) == 0, len(ranges)
	}
	g, _ := f.Base.New(middling(f, k), k)
	_, changes := g.(ability.FrailtyTerms)
	return !changes, 1
}

// simplest splits the families into the simple ones and the others. If no simple one has a
// parameter, it counts all as simple.
func simplest(families []copula.Family, k int) (simple, others []copula.Family) {
	flexible := false
	for _, f := range families {
		if ok, params := isSimple(f, k); ok {
			simple, flexible = append(simple, f), flexible || params > 0
		} else {
			others = append(others, f)
		}
	}
	if !flexible {
		return families, nil
	}
	return simple, others
}

// start returns the family's last optimum, or else a member like the best model so far, or nil.
func (c *candidate) start(f copula.Family) []float64 {
	if params := c.starts[f.Name()]; params != nil || c.model == nil {
		return params
	}
	k := len(c.children)
	if simple, params := isSimple(f, k); !simple && params == 1 { // its τ costs more than the climb
		return middling(f, k)
	}
	if alike, err := f.AtTau(c.model.Tau(), k); err == nil {
		return alike.Params()
	}
	return nil
}

// middling returns the value nearest to 1 of a family's only parameter.
func middling(f copula.Family, k int) []float64 {
	ranges, _ := f.Base.Ranges(k) // the caller has counted them
	return []float64{min(max(1, ranges[0].Min), ranges[0].Max)}
}

// familyCharge returns what the choice of the least of some BICs costs, under an even prior
// over the families: −2·log mean exp(−(BIC − least)/2). It is 2·log F if one of F families
// stands out, and 0 if all fit alike, since luck then has nothing to choose from.
func familyCharge(bics []float64, least float64) float64 {
	sum := lists.Sum(bics, func(bic float64) float64 { return math.Exp(min(least-bic, 0) / 2) })
	return 2 * math.Log(float64(len(bics))/sum)
}
