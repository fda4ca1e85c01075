package generator

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fitcop/fitcop/internal/base/lists"
)

type entry struct {
	Family
	standard bool // a default candidate of model selection
}

var catalogue = []entry{
	{independenceFamily, true},
	{claytonFamily, true},
	{gumbelFamily, true},
	{frankFamily, true},
	{joeFamily, true},
	{amhFamily, true},
	{bb1Family, true},
	{bb6Family, true},
	{bb7Family, true},
	{bb8Family, true},
	{lowerBoundFamily, false},
	{nelsen2Family, false},
	{gammaSimplexFamily, true},
	{paretoSimplexFamily, false},
	{reciprocalUniformFamily, false},
}

// All returns every built-in family.
func All() []Family { return lists.Map(catalogue, func(e entry) Family { return e.Family }) }

// Standard returns the families that model selection tries by default.
func Standard() (families []Family) {
	for _, e := range catalogue {
		if e.standard {
			families = append(families, e.Family)
		}
	}
	return families
}

// Lookup returns the built-in family with the given name, in any letter case.
func Lookup(name string) (Family, error) {
	i := slices.IndexFunc(catalogue, func(e entry) bool { return strings.EqualFold(e.Name, name) })
	if i >= 0 {
		return catalogue[i].Family, nil
	}
	names := lists.Map(catalogue, func(e entry) string { return e.Name })
	return Family{}, fmt.Errorf("unknown family %q; the families are %s", name, strings.Join(names, ", "))
}
