package williamson

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/random"
)

// massSlack is how far masses may be from summing to 1: the rounding of
// millions of them, but not a forgotten one.
const massSlack = 1e-9

// FromAtoms returns the transform, in dimension d ≥ 2, of a law that has only
// atoms. They may come in any order.
func FromAtoms(atoms []Atom, d int) (*Table, error) {
	atoms, total, err := mergeAtoms(atoms)
	if err != nil {
		return nil, err
	}
	if math.Abs(total-1) > massSlack {
		return nil, fmt.Errorf("the masses of a radial law must sum to 1, not %v", total)
	}
	return newTable(lists.Map(atoms, atomKnot), atoms, nil, d), nil
}

func compareAtoms(a, b Atom) int {
	return cmp.Or(cmp.Compare(a.LogRadius, b.LogRadius), cmp.Compare(a.Mass, b.Mass))
}

// mergeAtoms returns distinct atoms with mass, ascending, and their total mass.
func mergeAtoms(atoms []Atom) (merged []Atom, total float64, err error) {
	for _, atom := range slices.SortedFunc(slices.Values(atoms), compareAtoms) {
		switch last := len(merged) - 1; {
		case !(atom.Mass >= 0 && atom.Mass <= 1+massSlack):
			return nil, 0, fmt.Errorf("the mass of an atom lies between 0 and 1; got %v", atom.Mass)
		case atom.Mass == 0:
		case math.IsNaN(atom.LogRadius) || math.IsInf(atom.LogRadius, 0):
			return nil, 0, fmt.Errorf("a radius is positive and finite; got an atom at log r = %v", atom.LogRadius)
		case last >= 0 && merged[last].LogRadius == atom.LogRadius:
			merged[last].Mass += atom.Mass
		default:
			merged = append(merged, atom)
		}
		total += atom.Mass
	}
	return merged, total, nil
}

// Discrete adds what is known of a Table with an atom at each knot and no mass
// between them.
type Discrete struct{ *Table }

// DrawLogRadius picks atoms by their mass.
func (g Discrete) DrawLogRadius(dst []float64, rng *random.Stream) {
	rng.Uniforms(dst)
	for i, u := range dst {
		dst[i] = g.knots[sort.Search(len(g.knots)-1, func(j int) bool { return g.knots[j+1].below > u })].logRadius
	}
}

// Tails are 0, since R stays away from both 0 and ∞.
func (Discrete) Tails() (lower, upper float64) { return 0, 0 }

// Tau is 1 − 4∫ t_1(x)²/x dx (Proposition 4.7). Between atoms the integrand is a
// polynomial of degree 2d − 3, which d − 1 Gauss nodes integrate exactly.
func (g Discrete) Tau() float64 {
	arena := scratch.Get()
	defer arena.Release()
	at, rule := g.newPoint(arena), numeric.GaussLegendre(g.Dim()-1)
	integral, from := 0.0, math.Inf(-1)
	for j, r := range g.knots {
		span := -math.Expm1(from - r.logRadius)
		for i, node := range rule.Nodes {
			at.move(j, r.logRadius+math.Log1p(-span*node))
			integral += rule.Weights[i] * span / (1 - span*node) * math.Exp(2*at.logTerm(1))
		}
		from = r.logRadius
	}
	return 1 - 4*integral
}
