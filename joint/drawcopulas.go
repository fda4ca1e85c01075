package joint

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/sobol"
	"github.com/fitcop/fitcop/internal/num/special"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/pseudoobs"
)

const independence = "independence"

// A faintTau is what a sample says of dependence that is too faint to show: the mean τ of its
// pairs of columns, and the standard error that it has under independence.
type faintTau struct {
	tau, se float64
	dim     int
}

func newFaintTau(s *ranked.Sample, workers int) faintTau {
	n, d := float64(s.Len()), s.Dim()
	f, pairs := faintTau{dim: d}, float64(d*(d-1)/2)
	for a, row := range s.Pairs(workers) {
		for _, counts := range row[a+1:] {
			if tau := counts.TauB(); numeric.Finite(tau) {
				f.tau += tau / pairs
			}
		}
	}
	f.se = math.Sqrt(2 * (2*n + 5) / (9 * n * (n - 1)) / pairs)
	return f
}

// at returns the quantile p of τ, under a flat prior on the values from 0 to 1.
func (f faintTau) at(p float64) float64 {
	_, above := special.NormalTails(-f.tau / f.se)
	_, beyond := special.NormalTails((1 - f.tau) / f.se)
	rest := above - p*(above-beyond)
	if rest == 0 { // τ is far below 0
		return 0
	}
	return max(f.tau+f.se*special.NormalQuantile(1-rest, rest), 0)
}

// gumbel returns the Gumbel copula at the quantile p of τ. That family is the usual one for
// losses that are large together, which is the dependence that costs capital.
func (f faintTau) gumbel(p float64) (*copula.Copula, error) {
	family, err := copula.LookupFamily("gumbel")
	if err != nil {
		return nil, err
	}
	return family.New([]float64{1 / (1 - f.at(p))}, f.dim)
}

// materialTau is a dependence that adds about a tenth to the TVaR of two lines of claims.
const materialTau = 0.1

// doubtIndependence replaces independence that only won for want of data.
func (r *Result) doubtIndependence(ctx context.Context, sample *ranked.Sample, opts Options) error {
	if r.Ranking == nil || len(r.Ranking.Models) == 1 || r.Dependence.Name() != independence {
		return nil
	}
	faint := newFaintTau(sample, opts.Workers)
	if faint.at(0.975) < materialTau {
		return nil
	}
	c, err := faint.gumbel(0.5)
	if err != nil {
		return err
	}
	r.warn("independence is best by BIC, but %d rows cannot rule out a τ of %.2f; so that they earn no credit for diversification, "+
		"the copula is gumbel with the middle of what they allow, τ = %.2f", sample.Len(), faint.at(0.975), faint.at(0.5))
	said := r.Warnings // the ranking has warned of the data
	r.Alternatives, opts.Copula = append(r.Alternatives, r.Dependence.Model), c
	err = r.chooseCopula(ctx, (*pseudoobs.Sample)(sample), opts)
	r.Warnings = said
	return err
}

// weighedCopulas returns the distinct fits that are not rejected, or all if the chosen one is.
// They have a likelihood, unless there is only one.
func (r *Result) weighedCopulas() (fits []estimate.Result) {
	if r.Ranking != nil && r.Dependence.Likelihood != nil {
		for _, m := range r.Ranking.Ranking() {
			if l := m.Likelihood; l != nil && numeric.Finite(l.BIC) && m.SameAs == "" && !m.Rough && (!m.Rejected() || r.copulaRejected()) {
				if m.Model == r.Dependence.Model {
					m.Result = r.Dependence // which has its bootstrap
				}
				fits = append(fits, m.Result)
			}
		}
	}
	if len(fits) == 0 {
		return []estimate.Result{r.Dependence}
	}
	return fits
}

// allot shares the draws of the copula among models, by their BIC.
func allot(bic []float64) []int {
	counts, weights := make([]int, len(bic)), bicWeights(bic)
	for k := range copulaDraws {
		counts[pickByWeight(weights, (float64(k)+0.5)/copulaDraws)]++
	}
	return counts
}

