package rival

import (
	"math"

	"github.com/fitcop/fitcop/copula"
)

// A candidate is a rival, with its probabilities for the cells of the data's own scale.
type candidate struct {
	name   string
	masses []float64
}

// The rivals' |τ| is kept within these bounds. At 0 they would all be one copula,
// and towards 1 they would all lie in the cells of the diagonal.
const leastTau, mostTau = 0.1, 0.95

// candidates returns the rivals at the given τ.
func candidates(g *grid, tau float64, d int) ([]candidate, error) {
	strength, negative := min(max(math.Abs(tau), leastTau), mostTau), tau < 0 && d == 2
	rotations := []copula.Rotation{copula.Unrotated, copula.Rotate180}
	if negative {
		rotations = []copula.Rotation{copula.Rotate90, copula.Rotate270}
	}
	// A radially symmetric family holds its own rotations.
	symmetric := func(name string, masses []float64) candidate {
		return candidate{name, g.flipped(masses, negative, false)}
	}
	all := []candidate{symmetric("gaussian", gaussian.masses(g, strength)), symmetric("t", student.masses(g, strength))}
	for _, name := range []string{"frank", "clayton", "gumbel", "joe"} {
		family, err := copula.LookupFamily(name)
		if err != nil {
			return nil, err
		}
		member, err := family.AtTau(strength, 2)
		if err != nil {
			return nil, err
		}
		masses := g.archimedean(member.Generator())
		if family.Base.SymmetricTo >= 2 {
			all = append(all, symmetric(name, masses))
			continue
		}
		for _, family.Rotation = range rotations {
			all = append(all, candidate{family.Name(), g.flipped(masses, family.Rotation.Flips(0), family.Rotation.Flips(1))})
		}
	}
	return all, nil
}
