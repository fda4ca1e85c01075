package archfit

import (
	"context"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/ranks/rotation"
)

// Source returns the draws of a generator's copula under the rotation. They are R·S,
// which needs neither ψ nor memory.
func Source(g generator.Generator, r rotation.Rotation) resample.Source {
	return radialSource{radius.NewSampler(g), r}
}

// Source returns the draws of the fitted copula.
func (f *Fit) Source() resample.Source { return Source(f.Copula.Generator(), f.setting.rotation) }

// sourceAmong returns the draws of the family's member in the middle of the estimates.
func (f *Fit) sourceAmong(ctx context.Context, estimates resample.Replicates) resample.Source {
	points := lists.Map(estimates, func(e resample.Estimate) []float64 { return f.family.Coords(e.Params) })
	if g := f.family.newMember(ctx).at(resample.Mean(points)); g != nil {
		return Source(g, f.setting.rotation)
	}
	return f.Source()
}

type radialSource struct {
	sampler  radius.Sampler
	rotation rotation.Rotation
}

func (s radialSource) Draw(columns [][]float64, rng *random.Stream) error {
	s.sampler.Draw(columns, rng)
	for j, logX := range columns {
		if !s.rotation.Flips(j) { // X = ψ⁻¹(U) falls as U rises
			vmath.Affine(logX, logX, -1, 0)
		}
	}
	return nil
}
