// Package williamson computes the Williamson d-transform of a radial law,
//
//	ψ(x) = E (1 − x/R)₊^(d−1),
//
// for generator.Williamson and generator.Discrete, and holds the arithmetic that
// they share with the built-in families that are defined by their R.
package williamson

import (
	"fmt"
	"math"
)

// A Law is the distribution of a positive R, as generator.RadialLaw describes it.
type Law interface {
	CDF(r float64) float64
	LogProb(r float64) float64
}

// An Atom is a value that R takes with positive probability.
type Atom struct {
	LogRadius float64
	Mass      float64
}

// FromLaw returns the transform of a law in dimension d ≥ 2. If atoms is nil, the
// law has not listed any, and is examined for mass on the integers.
func FromLaw(law Law, atoms []Atom, d int) (*Table, error) {
	// Some CDFs are NaN at 0, where they take a logarithm.
	if p := law.CDF(0); p > 0 {
		return nil, fmt.Errorf("a radial law has no mass at or below 0, but this one has %.6g there: shift it, or condition it on R > 0", p)
	}
	if atoms == nil {
		var err error
		if atoms, err = integerAtoms(law); err != nil {
			return nil, err
		}
	}
	atoms, total, err := mergeAtoms(atoms)
	if err != nil {
		return nil, err
	}
	if total >= 1-massSlack {
		return FromAtoms(atoms, d)
	}
	density := newRadialDensity(law, probeOrder+d/2)
	found, err := partitionLaw(density, atoms)
	if err != nil {
		return nil, err
	}
	g := newTable(found.knots, atoms, density, d)
	g.kinks = found.kinks
	if beyond := g.logEnd + kinkResolution; beyond > logRadiusLimit || !math.IsInf(density.logAt(beyond), -1) {
		g.logEnd = math.Inf(1)
	}
	return g, nil
}

const (
	// maxIntegerAtoms bounds the memory that a law on the integers takes.
	maxIntegerAtoms = 1 << 18
	// maxExactInteger is where float64 cuts holding fractions.
	maxExactInteger = 1 << 52
	// cdfStep is a relative step of a few floats, over which a CDF's jump is measured.
	cdfStep = 1e-15
	// leastIntegerJump is well below the 1/maxIntegerAtoms of an even law on that
	// many integers, and far above what a density adds over cdfStep.
	leastIntegerJump = 1e-7
	// jumpTolerance is how closely exp(LogProb) must match the jump to be its
	// probability. It allows for the CDF's rounding, relative to leastIntegerJump.
	jumpTolerance = 1e-6
)

// integerAtoms returns the atoms of a law that lives on the integers, or none
// if its CDF does not jump at the median.
func integerAtoms(law Law) ([]Atom, error) {
	median := leastInteger(func(k float64) bool { return law.CDF(k) >= 0.5 })
	jump := law.CDF(median) - law.CDF(math.Nextafter(median, 0)-cdfStep*median)
	if !(jump > leastIntegerJump && math.Abs(math.Exp(law.LogProb(median))-jump) < jumpTolerance*jump) {
		return nil, nil
	}
	var atoms []Atom
	total, first := 0.0, leastInteger(func(k float64) bool { return law.CDF(k) > 0 })
	for k := first; k < first+maxIntegerAtoms; k++ {
		mass := math.Exp(law.LogProb(k))
		if mass == 0 && total >= 1-massSlack {
			break
		}
		atoms, total = append(atoms, Atom{LogRadius: math.Log(k), Mass: mass}), total+mass
	}
	if !(math.Abs(total-1) <= massSlack) {
		return nil, fmt.Errorf("the radial law jumps at r = %v, but the %d integers from %v have mass %v, not 1: list its atoms in a method Atoms() []Atom",
			median, maxIntegerAtoms, first, total)
	}
	return atoms, nil
}

// leastInteger returns the least k from 1 to 2^52 with a property that all
// larger ones share, or else 2^52.
func leastInteger(holds func(k float64) bool) float64 {
	lo, hi := 0.0, 1.0
	for hi < maxExactInteger && !holds(hi) {
		lo, hi = hi, 2*hi
	}
	for hi-lo > 1 {
		if middle := math.Floor((lo + hi) / 2); holds(middle) {
			hi = middle
		} else {
			lo = middle
		}
	}
	return hi
}

// Continuous adds what is known of a Table whose law has a density, beside any atoms.
type Continuous struct{ *Table }

// Kinks returns the log-radii at which the density is not smooth.
func (g Continuous) Kinks() []float64 { return g.kinks }

// Tails reads the powers of r that the density follows at its far ends. If
// P(R > r) varies as r^(−κ) at ∞, the lower coefficient is 2^(−κ); if P(R ≤ r)
// varies as r^α at 0, the upper one is 2 − 2^min(α, 1).
func (g Continuous) Tails() (lower, upper float64) {
	decay := func(end float64) float64 {
		far := g.density.logAt(end)
		if math.IsInf(far, -1) {
			return math.Inf(1)
		}
		return max(g.density.logAt(end-math.Copysign(1, end))-far, 0)
	}
	return math.Exp2(-decay(logRadiusLimit)), 2 - math.Exp2(min(decay(-logRadiusLimit), 1))
}
