// Package kinds holds the table of the kinds of copula. Other packages ask it, or ask a
// model for an ability, and do not tell the kinds apart.
package kinds

import (
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// table has the default candidates in the order in which they are tried.
var table = []Kind{archimedeanKind, treeKind, ellipticalKind(elliptical.Gaussian), ellipticalKind(elliptical.T)}

// A Kind is one entry of the table.
type Kind struct {
	// Name is that of its family, and of the kind in its files. It is empty for the
	// Archimedean kind, whose families are named in generator's catalogue.
	Name string
	// Member returns the model with its kind's methods, and whether it is of this kind.
	Member func(model copula.Model) (Member, bool)
	// New builds a member in dimension d. It is nil if parameters alone do not make one.
	New func(params []float64, d int) (Stored, error)
	// Zero returns a model to decode a file into.
	Zero func() Stored
	// Estimator gives fits that have the kind's tests, and their source of draws.
	Estimator func(job Job, family Family) modelfit.Estimator
	Methods   []modelfit.Method // that it takes
	// HasBases says that it chooses among Family.Bases, and can come out as one of them.
	HasBases bool
	// Default reports whether it is a default candidate beside the Archimedean ones.
	Default func(s *ranked.Sample) bool
	// Costly leaves it out of them where it would take minutes.
	Costly bool
}

// Lookup returns the kind, other than the Archimedean one, that has a family of this name.
func Lookup(name string) (Kind, bool) {
	kind, found := entry(name)
	return kind, found && name != ""
}

func entry(name string) (Kind, bool) {
	if at := slices.IndexFunc(table, func(k Kind) bool { return k.Name == name }); at >= 0 {
		return table[at], true
	}
	return Kind{}, false
}

// Others returns the names of the families that are not Archimedean.
func Others() (names []string) {
	for _, kind := range table[1:] {
		names = append(names, kind.Name)
	}
	return names
}
