package selection

import (
	"context"
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/fit/archfit"
)

func (r *Result) fits() []*archfit.Fit {
	return lists.Map(r.Models, func(m Model) *archfit.Fit { return archfit.FitOf(m.Result) })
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
