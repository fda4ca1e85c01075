package copula

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/ranks/rotation"
)

// A Rotation replaces u by 1 − u in some columns. Its value is in degrees.
type Rotation int

// The rotations. Rotate90 and Rotate270 exist in two dimensions only.
const (
	Unrotated Rotation = 0
	Rotate90  Rotation = 90  // flips the first column
	Rotate180 Rotation = 180 // flips every column: the survival copula
	Rotate270 Rotation = 270 // flips the second column
)

// Flips reports whether the rotation flips the column, counted from 0.
func (r Rotation) Flips(column int) bool { return r.rule().Flips(column) }

func (r Rotation) rule() rotation.Rotation { return rotation.Rotation(r) }

func (r Rotation) check(d int) error {
	switch {
	case r != Unrotated && r != Rotate90 && r != Rotate180 && r != Rotate270:
		return fmt.Errorf("a rotation is by 90, 180 or 270 degrees, not %d", r)
	case r.rule().Reverses() && d != 2:
		return fmt.Errorf("a rotation by %d degrees exists only in dimension 2, not in dimension %d", r, d)
	}
	return nil
}

// A Family is a family of generators under one rotation.
type Family struct {
	Base     generator.Family
	Rotation Rotation
}

// LookupFamily returns the built-in family with a name such as "gumbel" or
// "clayton-180".
func LookupFamily(name string) (Family, error) {
	name, turn := cutRotation(name)
	base, err := generator.Lookup(name)
	return Family{base, turn}, err
}

func cutRotation(name string) (string, Rotation) {
	for _, r := range []Rotation{Rotate90, Rotate180, Rotate270} {
		if base, ok := strings.CutSuffix(name, "-"+strconv.Itoa(int(r))); ok {
			return base, r
		}
	}
	return name, Unrotated
}

// Name returns the name that LookupFamily takes.
func (f Family) Name() string {
	if f.Rotation == Unrotated {
		return f.Base.Name
	}
	return f.Base.Name + "-" + strconv.Itoa(int(f.Rotation))
}

// Ranges returns the family's parameters in dimension d, or the reason why it
// has no member there.
func (f Family) Ranges(d int) ([]generator.Param, error) {
	ranges, err := f.Base.Ranges(d)
	if err != nil {
		return nil, err
	}
	if err := f.Rotation.check(d); err != nil {
		return nil, fmt.Errorf("%s: %w", f.Name(), err)
	}
	return ranges, nil
}

// New returns the member with the given parameters in dimension d.
func (f Family) New(params []float64, d int) (*Copula, error) {
	if _, err := f.Ranges(d); err != nil {
		return nil, err
	}
	g, err := f.Base.New(params, d)
	if err != nil {
		return nil, err
	}
	return &Copula{family: f, params: slices.Clone(params), psi: g, g: radius.Preferred(g)}, nil
}
