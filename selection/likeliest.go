package selection

import (
	"context"
	"math"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/fit/archfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
)

// A Likeliest is the model that would rank first if likelihoods were maximised.
type Likeliest struct {
	// Copula is its family's member with the highest likelihood, and Score that member's
	// value of the criterion.
	Copula *copula.Copula
	Score  float64
	// BestScore is the value that the ranking's best family has at its own maximum.
	BestScore float64
}

// likeliestLead is by how much the likeliest model must beat the best one's score. Fitting
// a true family by another method seldom costs as much.
const likeliestLead = 4

// likeliest returns nil unless maximising would change the winner by more than likeliestLead.
func (r *Result) likeliest(ctx context.Context, unfitted []copula.Family, n, workers int) *Likeliest {
	if r.Criterion == Distance || math.IsInf(r.Models[0].Score, 0) {
		return nil
	}
	penalty := r.Criterion.score(resample.Quality{Parameters: 1, HasLogLik: true}, n)
	best, first, found := archfit.Likeliest(ctx, r.fits(), unfitted, penalty, likeliestLead, parallel.Workers(workers))
	if !found {
		return nil
	}
	return &Likeliest{best.Copula, best.BIC, first.BIC}
}
