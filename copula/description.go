package copula

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/model/ability"
)

// discreteSlack is the rounding error of a sum of masses. A law whose atoms fall
// further short of 1 has a density too, which no file can hold.
const discreteSlack = 1e-12

// A description is the JSON form of a copula: a built-in family with parameters,
// or the atoms of a discrete radial law.
type description struct {
	Family  string     `json:"family"`
	Dim     int        `json:"dim"`
	Params  []*float64 `json:"params"`
	Columns []string   `json:"columns,omitempty"`
	Atoms   []fileAtom `json:"atoms,omitempty"`
}

type fileAtom struct {
	LogRadius *float64 `json:"log_radius"`
	Mass      *float64 `json:"mass"`
}

// describe returns a description from which the same distribution is rebuilt,
// or an error if there is none. It goes by the generator, since a family's name
// and parameters are whatever its author chose.
func (c *Copula) describe(columns []string) (description, error) {
	if c.isZero() {
		return description{}, errors.New("there is no copula")
	}
	if len(columns) != 0 && len(columns) != c.Dim() {
		return description{}, fmt.Errorf("there are %d names for %d columns", len(columns), c.Dim())
	}
	d := description{Family: c.family.Name(), Dim: c.Dim(), Params: []*float64{}, Columns: columns}
	member, builtIn := c.catalogueMember()
	atoms := c.discreteAtoms()
	switch {
	// A discrete law that its author has renamed keeps that name, as atoms.
	case builtIn && (atoms == nil || strings.EqualFold(member.Family, d.Family)):
		d.Family = member.Family
		for i := range member.Params {
			d.Params = append(d.Params, &member.Params[i])
		}
	case atoms == nil:
		return description{}, fmt.Errorf("%s is neither built in nor discrete, so no file can describe it", d.Family)
	default:
		if _, r := cutRotation(d.Family); r != c.family.Rotation {
			return description{}, fmt.Errorf("%s is not rotated, but a file would take the end of its name for a rotation; rename it", d.Family)
		}
		d.Atoms = atoms
	}
	return d, nil
}

// catalogueMember returns the name, with its rotation, and the parameters from
// which New makes c, if there are any.
func (c *Copula) catalogueMember() (ability.Identity, bool) {
	known, ok := c.psi.(ability.Identified)
	if !ok {
		return ability.Identity{}, false
	}
	id := known.Identity()
	id.Family = Family{generator.Family{Name: id.Family}, c.family.Rotation}.Name()
	// A family may have called a built-in Build outside its range, which Load refuses.
	_, err := New(id.Family, id.Params, c.Dim())
	return id, err == nil
}

// discreteAtoms returns the atoms of the radial law, or nil unless they are all of it.
func (c *Copula) discreteAtoms() []fileAtom {
	var atoms []fileAtom
	mass := 0.0
	for _, atom := range generator.Atoms(c.psi) {
		atoms, mass = append(atoms, fileAtom{&atom.LogRadius, &atom.Mass}), mass+atom.Mass
	}
	if !(math.Abs(mass-1) <= discreteSlack) {
		return nil
	}
	return atoms
}

func (d description) copula() (*Copula, error) {
	if len(d.Columns) != 0 && len(d.Columns) != d.Dim {
		return nil, fmt.Errorf("damaged model file: the dimension is %d, but the number of columns is %d", d.Dim, len(d.Columns))
	}
	if d.Atoms == nil {
		var params []float64
		for _, p := range d.Params {
			if p == nil {
				return nil, errors.New("damaged model file: a parameter is null")
			}
			params = append(params, *p)
		}
		return New(d.Family, params, d.Dim)
	}
	atoms := make([]generator.Atom, len(d.Atoms))
	for i, atom := range d.Atoms {
		if atom.LogRadius == nil || atom.Mass == nil {
			return nil, fmt.Errorf("damaged model file: atom %d lacks its log_radius or its mass", i+1)
		}
		atoms[i] = generator.Atom{LogRadius: *atom.LogRadius, Mass: *atom.Mass}
	}
	g, err := generator.Discrete(atoms, d.Dim)
	if err != nil {
		return nil, fmt.Errorf("damaged model file: %w", err)
	}
	name, rotation := cutRotation(d.Family)
	return FromGenerator(name, g, rotation)
}
