// Package kendall computes the Kendall function K(w) = P(C(U) ≤ w) of an
// Archimedean copula, its estimate from ranks, and the sample τ.
package kendall

import (
	"errors"
	"fmt"
	"math"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/numeric"
)

const (
	// leastRadialLevel is the least quantile of K that is found as ψ of a quantile
	// of R. Below it, R may be within rounding of the end of its support.
	leastRadialLevel = 0.01
	// logSmallest is just below the logarithm of the least positive float64.
	logSmallest = -746
	// bracketMargin keeps a root inside its bracket where K(p) rounds below p.
	bracketMargin = 1e-9
)

// A Function is the Kendall function K_C of the copula that a generator makes.
type Function struct{ g generator.Generator }

// Of returns the Kendall function of g in its dimension. If g is nil, its
// methods return an error.
func Of(g generator.Generator) Function { return Function{g} }

// At returns K_C(w) = t_0 + … + t_(d−1) at ψ⁻¹(w), with the left derivative in
// the last term (Proposition 4.5), for 0 ≤ w ≤ 1.
func (k Function) At(w float64) (float64, error) {
	if err := k.check("level", w); err != nil {
		return 0, err
	}
	return max(w, k.atLog(numeric.Log(w))), nil // exp(log w) may round below w
}

func (k Function) atLog(logW float64) float64 {
	switch {
	case math.IsInf(logW, -1):
		return radius.ZeroSetMass(k.g)
	case logW >= 0: // Quantile's bracket may end just past w = 1
		return 1
	}
	return radius.One(func(dst, x []float64) { radius.Kendall(k.g, dst, x) }, logW)
}

// Quantile returns the least w with K_C(w) ≥ p, for 0 ≤ p ≤ 1.
func (k Function) Quantile(p float64) (float64, error) {
	if err := k.check("probability", p); err != nil {
		return 0, err
	}
	level := func(logR float64) float64 { return math.Exp(radius.One(k.g.LogPsi, logR)) }
	if p <= radius.ZeroSetMass(k.g) {
		return 0, nil
	}
	for _, atom := range generator.Atoms(k.g) {
		below := radius.SurvivalAt(k.g, atom.LogRadius)
		if p > below+radius.MassRounding && p <= below+atom.Mass+radius.MassRounding {
			return level(atom.LogRadius), nil
		}
	}
	if p == 1 {
		logR, err := k.logLeastRadius()
		if err != nil {
			return 0, err
		}
		return level(logR), nil
	}
	if p > 1-radius.LeastComplement && k.atLog(math.Log(leastRadialLevel)) < p { // K is too flat near 1 to be inverted there
		logR, err := radius.LogQuantileAt(k.g, 1-p, p)
		if err != nil {
			return 0, err
		}
		return level(logR), nil
	}
	// K(w) ≥ w, so the quantile is at most p.
	logW, ok := numeric.Root(func(logW float64) float64 { return k.atLog(logW)/p - 1 }, logSmallest, numeric.Log(p)+bracketMargin, 0)
	if !ok {
		return 0, nil
	}
	return math.Exp(logW), nil
}

// logLeastRadius returns the lower end of the support of log R.
func (k Function) logLeastRadius() (float64, error) {
	least := math.Inf(-1)
	for _, kink := range radius.Kinks(k.g) {
		below, err := radius.CDFAt(k.g, kink)
		if err != nil {
			return 0, err
		}
		if below == 0 {
			least = kink
		}
	}
	return least, nil
}

func (k Function) check(what string, value float64) error {
	if k.g == nil {
		return errors.New("the Kendall function has no generator")
	}
	return checkUnit(what, value)
}

func checkUnit(what string, value float64) error {
	if !(value >= 0 && value <= 1) {
		return fmt.Errorf("a %s lies between 0 and 1; got %v", what, value)
	}
	return nil
}

// LevelMass returns P(C(U) = w), the jump of K_C at w (Proposition 4.3), for
// 0 ≤ w ≤ 1. At 0 it is the mass of the zero set.
func (k Function) LevelMass(w float64) (float64, error) {
	if err := k.check("level", w); err != nil {
		return 0, err
	}
	if w == 0 {
		return radius.ZeroSetMass(k.g), nil
	}
	atom, ok := radius.AtomAt(generator.Atoms(k.g), radius.One(k.g.LogInverse, numeric.Log(w)))
	if !ok || atom.LogRadius >= radius.LogEnd(k.g) { // the last atom belongs to w = 0
		return 0, nil
	}
	return atom.Mass, nil
}

// ReturnPeriod returns 1/(1 − K_C(w)), the mean number of draws up to one with
// C(U) > w, for 0 ≤ w ≤ 1. It is +Inf if there is no such draw.
func (k Function) ReturnPeriod(w float64) (float64, error) {
	if err := k.check("level", w); err != nil {
		return 0, err
	}
	logW := numeric.Log(w)
	if rest := 1 - k.atLog(logW); rest > radius.LeastComplement {
		return 1 / rest, nil
	}
	logR := radius.One(k.g.LogInverse, logW)
	if atom, ok := radius.AtomAt(generator.Atoms(k.g), logR); ok {
		logR = math.Nextafter(atom.LogRadius, math.Inf(-1))
	}
	rest, err := radius.CDFAt(k.g, logR)
	if err != nil {
		return 0, err
	}
	return 1 / rest, nil
}
