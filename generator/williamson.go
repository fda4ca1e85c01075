package generator

import (
	"errors"
	"fmt"
	"math"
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
	if err := checkRadialDim(d); err != nil {
		return nil, err
	}
	// Some CDFs are NaN at 0, where they take a logarithm.
	if p := law.CDF(0); p > 0 {
		return nil, fmt.Errorf("a radial law has no mass at or below 0, but this one has %.6g there: shift it, or condition it on R > 0", p)
	}
	atoms, err := atomsOf(law)
	if err != nil {
		return nil, err
	}
	atoms, total, err := tidyAtoms(atoms)
	if err != nil {
		return nil, err
	}
	if total >= 1-massSlack {
		return Discrete(atoms, d)
	}
	density := &radialDensity{law: law, gaussRule: newGaussRule(surveyOrder + d/2)}
	found, err := surveyLaw(density, atoms)
	if err != nil {
		return nil, err
	}
	g := continuous{newLadder(found.rungs, atoms, density, d), found.kinks}
	if beyond := g.logEnd + 1e-9; beyond > logRadiusLimit || !math.IsInf(density.logAt(beyond), -1) {
		g.logEnd = math.Inf(1)
	}
	return g, nil
}

// maxIntegerAtoms bounds the memory that a law on the integers takes.
const maxIntegerAtoms = 1 << 18

// atomsOf returns the atoms that a law declares, or else those it has if it
// lives on the integers.
func atomsOf(law RadialLaw) ([]Atom, error) {
	if declared, ok := law.(interface{ Atoms() []Atom }); ok {
		return declared.Atoms(), nil
	}
	median := leastInteger(func(k float64) bool { return law.CDF(k) >= 0.5 })
	jump := law.CDF(median) - law.CDF(math.Nextafter(median, 0)-1e-15*median)
	if !(jump > 1e-7 && math.Abs(math.Exp(law.LogProb(median))-jump) < 1e-6*jump) {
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
	for hi < 1<<52 && !holds(hi) {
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

// continuous is a ladder whose law has a density, beside any atoms.
type continuous struct {
	*ladder
	kinks []float64
}

func (g continuous) Kinks() []float64 { return g.kinks }

// Tails reads the powers of r that the density follows at its far ends. If
// P(R > r) varies as r^(−κ) at ∞, the lower coefficient is 2^(−κ); if P(R ≤ r)
// varies as r^α at 0, the upper one is 2 − 2^min(α, 1).
func (g continuous) Tails() (lower, upper float64) {
	decay := func(end float64) float64 {
		far := g.density.logAt(end)
		if math.IsInf(far, -1) {
			return math.Inf(1)
		}
		return max(g.density.logAt(end-math.Copysign(1, end))-far, 0)
	}
	return math.Exp2(-decay(logRadiusLimit)), 2 - math.Exp2(min(decay(-logRadiusLimit), 1))
}
