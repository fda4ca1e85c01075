package verdict

import (
	"cmp"
	"slices"
)

// Order merges the Archimedean models, of which there is at least one, with the others,
// best first. A model that is not distinct may lead by noise, and is kept behind the first.
func Order[Model any](archimedean, others []Model, score func(Model) (value float64, distinct bool)) []Model {
	place := func(m Model) float64 {
		value, distinct := score(m)
		if distinct {
			return value
		}
		first, _ := score(archimedean[0])
		return max(value, first)
	}
	all := slices.Concat(archimedean, others)
	slices.SortStableFunc(all, func(a, b Model) int { return cmp.Compare(place(a), place(b)) })
	return all
}
