package generator

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/fitcop/fitcop/internal/random"
	"github.com/fitcop/fitcop/internal/scratch"
)

// massSlack is how far masses may be from summing to 1.
const massSlack = 1e-9

// Discrete returns the Williamson d-transform of a purely atomic radial law,
//
//	ψ(x) = Σ_i m_i·(1 − x/r_i)₊^(d−1).
//
// The atoms come in any order and their masses sum to 1. Those at one radius
// are merged and those without mass dropped. The copula has no density.
func Discrete(atoms []Atom, d int) (Generator, error) {
	if err := checkRadialDim(d); err != nil {
		return nil, err
	}
	atoms, total, err := tidyAtoms(atoms)
	if err != nil {
		return nil, err
	}
	if math.Abs(total-1) > massSlack {
		return nil, fmt.Errorf("the masses of a radial law must sum to 1, not %v", total)
	}
	rungs := make([]rung, len(atoms))
	for i, atom := range atoms {
		rungs[i] = atomRung(atom)
	}
	return discrete{newLadder(rungs, atoms, nil, d)}, nil
}

func checkRadialDim(d int) error {
	if d < 2 || d > maxDimension {
		return fmt.Errorf("the dimension must be from 2 to %d, not %d", maxDimension, d)
	}
	return nil
}

func compareAtoms(a, b Atom) int {
	return cmp.Or(cmp.Compare(a.LogRadius, b.LogRadius), cmp.Compare(a.Mass, b.Mass))
}

// tidyAtoms returns distinct atoms with mass, ascending, and their total mass.
func tidyAtoms(atoms []Atom) (tidy []Atom, total float64, err error) {
	for _, atom := range slices.SortedFunc(slices.Values(atoms), compareAtoms) {
		switch last := len(tidy) - 1; {
		case !(atom.Mass >= 0 && atom.Mass <= 1+massSlack):
			return nil, 0, fmt.Errorf("the mass of an atom lies between 0 and 1; got %v", atom.Mass)
		case atom.Mass == 0:
		case math.IsNaN(atom.LogRadius) || math.IsInf(atom.LogRadius, 0):
			return nil, 0, fmt.Errorf("a radius is positive and finite; got an atom at log r = %v", atom.LogRadius)
		case last >= 0 && tidy[last].LogRadius == atom.LogRadius:
			tidy[last].Mass += atom.Mass
		default:
			tidy = append(tidy, atom)
		}
		total += atom.Mass
	}
	return tidy, total, nil
}

// discrete is a ladder with a rung for each atom and nothing in the gaps.
type discrete struct{ *ladder }

func (g discrete) DrawLogRadius(dst []float64, rng *random.Stream) {
	rng.Uniforms(dst)
	for i, u := range dst {
		dst[i] = g.rungs[sort.Search(len(g.rungs)-1, func(j int) bool { return g.rungs[j+1].below > u })].logRadius
	}
}

// Tails are 0, since R stays away from both 0 and ∞.
func (discrete) Tails() (lower, upper float64) { return 0, 0 }

// Tau is 1 − 4∫ t_1(x)²/x dx (Proposition 4.7). Between atoms the integrand is a
// polynomial of degree 2d − 3, which d − 1 Gauss nodes integrate exactly.
func (g discrete) Tau() float64 {
	arena := scratch.Get()
	defer arena.Release()
	at, rule := g.newPoint(arena), newGaussRule(g.Dim()-1)
	integral, from := 0.0, math.Inf(-1)
	for j, r := range g.rungs {
		span := -math.Expm1(from - r.logRadius)
		for i, node := range rule.nodes {
			at.move(j, r.logRadius+math.Log1p(-span*node))
			integral += rule.weights[i] * span / (1 - span*node) * math.Exp(2*at.logTerm(1))
		}
		from = r.logRadius
	}
	return 1 - 4*integral
}
