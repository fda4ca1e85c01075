package selection

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/fit/resample"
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

func (c Criterion) score(q resample.Quality, n int) float64 {
	switch {
	case c == Distance:
		penalty := max(0, math.Log(math.Log(float64(n))/2))
		return math.Log(max(q.Distance, math.SmallestNonzeroFloat64)) + float64(q.Parameters)*penalty
	case !q.HasLogLik:
		return math.Inf(1)
	case c == AIC:
		return q.AIC()
	}
	return q.BIC(n)
}

// An entry is a fit of any kind of model, in a ranking.
type entry struct {
	resample.Quality
	index int // among the fits
	score float64
}

// A ranking has the best entry first.
type ranking struct {
	criterion Criterion
	entries   []entry
	warning   message.Message
}

func (r *ranking) sortBy(c Criterion, n int) {
	r.criterion = c
	for i := range r.entries {
		r.entries[i].score = c.score(r.entries[i].Quality, n)
	}
	byScore := func(a, b entry) int { return cmp.Or(cmp.Compare(a.score, b.score), cmp.Compare(a.index, b.index)) }
	slices.SortFunc(r.entries, byScore)
	for i := 1; i < len(r.entries); i++ {
		if before := r.entries[i-1].score; r.entries[i].score-before < sameScore {
			r.entries[i].score = before
		}
	}
	slices.SortFunc(r.entries, byScore)
}

// sameScore is the gap below which two scores count as one. Families that end in the same model, as BB1 and BB7 do in Clayton,
// differ only by rounding. They keep the order of the candidates, so that every processor gives the same ranking.
const sameScore = 1e-6

// rank sorts fits of a sample with n rows by the criterion asked for. With none, it
// uses BIC unless that would be unfair to a model without a likelihood.
func rank(fits []resample.Fit, asked Criterion, n int) ranking {
	var r ranking
	for i, fit := range fits {
		r.entries = append(r.entries, entry{Quality: fit.Quality(), index: i})
	}
	r.sortBy(Distance, n)
	if asked == Distance {
		return r
	}
	byDistance := func(format string, args ...any) {
		r.warning = message.New("ranked by penalised Kendall distance, because "+format, args...)
	}
	bic := func(e entry) float64 { return BIC.score(e.Quality, n) }
	nearest := r.entries[0]
	likeliest := slices.MinFunc(r.entries, func(a, b entry) int { return cmp.Compare(bic(a), bic(b)) })
	// Clayton has no density at the very end of its range, which is no reason to give up on all.
	lacking := slices.IndexFunc(r.entries, func(e entry) bool { return !e.HasLogLik && !e.Degenerate })
	switch {
	case math.IsInf(bic(likeliest), 1):
		byDistance("no candidate has a usable likelihood (singular models, or too many tied columns in a row)")
	case asked == "" && lacking >= 0:
		byDistance("%s has no likelihood; %v ranks the others by BIC", r.entries[lacking].Name, message.Criterion.Is("bic"))
	case asked == "" && math.IsInf(bic(nearest), 1) && likeliest.score-nearest.score > clearLead:
		byDistance("%s is by far the nearest, but has no usable likelihood", nearest.Name)
	default:
		// Ranks are noisy, so a true model with a hole in its support may rule out a row.
		if nearest.HasLogLik && math.IsInf(nearest.LogLik, -1) {
			r.warning = message.New("%s has the least Kendall distance, but rules out some rows, so it ranks last by likelihood", nearest.Name)
		}
		r.sortBy(cmp.Or(asked, BIC), n)
	}
	return r
}

// clearLead is a lead in penalised distance, a factor of 4, that chance seldom gives.
const clearLead = 2 * math.Ln2
