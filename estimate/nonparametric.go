package estimate

import (
	"context"
	"errors"
	"fmt"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/internal/ranks/rotation"
	"github.com/fitcop/fitcop/pseudoobs"
)

// Nonparametric recovers the generator from K_n alone; see FitNonparametric.
const Nonparametric Method = "nonparametric"

// The points from which a nonparametric fit carries a warning.
const (
	fewAtoms     = 10
	manyZeros    = 0.25 // share of rows with W = 0
	manyUnranked = 0.05 // share of a column's pairs whose order is unknown
)

// FitNonparametric returns the Archimedean copula whose Kendall function is K_n
// (Genest, Nešlehová and Ziegel 2011), in any dimension. Its radial law is
// discrete: an atom of K_n with mass m_j at w_j gives an atom with mass m_j at
// the radius that solves
//
//	ψ(r_j) = Σ_(i<j) m_i·(1 − r_j/r_i)^(d−1) = w_j,   1 = r_0 > r_1 > … > 0.
//
// The w_j are counts over n + 1, not n − 1, which keeps this solvable and lowers τ by
// about 2(1 + τ)/n. Beyond 2000 atoms, neighbours are merged at their mean.
//
// Censoring, and ties under pseudoobs.Adjust, are completed at random from the
// sample's seed, and K_n is corrected by what that does to simulated samples of
// the nearest of four parametric families. Distance then refers to the corrected
// K_n. Of opts, only Workers is used.
func FitNonparametric(ctx context.Context, sample *pseudoobs.Sample, rotated copula.Rotation, opts Options) (Result, error) {
	if sample == nil {
		return Result{}, errors.New("there is no sample")
	}
	s, turn, workers := (*ranked.Sample)(sample), rotation.Rotation(rotated), parallel.Workers(opts.Workers)
	observed, err := observedCounts(ctx, s, turn, workers)
	if err != nil {
		return Result{}, err
	}
	counts, guide := observed, ""
	if s.Incomplete() {
		if counts, guide, err = correctedCounts(ctx, s, turn, observed, workers); err != nil {
			return Result{}, err
		}
	}
	empirical := stepsOf(counts)
	fitted := empirical.solvable(s.Len())
	g, err := fitted.generator(s.Dim())
	if err != nil {
		return Result{}, err
	}
	c, err := copula.FromGenerator(string(Nonparametric), g, rotated)
	if err != nil {
		return Result{}, err
	}
	r := Result{Copula: c, Model: c, Method: Nonparametric, Distance: empirical.distance(fitted), Converged: true}
	r.judgeAtoms(empirical)
	if name, share := leastRanked(s); s.Incomplete() && share >= manyUnranked {
		raw, err := stepsOf(observed).solvable(s.Len()).generator(s.Dim())
		if err != nil {
			return Result{}, err
		}
		r.warn("ties or censoring hide the order of about %.0f%% of the pairs of rows in %s; the generator's shape there is "+
			"borrowed from %s, not seen in the data; that moved τ by %+.3f, and a bias of that order may remain",
			100*share, name, guide, c.Tau()-turn.Signed(radius.Tau(raw)))
	}
	return r, nil
}

func (r *Result) judgeAtoms(empirical steps) {
	switch zeros := empirical[0].mass; {
	case len(empirical) < fewAtoms:
		r.warn("K_n has too few atoms (%d) to tell much about the generator; more rows or fewer columns would help, "+
			"unless the dependence is as negative as it can be", len(empirical))
	case zeros >= manyZeros:
		r.warn("%.0f%% of the rows have no row below them, so K_n has too few atoms near 0 to tell much there; "+
			"unless the dependence is negative, more rows or fewer columns would help", 100*zeros)
	}
}

// leastRanked returns the column whose values cover the widest extents, and
// their mean width, which for ties is the share of pairs that are tied.
func leastRanked(s *ranked.Sample) (name string, share float64) {
	n := float64(s.Len())
	for j := range s.Dim() {
		width := 0.0
		for i := range s.Len() {
			lo, hi := s.Column(j).Extent(i)
			width += hi - lo - 1
		}
		if width /= n * (n - 1); width > share {
			name, share = s.Name(j), width
		}
	}
	return name, share
}

func (r *Result) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, r.Name()+": "+fmt.Sprintf(format, args...))
}
