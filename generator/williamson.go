package generator

import (
	"errors"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/model/williamson"
)

// A RadialLaw is the distribution of a positive R. gonum's distuv types are
// RadialLaws as they stand. Its methods must be safe for concurrent use.
//
// A law on the positive integers is recognised by the jumps of its CDF, and
// LogProb is then its log-probability. Any other law with atoms lists them in
// a method Atoms() []Atom; CDF then includes them, and LogProb is the log of the
// CDF's derivative between them.
type RadialLaw interface {
	// CDF returns P(R ≤ r).
	CDF(r float64) float64
	// LogProb returns the logarithm of the density at r > 0.
	LogProb(r float64) float64
}

// Williamson returns the Williamson d-transform of a radial law,
//
//	ψ(x) = E (1 − x/R)₊^(d−1),
//
// which generates a copula in d dimensions (Proposition 3.1). Package radial is
// its inverse.
//
// It is an error if the law has mass at or below 0, or a density with mass
// outside 10^(±304), or if its CDF disagrees with its density and atoms. Tails
// are followed until their probability underflows, or r passes 10^304.
func Williamson(law RadialLaw, d int) (Generator, error) {
	if law == nil {
		return nil, errors.New("the radial law is nil")
	}
	if err := checkDim(d); err != nil {
		return nil, err
	}
	var atoms []williamson.Atom
	if declared, ok := law.(ability.Singular[Atom]); ok {
		atoms = internalAtoms(declared.Atoms())
	}
	return fromTable(williamson.FromLaw(law, atoms, d))
}

// Discrete returns the Williamson d-transform of a purely atomic radial law,
//
//	ψ(x) = Σ_i m_i·(1 − x/r_i)₊^(d−1).
//
// The atoms come in any order and their masses sum to 1. Those at one radius
// are merged and those without mass dropped. The copula has no density.
func Discrete(atoms []Atom, d int) (Generator, error) {
	if err := checkDim(d); err != nil {
		return nil, err
	}
	return fromTable(williamson.FromAtoms(internalAtoms(atoms), d))
}

type discrete struct {
	williamson.Discrete
	atomList
}

type continuous struct {
	williamson.Continuous
	atomList
}

var (
	_ ability.Singular[Atom] = (*discrete)(nil)
	_ ability.KnownTau       = (*discrete)(nil)
	_ ability.RadiusSampler  = (*discrete)(nil)

	_ ability.Singular[Atom] = (*continuous)(nil)
	_ ability.Kinked         = (*continuous)(nil)
)

func fromTable(t *williamson.Table, err error) (Generator, error) {
	switch {
	case err != nil:
		return nil, err
	case t.IsDiscrete():
		return &discrete{williamson.Discrete{Table: t}, publicAtoms(t.PointMasses())}, nil
	}
	return &continuous{williamson.Continuous{Table: t}, publicAtoms(t.PointMasses())}, nil
}

// An atomList gives a generator from an internal package its Atoms method.
type atomList []Atom

func (a atomList) Atoms() []Atom { return a }

func publicAtoms(atoms []williamson.Atom) atomList {
	return lists.Map(atoms, func(atom williamson.Atom) Atom { return Atom(atom) })
}

// internalAtoms never returns nil, so an empty list still counts as declared.
func internalAtoms(atoms []Atom) []williamson.Atom {
	list := make([]williamson.Atom, len(atoms))
	for i, atom := range atoms {
		list[i] = williamson.Atom(atom)
	}
	return list
}
