package generator

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fitcop/fitcop/internal/base/lists"
)

var catalogue = []Family{
	independenceFamily, claytonFamily, gumbelFamily, frankFamily, joeFamily, amhFamily,
	bb1Family, bb6Family, bb7Family, bb8Family,
	lowerBoundFamily, nelsen2Family, gammaSimplexFamily, paretoSimplexFamily, reciprocalUniformFamily,
}

// onRequest are the families that model selection tries only if it is asked to.
var onRequest = []string{lowerBoundFamily.Name, nelsen2Family.Name, paretoSimplexFamily.Name, reciprocalUniformFamily.Name}

// All returns every built-in family.
func All() []Family { return slices.Clone(catalogue) }

// Standard returns the families that model selection tries by default.
func Standard() []Family {
	return lists.Filter(catalogue, func(f Family) bool { return !slices.Contains(onRequest, f.Name) })
}

// Lookup returns the built-in family with the given name, in any letter case.
func Lookup(name string) (Family, error) {
	if i := slices.IndexFunc(catalogue, func(f Family) bool { return strings.EqualFold(f.Name, name) }); i >= 0 {
		return catalogue[i], nil
	}
	names := lists.Map(catalogue, func(f Family) string { return f.Name })
	return Family{}, fmt.Errorf("unknown family %q; the families are %s", name, strings.Join(names, ", "))
}
