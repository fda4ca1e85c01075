package selection

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// A Criterion orders fitted models.
type Criterion string

// The criteria, for p parameters and n rows. The likelihood ℓ is taken at the
// fitted parameters, whatever the method.
const (
	BIC Criterion = "bic" // p·log n − 2ℓ
	AIC Criterion = "aic" // 2p − 2ℓ
	// Distance is log D + p·log(log(n)/2). D alone would always prefer a family
	// to one nested in it.
	Distance Criterion = "kendall"
)

func (c Criterion) check() error {
	if c != "" && c != BIC && c != AIC && c != Distance {
		return fmt.Errorf("unknown criterion %q; use bic, aic or kendall", c)
	}
	return nil
}

func (c Criterion) score(m Model, n int) float64 {
	switch {
	case c == Distance:
		penalty := max(0, math.Log(math.Log(float64(n))/2))
		return math.Log(max(m.Distance, math.SmallestNonzeroFloat64)) + float64(len(m.Copula.Params()))*penalty
	case m.Likelihood == nil:
		return math.Inf(1)
	case c == AIC:
		return m.Likelihood.AIC
	}
	return m.Likelihood.BIC
}

func (r *Result) sortBy(c Criterion, n int) {
	r.Criterion = c
	for i := range r.Models {
		r.Models[i].Score = c.score(r.Models[i], n)
	}
	slices.SortStableFunc(r.Models, func(a, b Model) int { return cmp.Compare(a.Score, b.Score) })
}

// rank sorts the models by the criterion asked for. With none, it uses BIC
// unless that would be unfair to a model without a likelihood.
func (r *Result) rank(asked Criterion, n int) {
	r.sortBy(Distance, n)
	if asked == Distance {
		return
	}
	lacking := slices.IndexFunc(r.Models, func(m Model) bool { return m.Likelihood == nil })
	nearestIsImpossible := math.IsInf(BIC.score(r.Models[0], n), 1)
	anyPossible := slices.ContainsFunc(r.Models, func(m Model) bool { return !math.IsInf(BIC.score(m, n), 1) })
	switch {
	case !anyPossible:
		r.Warnings = append(r.Warnings, "ranked by penalised Kendall distance, because no candidate has a usable likelihood (singular models, or too many tied columns in a row)")
	case asked == "" && nearestIsImpossible:
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"ranked by penalised Kendall distance, because the nearest model, %s, has no usable likelihood", r.Models[0].name()))
	case asked == "" && lacking >= 0:
		r.Warnings = append(r.Warnings, fmt.Sprintf(
			"ranked by penalised Kendall distance, because %s has no likelihood; ask for BIC to rank the others by it", r.Models[lacking].name()))
	default:
		r.sortBy(cmp.Or(asked, BIC), n)
	}
}
