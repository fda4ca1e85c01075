package ellipticalfit

import (
	"context"
	"fmt"
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/check/calibrate"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/model/student"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// shares are the checks' parts of the level. Unequal tails are the commonest fault of losses.
var shares = [checks]float64{radial: 0.25, symmetry: 0.4, independence: 0.2, direction: 0.15}

// pairsShare is that of the check "pairs", beside 1 for the others together.
const pairsShare = 0.5

// Test tests the model by one parametric bootstrap, in which the data is refitted and
// completed exactly as a replicate is. The checks are:
//
//   - radial: the Mahalanobis radius has the model's law;
//   - symmetry: the upper tails mirror the lower ones;
//   - independence: the radius says nothing of the direction;
//   - direction: the direction is uniform on the ellipsoid;
//   - pairs, of a given model only: each pair of columns has the model's τ.
func (f *Fit) Test(ctx context.Context, opts resample.Options) (modelfit.Tests, error) {
	bootstrap, err := resample.NewBootstrap(ctx, f.sample, f, opts)
	if err != nil {
		return modelfit.Tests{}, err
	}
	groups, count := momentGroups(f.model.Dim())
	var pairs [][2]int
	if f.status.Method == modelfit.Fixed {
		pairs = lists.Pairs(f.model.Dim())
	}
	moments := scratch.Grid[float64](bootstrap.Blocks()+opts.Replicates, count+len(pairs))
	record := func(first int) resample.Visitor {
		return func(_, i int, r resample.Refitter, _ resample.Estimate) {
			s, row := r.(*refitter).solver, moments[first+i]
			s.moments(row, completionsFor(f.hidden))
			s.pairResiduals(row[count:], pairs)
		}
	}
	if err := bootstrap.Observed(ctx, record(0)); err != nil {
		return modelfit.Tests{}, err
	}
	replicates, err := bootstrap.Run(ctx, record(bootstrap.Blocks()))
	if err != nil {
		return modelfit.Tests{}, err
	}
	moments, replicates = bootstrap.Pool(moments), bootstrap.Rescaled(replicates)
	if slices.ContainsFunc(moments, func(row []float64) bool { return !numeric.Finite(row...) }) {
		return modelfit.Tests{}, fmt.Errorf("the test of %v leaves the range of floating-point numbers", f.model)
	}

	names, parts, worst := checkNames[:], shares[:], [2]int{}
	values := lists.Map(groups[:], func(group []calibrate.Group) []float64 { return calibrate.SumOfSquares(moments, group) })
	if f.status.Method == modelfit.Fixed {
		residuals := calibrate.Group{Start: count, Weights: slices.Repeat([]float64{1}, len(pairs))}
		replicates, worst = nil, pairs[largestResidual(moments, residuals)]
		values = append(values, calibrate.SumOfSquares(moments, []calibrate.Group{residuals}))
		names, parts = append(names, "pairs"), append(parts, pairsShare)
	}
	result, err := calibrate.Combine(values, parts)
	tests := modelfit.NewTests(names, result)
	tests.Replicates, tests.WorstPair = replicates, worst
	return tests, err
}

// pairResiduals sets dst to the completed sample's τ less the model's, for each of the pairs.
func (s *solver) pairResiduals(dst []float64, pairs [][2]int) {
	if len(pairs) == 0 {
		return
	}
	seen := s.taus.correlations(&s.rows)
	for k, p := range pairs {
		dst[k] = student.Tau(seen[p[0]][p[1]]) - student.Tau(s.r[p[0]][p[1]])
	}
}

// largestResidual returns the moment of the group in which row 0 lies furthest from the others.
func largestResidual(moments [][]float64, g calibrate.Group) int {
	squares, values := make([]float64, len(g.Weights)), make([]float64, len(moments))
	for k := range squares {
		if calibrate.Centred(values, moments, g.Start+k); values[0] != 0 {
			squares[k] = values[0] * values[0] / vmath.Dot(values, values)
		}
	}
	return slices.Index(squares, slices.Max(squares))
}
