package generator

import (
	"fmt"
	"math"
	"slices"
)

const (
	logRadiusLimit = 700  // keeps r and 1/r within float64
	logFaint       = -715 // a log-density that adds nothing to a normal float64
	surveyOrder    = 16   // nodes that must pin down the log-density in a gap
	maxLogRange    = 10   // of the density within a gap
	maxSurveyRungs = 50000
	// cdfSlack is how far a CDF and the integral of its density may differ. A
	// pole at r = 1 can hide nearly this much between two floats.
	cdfSlack = 1e-6
)

// A survey cuts the axis of log R into gaps on which the density is smooth or
// absent, and checks the density and atoms against the CDF on the way.
type survey struct {
	density *radialDensity
	probe   gaussRule
	toEnd   []float64 // weights that extrapolate from the probe's nodes to 0
	rungs   []rung
	kinks   []float64
	mass    float64 // up to the last rung
}

// surveyLaw returns the rungs and kinks of a law with the given tidy atoms.
func surveyLaw(density *radialDensity, atoms []Atom) (*survey, error) {
	s := &survey{density: density, probe: newGaussRule(surveyOrder)}
	for i, node := range s.probe.nodes {
		weight := 1.0
		for j, other := range s.probe.nodes {
			if j != i {
				weight *= other / (other - node)
			}
		}
		s.toEnd = append(s.toEnd, weight)
	}
	if outside := s.cdf(-logRadiusLimit) + 1 - s.cdf(logRadiusLimit); !(math.Abs(outside) <= massSlack) {
		return nil, fmt.Errorf("the CDF of the radial law must rise from 0 to 1 between r = 1e-304 and 1e304; it leaves out %.6g", outside)
	}
	stops := slices.Clone(atoms)
	for logR := -logRadiusLimit; logR <= logRadiusLimit; logR++ {
		stops = append(stops, Atom{LogRadius: float64(logR)})
	}
	slices.SortFunc(stops, compareAtoms)
	from := stops[0].LogRadius
	s.rungs = []rung{atomRung(Atom{LogRadius: from})}
	for _, stop := range stops {
		if stop.LogRadius > from {
			if err := s.cover(from, stop.LogRadius, math.Inf(1)); err != nil {
				return nil, err
			}
		}
		if from = stop.LogRadius; stop.Mass > 0 {
			s.rungs[len(s.rungs)-1].logMass = atomRung(stop).logMass
			s.mass += stop.Mass
		}
	}
	if math.Abs(s.mass-1) > cdfSlack {
		return nil, fmt.Errorf("the density and atoms of the radial law have mass %v, not 1", s.mass)
	}
	if last := len(s.rungs) - 1; s.rungs[last].empty() {
		s.rungs = s.rungs[:last]
	}
	return s, nil
}

func (r *rung) empty() bool { return !r.dense && math.IsInf(r.logMass, -1) }

func (s *survey) cdf(logR float64) float64 { return s.density.law.CDF(math.Exp(logR)) }

// cover adds rungs from lo, which is the last one, up to hi. earlierDoubt is
// that of the gap of which this is a half.
func (s *survey) cover(lo, hi, earlierDoubt float64) error {
	grain := 0x1p-51 * max(1, math.Abs(lo), math.Abs(hi)) // the rounding of r and log r
	top, spread, doubt := s.inspect(lo, hi)
	dense, mass := top > logFaint, 0.0
	if dense {
		mass = s.density.mass(lo, hi)
	}
	// Halving makes a small doubt vanish, unless it is the law's own rounding.
	smooth := spread <= maxLogRange && (doubt <= 1e-12+20*spread*grain/(hi-lo) || max(doubt, earlierDoubt) <= 1e-7)
	// The CDF is bracketed, since rounding puts an atom at hi on either side.
	least, most := s.cdf(hi-4*grain), s.cdf(hi+4*grain)
	agrees := s.mass+mass >= least-cdfSlack && s.mass+mass <= most+cdfSlack
	switch narrow := hi-lo <= grain; {
	case len(s.rungs) > maxSurveyRungs:
		return fmt.Errorf("the density of the radial law is too rough to integrate near r = %.6g", math.Exp(lo))
	case narrow && !agrees:
		return fmt.Errorf("the radial law has CDF %.8g at r = %.6g, but its density and atoms give %.8g: "+
			"it has an atom that no method Atoms() []Atom lists, a wrong density, or a pole too steep for float64",
			most, math.Exp(hi), s.mass+mass)
	case narrow:
		if n := len(s.kinks); n == 0 || hi-s.kinks[n-1] > 1e-9 {
			s.kinks = append(s.kinks, hi)
		}
	case !agrees || dense && !smooth:
		middle := lo + (hi-lo)/2
		if err := s.cover(lo, middle, doubt); err != nil {
			return err
		}
		return s.cover(middle, hi, doubt)
	}
	if last := len(s.rungs) - 1; !dense && s.rungs[last].empty() {
		s.rungs = s.rungs[:last]
	}
	s.rungs, s.mass = append(s.rungs, rung{logRadius: hi, logMass: math.Inf(-1), dense: dense}), s.mass+mass
	return nil
}

// inspect returns the greatest log-density on a gap, its range there, and by
// how much a polynomial through the nodes misses it at the ends.
func (s *survey) inspect(lo, hi float64) (top, spread, doubt float64) {
	atLo, atHi := s.density.logAt(lo), s.density.logAt(hi)
	top, least := max(atLo, atHi), min(atLo, atHi)
	missLo, missHi := 0.0, 0.0
	for i, node := range s.probe.nodes {
		value := s.density.logAt(lo + (hi-lo)*node)
		top, least = max(top, value), min(least, value)
		missLo += s.toEnd[i] * (value - atLo)
		missHi += s.toEnd[surveyOrder-1-i] * (value - atHi)
	}
	return top, top - least, max(math.Abs(missLo), math.Abs(missHi))
}
