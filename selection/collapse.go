package selection

import (
	"context"
	"slices"

	"github.com/fitcop/fitcop/internal/fit/archfit"
)

func (r *Result) fits() []*archfit.Fit {
	fits := make([]*archfit.Fit, len(r.Models))
	for i, m := range r.Models {
		fits[i] = archfit.FitOf(m.Result)
	}
	return fits
}

// markCollapses sets each model's SameAs.
func (r *Result) markCollapses(ctx context.Context) {
	onto := archfit.Collapses(ctx, r.fits())
	for i, j := range onto {
		if j == onto[0] { // noise can put a fit ahead of its simpler self, and the best must stay distinct
			j = 0
		}
		if j != i {
			r.Models[i].SameAs = r.Models[j].Name()
		}
	}
}

// distinct returns the models of all kinds that are not the same as another, best first.
func (r *Result) distinct() []Model {
	return slices.DeleteFunc(r.Ranking(), func(m Model) bool { return m.SameAs != "" })
}
