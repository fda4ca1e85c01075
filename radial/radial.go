// Package radial gives the law of R in the representation
//
//	(ψ⁻¹(U_1), …, ψ⁻¹(U_d)) = R·S
//
// of an Archimedean copula, where S is uniform on the simplex and independent
// of R (McNeil and Nešlehová 2009, Theorem 3.1), and splits samples into R and S.
package radial

import (
	"errors"
	"fmt"
	"math"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/numeric"
)

var errNoGenerator = errors.New("the radial law has no generator")

// A Law is the distribution of R: the inverse Williamson transform of ψ.
type Law struct{ g generator.Generator }

// Of returns the radial law of g in its dimension. If g is nil, its methods
// return an error.
func Of(g generator.Generator) Law { return Law{g} }

// CDF returns F_R(r) = 1 − t_0(r) − … − t_(d−1)(r) (equation 3.3), for r ≥ 0.
func (l Law) CDF(r float64) (float64, error) {
	if err := l.checkRadius(r); err != nil {
		return 0, err
	}
	logR := numeric.Log(r)
	if atom, ok := radius.AtomAt(generator.Atoms(l.g), logR); ok {
		logR = atom.LogRadius
	}
	return radius.CDFAt(l.g, logR)
}

// Density returns f_R(r) = d·t_d(r)/r, for r ≥ 0; at 0 it is the limit from the
// right. It is an error if R has atoms.
func (l Law) Density(r float64) (float64, error) {
	if err := l.checkRadius(r); err != nil {
		return 0, err
	}
	if atoms := generator.Atoms(l.g); len(atoms) > 0 {
		return 0, fmt.Errorf("the radial law has no density: it has mass %.6g at r = %.6g", atoms[0].Mass, math.Exp(atoms[0].LogRadius))
	}
	logR := max(numeric.Log(r), radius.LogZero) // f_R is a power of r near 0
	logDensity := radius.One(func(dst, x []float64) { radius.LogDensity(l.g, dst, x) }, logR)
	return math.Exp(logDensity - logR), nil
}

// Quantile returns the least r with F_R(r) ≥ p, for 0 ≤ p ≤ 1.
func (l Law) Quantile(p float64) (float64, error) {
	switch {
	case l.g == nil:
		return 0, errNoGenerator
	case !(p >= 0 && p <= 1):
		return 0, fmt.Errorf("a probability lies between 0 and 1; got %v", p)
	case p == 0:
		return 0, nil
	case p == 1:
		return math.Exp(radius.LogEnd(l.g)), nil
	}
	logR, err := radius.LogQuantileAt(l.g, p, 1-p)
	if err != nil {
		return 0, err
	}
	return math.Exp(logR), nil
}

func (l Law) checkRadius(r float64) error {
	if l.g == nil {
		return errNoGenerator
	}
	if !(r >= 0) {
		return fmt.Errorf("a radius is at least 0; got %v", r)
	}
	return nil
}