// drawCopulas gives each family its share of the draws, and makes the others that have a share the
// Alternatives. It returns nil if the copula is certain.
func (r *Result) drawCopulas(ctx context.Context, sample *ranked.Sample, opts Options) (drawn []copula.Model, err error) {
	fits := r.weighedCopulas()
	bic := make([]float64, len(fits))
	for k := 0; k < len(fits) && len(fits) > 1; k++ {
		bic[k] = fits[k].Likelihood.BIC
	}
	counts := allot(bic)
	for k, fit := range fits {
		if counts[k] == 0 {
			continue
		}
		if fit.Model != r.Dependence.Model && !slices.Contains(r.Alternatives, fit.Model) {
			r.Alternatives = append(r.Alternatives, fit.Model)
		}
		member, err := members(ctx, sample, fit, counts[k], len(fits) > 1, opts)
		if err != nil {
			return nil, err
		}
		for i := range counts[k] {
			c, err := member((float64(i) + 0.5) / float64(counts[k]))
			if err != nil {
				return nil, fmt.Errorf("drawing a %s copula: %w", fit.Name(), err)
			}
			drawn = append(drawn, c)
		}
	}
	if !slices.ContainsFunc(drawn, func(c copula.Model) bool { return c != r.Model.copula }) {
		return nil, nil
	}
	return drawn, nil
}

// A family that was not tested gets a bootstrap of its own, with so many replicates for each of its draws, and some more.
const replicatesPerDraw, moreReplicates = 4, 15

// members returns the function from a probability to the family's member at that quantile of τ.
func members(ctx context.Context, sample *ranked.Sample, fit estimate.Result, count int, rivalled bool, opts Options) (func(p float64) (copula.Model, error), error) {
	if fit.Name() == independence && rivalled { // it stands for any dependence that is too faint to show
		faint := newFaintTau(sample, opts.Workers)
		return func(p float64) (copula.Model, error) { return faint.gumbel(p) }, nil
	}
	u, estimated := (*resample.Uncertainty)(fit.Uncertainty), fit.Method != estimate.Fixed && fit.Method != estimate.Nonparametric && len(kinds.Params(fit.Model)) > 0
	if u == nil && estimated && opts.Replicates > 0 {
		var err error
		u, _, err = modelfit.Bootstrap(ctx, modelfit.FitOf(fit), resample.Options{Replicates: replicatesPerDraw*count + moreReplicates, Workers: opts.Workers})
		if err != nil {
			return nil, err
		}
	}
	if u == nil || !estimated {
		return func(float64) (copula.Model, error) { return fit.Model, nil }, nil
	}
	replicates := slices.Clone(resample.ReplicatesOf(u))
	slices.SortStableFunc(replicates, func(a, b resample.Estimate) int { return cmp.Compare(a.Tau, b.Tau) })
	return func(p float64) (copula.Model, error) {
		// One that was rescaled from a smaller sample may be no copula. The next then serves.
		for _, replicate := range replicates[int(p*float64(len(replicates))):] {
			if c, err := kinds.WithParams(fit.Model, replicate.Params); err == nil {
				return c, nil
			}
		}
		return fit.Model, nil
	}, nil
}

// drawJointly draws the copulas of a joint likelihood: the fitted one's from its information,
// and the other candidates as they are.
func (r *Result) drawJointly(candidates []candidate) (drawn []copula.Model, err error) {
	bic, points := []float64{0}, &sampler{points: sobol.New(r.Free(), 0, 0)}
	for _, c := range candidates[min(1, len(candidates)):] {
		bic = append(bic, c.bic-candidates[0].bic)
	}
	for k, count := range allot(bic) {
		if k > 0 && count > 0 {
			r.Alternatives = append(r.Alternatives, candidates[k].copula)
			drawn = append(drawn, slices.Repeat([]copula.Model{candidates[k].copula}, count)...)
		}
	}
	for k := 0; len(drawn) < copulaDraws; k++ {
		c, err := r.covariance.copulaAt(r.covariance.moved(points.normals(k, r.Free())))
		if err != nil {
			return nil, err
		}
		drawn = append(drawn, c)
	}
	return drawn, nil
}
