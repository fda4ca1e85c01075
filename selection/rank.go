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
	byDistance := func(format string, args ...any) {
		r.Warnings = append(r.Warnings, "ranked by penalised Kendall distance, because "+fmt.Sprintf(format, args...))
	}
	nearest := r.Models[0]
	likeliest := slices.MinFunc(r.Models, func(a, b Model) int { return cmp.Compare(BIC.score(a, n), BIC.score(b, n)) })
	lacking := slices.IndexFunc(r.Models, func(m Model) bool {
		// Clayton has no density at the very end of its range, which is no reason to give up on all.
		return m.Likelihood == nil && (!m.OnBoundary || m.Copula.HasDensity())
	})
	// Ranks are noisy, so a true model with a bounded support may rule out a row.
	rulesOut := nearest.Likelihood != nil && math.IsInf(nearest.Likelihood.LogLik, -1)
	switch {
	case math.IsInf(BIC.score(likeliest, n), 1):
		byDistance("no candidate has a usable likelihood (singular models, or too many tied columns in a row)")
	case asked == "" && lacking >= 0:
		byDistance("%s has no likelihood; --criterion bic ranks the others by BIC", r.Models[lacking].name())
	case asked == "" && math.IsInf(BIC.score(nearest, n), 1) && likeliest.Score-nearest.Score > clearLead:
		byDistance("%s is by far the nearest, but has no usable likelihood", nearest.name())
	default:
		if rulesOut {
			r.Warnings = append(r.Warnings, nearest.name()+" has the least Kendall distance, but rules out some rows, so it ranks last by likelihood")
		}
		r.sortBy(cmp.Or(asked, BIC), n)
	}
}

// clearLead is a lead in penalised distance, a factor of 4, that chance seldom gives.
const clearLead = 2 * math.Ln2
