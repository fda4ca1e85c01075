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

// upsetMargin is by how much the likeliest model must beat the best one's score. Fitting
// a true family by another method seldom costs as much.
const upsetMargin = 4

// likeliest returns nil unless maximising would change the winner by more than upsetMargin.
func (r *Result) likeliest(ctx context.Context, unfitted []copula.Family, n, workers int) *Likeliest {
	if r.Criterion == Distance || math.IsInf(r.Models[0].Score, 0) {
		return nil
	}
	score := func(parameters int, logLik float64) float64 {
		return r.Criterion.score(resample.Quality{Parameters: parameters, LogLik: logLik, HasLogLik: true}, n)
	}
	// A criterion counts ℓ twice.
	contest := archfit.Contest{Fits: r.fits(), Unfitted: unfitted, Penalty: score(1, 0) / 2, Margin: upsetMargin / 2, Workers: parallel.Workers(workers)}
	rival, best, found := contest.Upset(ctx)
	if !found {
		return nil
	}
	return &Likeliest{rival.Copula, score(len(rival.Copula.Params()), rival.LogLik), score(len(best.Copula.Params()), best.LogLik)}
}
