package verdict

import (
	"cmp"
	"slices"

	"github.com/fitcop/fitcop/gof"
)

// A Test is one of the tests that the combined test draws on.
type Test struct {
	// Name is its key in JSON, its heading in tables, and after "p_" its column in CSV.
	Name    string
	Outcome func(*gof.Result) gof.Outcome
	// finding says what is wrong with a model that it rejects.
	finding func(*gof.Result) string
	// precedence picks the finding where tests share the smallest p-value: the highest,
	// which reaches furthest.
	precedence int
}

// Tests lists them for the text, the JSON, the CSV, the HTML and the diagnosis. A new
// one goes last.
var Tests = []Test{
	{"kendall", func(r *gof.Result) gof.Outcome { return r.Kendall }, says("its Kendall function is not the data's"), 2},
	{"radial", func(r *gof.Result) gof.Outcome { return r.Radial }, says("its radial law is not the data's"), 1},
	{
		"simplex", func(r *gof.Result) gof.Outcome { return r.Simplex },
		says("the simplex part is not uniform, so this generator does not describe the data, and it may be that no Archimedean one does"), 4,
	},
	{"independence", func(r *gof.Result) gof.Outcome { return r.Independence }, dependentParts, 3},
	{
		"rival", func(r *gof.Result) gof.Outcome { return r.Rival },
		func(r *gof.Result) string {
			return "another family, such as " + r.RivalFamily + ", gains more on it than chance allows"
		}, 0,
	},
	{"symmetry", func(r *gof.Result) gof.Outcome { return r.Symmetry }, says("its upper and lower tails are alike, and the data's are not"), 5},
	{"direction", func(r *gof.Result) gof.Outcome { return r.Direction }, says("the data's contours are not ellipses"), 3},
	{"pairs", func(r *gof.Result) gof.Outcome { return r.Pairs }, says("the τ of its pairs are not the data's"), 6},
}

func dependentParts(r *gof.Result) string {
	if r.Simplex.P == 0 {
		return "the radius and the direction are not independent"
	}
	return "the radial and simplex parts are not independent"
}

func says(finding string) func(*gof.Result) string {
	return func(*gof.Result) string { return finding }
}

// diagnosis says what the test with the smallest p-value found.
func diagnosis(r *gof.Result) string {
	if r.Tree != nil {
		return r.Tree.Fault
	}
	ran := slices.DeleteFunc(slices.Clone(Tests), func(t Test) bool { return !t.Ran(r) })
	if len(ran) == 0 {
		return "it does not describe the data"
	}
	return slices.MinFunc(ran, func(a, b Test) int {
		return cmp.Or(cmp.Compare(a.Outcome(r).P, b.Outcome(r).P), b.precedence-a.precedence)
	}).finding(r)
}

// Ran reports whether the result has a p-value of the test. None is ever 0.
func (t Test) Ran(r *gof.Result) bool { return t.Outcome(r).P > 0 }
