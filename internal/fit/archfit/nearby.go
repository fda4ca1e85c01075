package archfit

import (
	"context"
	"slices"

	"github.com/fitcop/fitcop/generator"
)

// nearbyStep is a step in a coordinate that is well within any estimate's standard
// error, and still far above the error of a generator without a closed form.
const nearbyStep = 1e-3

// Nearby returns, for each estimated parameter, the generator with that parameter
// moved a little. It leaves out those that the family refuses.
func (f *Fit) Nearby(ctx context.Context) []generator.Generator {
	var nearby []generator.Generator
	for i := range f.at {
		at := slices.Clone(f.at)
		at[i] += f.family.Inward(at, i, nearbyStep)
		if g := f.family.newMember(ctx).at(at); g != nil {
			nearby = append(nearby, g)
		}
	}
	return nearby
}
