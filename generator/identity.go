package generator

import (
	"slices"

	"github.com/fitcop/fitcop/internal/model/ability"
)

// maxParams is the most parameters that a built-in family has.
const maxParams = 2

// An identity is the catalogue family and the parameters that a generator was
// made from. A Family's own name and parameters cannot tell that, since anyone
// may wrap a built-in Build.
type identity struct {
	family string
	count  int
	params [maxParams]float64
}

func (id *identity) record(family string, params []float64) {
	id.family, id.count = family, copy(id.params[:], params)
}

func (id *identity) Identity() ability.Identity {
	return ability.Identity{Family: id.family, Params: slices.Clone(id.params[:id.count])}
}
