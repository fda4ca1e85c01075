// Package kendall computes the Kendall function K(w) = P(C(U) ≤ w) of an
// Archimedean copula, its estimate from ranks, and the sample τ.
package kendall

import (
	"fmt"
	"math"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/numeric"
	"github.com/fitcop/fitcop/internal/radius"
)

// A Function is the Kendall function K_C of the copula that a generator makes.
type Function struct{ g generator.Generator }

// Of returns the Kendall function of g in its dimension.
func Of(g generator.Generator) Function { return Function{g} }

// At returns K_C(w) = t_0 + … + t_(d−1) at ψ⁻¹(w), with the left derivative in
// the last term (Proposition 4.5), for 0 ≤ w ≤ 1.
func (k Function) At(w float64) (float64, error) {
	if err := checkUnit("level", w); err != nil {
		return 0, err
	}
	return max(w, k.atLog(numeric.Log(w))), nil // exp(log w) may round below w
}

func (k Function) atLog(logW float64) float64 {
	switch {
	case math.IsInf(logW, -1):
		return radius.ZeroSetMass(k.g)
	case logW == 0:
		return 1
	}
	return radius.One(func(dst, x []float64) { radius.Kendall(k.g, dst, x) }, logW)
}

// Quantile returns the least w with K_C(w) ≥ p, for 0 ≤ p ≤ 1.
func (k Function) Quantile(p float64) (float64, error) {
	if err := checkUnit("probability", p); err != nil {
		return 0, err
	}
	level := func(logR float64) float64 { return math.Exp(radius.One(k.g.LogPsi, logR)) }
	if p <= radius.ZeroSetMass(k.g) {
		return 0, nil
	}
	for _, atom := range generator.Atoms(k.g) {
		below := radius.SurvivalAt(k.g, atom.LogRadius)
		if p > below+1e-14 && p <= below+atom.Mass+1e-14 {
			return level(atom.LogRadius), nil
		}
	}
	if p == 1 {
		return level(k.logLeastRadius()), nil
	}
	if p > 0.999 && k.atLog(math.Log(0.01)) < p { // K is too flat near 1 to be inverted there
		return level(radius.LogQuantileAt(k.g, 1-p, p)), nil
	}
	// K(w) ≥ w, so the quantile is at most p.
	const logSmallest = -746
	logW, ok := numeric.Root(func(logW float64) float64 { return k.atLog(logW)/p - 1 }, logSmallest, numeric.Log(p)+1e-9, 0)
	if !ok {
		return 0, nil
	}
	return math.Exp(logW), nil
}

// logLeastRadius returns the lower end of the support of log R.
func (k Function) logLeastRadius() float64 {
	least := math.Inf(-1)
	for _, kink := range radius.Kinks(k.g) {
		if radius.CDFAt(k.g, kink) == 0 {
			least = kink
		}
	}
	return least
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
	if err := checkUnit("level", w); err != nil {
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
	if err := checkUnit("level", w); err != nil {
		return 0, err
	}
	logW := numeric.Log(w)
	if rest := 1 - k.atLog(logW); rest > 1e-3 {
		return 1 / rest, nil
	}
	logR := radius.One(k.g.LogInverse, logW)
	if atom, ok := radius.AtomAt(generator.Atoms(k.g), logR); ok {
		logR = math.Nextafter(atom.LogRadius, math.Inf(-1))
	}
	return 1 / radius.CDFAt(k.g, logR), nil
}
