// Package copula is the Archimedean copula as a distribution:
//
//	C(u) = ψ(ψ⁻¹(u_1) + … + ψ⁻¹(u_d)),
//
// with its rotations. Points come as the rows of a matrix. Results are numbered
// as in McNeil and Nešlehová (2009).
package copula

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/draws"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/matrix"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// A Copula is immutable and safe for concurrent use.
type Copula struct {
	family Family
	params []float64
	psi    generator.Generator
	// g is psi, or x ↦ psi(c·x) where that keeps more digits. Both give the same
	// copula (Remark 3.4).
	g generator.Generator
}

// New returns the copula of a built-in family, named as for LookupFamily.
func New(family string, params []float64, d int) (*Copula, error) {
	f, err := LookupFamily(family)
	if err != nil {
		return nil, err
	}
	return f.New(params, d)
}

// FromGenerator returns the copula of one generator, such as a Williamson
// transform. Its family has the given name and no parameters.
func FromGenerator(name string, g generator.Generator, rotation Rotation) (*Copula, error) {
	if g == nil {
		return nil, errors.New("there is no generator")
	}
	only := generator.Family{Name: name, Build: func(_ []float64, d int) (generator.Generator, error) {
		if d != g.Dim() {
			return nil, fmt.Errorf("%s was made for dimension %d, not %d", name, g.Dim(), d)
		}
		return g, nil
	}}
	return Family{only, rotation}.New(nil, g.Dim())
}

// String gives the family and its parameters to four significant digits, as in
// "gumbel(1.461)", "bb1-180(0.6452, 1.106)" or "independence".
func (c *Copula) String() string {
	if c.isZero() {
		return "<no copula>"
	}
	if len(c.params) == 0 {
		return c.family.Name()
	}
	params := lists.Map(c.params, func(p float64) string { return fmt.Sprintf("%.4g", p) })
	return c.family.Name() + "(" + strings.Join(params, ", ") + ")"
}

// isZero reports whether c is nil or was made by no constructor.
func (c *Copula) isZero() bool { return c == nil || c.g == nil }

// Family returns the family that c belongs to.
func (c *Copula) Family() Family { return c.family }

// Params returns a copy of the parameters.
func (c *Copula) Params() []float64 { return slices.Clone(c.params) }

// Dim returns the dimension.
func (c *Copula) Dim() int { return c.g.Dim() }

// Generator returns ψ, which describes the copula before its rotation.
func (c *Copula) Generator() generator.Generator { return c.psi }

// Psi returns ψ(x), for x ≥ 0.
func (c *Copula) Psi(x float64) (float64, error) {
	if !(x >= 0) {
		return 0, fmt.Errorf("ψ takes a number that is at least 0; got %v", x)
	}
	return math.Exp(radius.One(c.psi.LogPsi, numeric.Log(x))), nil
}

// PsiInverse returns ψ⁻¹(u), for 0 ≤ u ≤ 1. At strong dependence it can leave
// the range of float64; the Generator gives its logarithm.
func (c *Copula) PsiInverse(u float64) (float64, error) {
	if !(u >= 0 && u <= 1) {
		return 0, fmt.Errorf("ψ⁻¹ takes a number between 0 and 1; got %v", u)
	}
	return math.Exp(radius.One(c.psi.LogInverse, numeric.Log(u))), nil
}

// A block is some rows of a matrix of points, by column, before the rotation.
type block struct {
	row   int // the first one
	logU  [][]float64
	arena *scratch.Arena
}

// eachBlock checks the points and hands them to work in blocks, on all cores.
// Points on the cube's faces are errors if open is set.
func (c *Copula) eachBlock(points mat.Matrix, open bool, work func(block) error) error {
	n, d := points.Dims()
	return draws.EachBlock(context.Background(), n, 0, func(row, rows int, arena *scratch.Arena) error {
		b := block{row: row, logU: arena.Rows(d, rows), arena: arena}
		for j, column := range b.logU {
			if err := matrix.ReadUnit(column, points, row, j, open); err != nil {
				return err
			}
			c.toLogU(column, j)
		}
		return work(b)
	})
}

// toLogU replaces the values of column j by their logarithms before the rotation.
func (c *Copula) toLogU(u []float64, j int) {
	if c.family.Rotation.Flips(j) {
		vmath.Affine(u, u, -1, 0)
		vmath.Log1p(u, u)
	} else {
		vmath.Log(u, u)
	}
}

// fromLogU undoes toLogU. It rounds towards the inside of (0, 1).
func (c *Copula) fromLogU(logU []float64, j int) {
	if c.family.Rotation.Flips(j) {
		vmath.Expm1(logU, logU)
		vmath.Affine(logU, logU, -1, 0)
	} else {
		vmath.Exp(logU, logU)
	}
	roundInwards(logU)
}

// roundInwards moves what has rounded to 0 or 1 to the nearest float inside.
func roundInwards(u []float64) { vmath.Clamp(u, u, 0x1p-1074, 1-0x1p-53) }

// logX returns log ψ⁻¹(u) of the block, by column.
func (c *Copula) logX(b block) [][]float64 {
	logX := b.arena.Rows(len(b.logU), len(b.logU[0]))
	for j, column := range b.logU {
		c.g.LogInverse(logX[j], column)
	}
	return logX
}
