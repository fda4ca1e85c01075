package williamson

import (
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

const (
	logRadiusLimit       = 700  // keeps r and 1/r within float64
	logNegligibleDensity = -715 // a log-density that adds nothing to a normal float64
	// probeOrder is the number of Gauss nodes that must pin down the log-density
	// in a gap. With maxLogRange it integrates the density to rounding error.
	probeOrder = 16
	// maxLogRange is how far the log-density may vary within a gap.
	maxLogRange = 10
	// maxKnots bounds time and memory; a smooth law needs a few thousand.
	maxKnots = 50000
	// smoothMisfit is the misfit of a smooth log-density, and so the transform's accuracy.
	smoothMisfit = 1e-12
	// roundingGain allows for extrapolation, which magnifies the rounding of log r.
	roundingGain = 20
	// noisyMisfit is the most that passes for a law's own rounding error, if
	// halving the gap does not cure it.
	noisyMisfit = 1e-7
	// atomMargin is how many roundings of log r may lie between an atom and its knot.
	atomMargin = 4
	// kinkResolution is the distance in log r within which two kinks count as one:
	// bisection reports a cluster of floats around each.
	kinkResolution = 1e-9
	// cdfSlack is how far a CDF and the integral of its density may differ. A
	// pole at r = 1 can hide nearly this much between two floats.
	cdfSlack = 1e-6
)

var (
	probeRule = numeric.GaussLegendre(probeOrder)
	toEnd     = probeRule.Lagrange(0) // extrapolates from the nodes to the lower end
)

// A partition cuts the axis of log R into gaps on which the density is smooth or
// absent, and checks the density and atoms against the CDF on the way.
type partition struct {
	density *radialDensity
	knots   []knot
	kinks   []float64
	mass    float64 // up to the last knot
}

// partitionLaw returns the knots and kinks of a law with the given merged atoms.
func partitionLaw(density *radialDensity, atoms []Atom) (*partition, error) {
	s := &partition{density: density}
	if outside := s.cdf(-logRadiusLimit) + 1 - s.cdf(logRadiusLimit); !(math.Abs(outside) <= massSlack) {
		return nil, fmt.Errorf("the CDF of the radial law must rise from 0 to 1 between r = 1e-304 and 1e304; it leaves out %.6g", outside)
	}
	cuts := slices.Clone(atoms)
	for logR := -logRadiusLimit; logR <= logRadiusLimit; logR++ {
		cuts = append(cuts, Atom{LogRadius: float64(logR)})
	}
	slices.SortFunc(cuts, compareAtoms)
	from := cuts[0].LogRadius
	s.knots = []knot{atomKnot(Atom{LogRadius: from})}
	for _, cut := range cuts {
		if cut.LogRadius > from {
			if err := s.cover(from, cut.LogRadius, math.Inf(1)); err != nil {
				return nil, err
			}
		}
		if from = cut.LogRadius; cut.Mass > 0 {
			s.knots[len(s.knots)-1].logMass = atomKnot(cut).logMass
			s.mass += cut.Mass
		}
	}
	if math.Abs(s.mass-1) > cdfSlack {
		return nil, fmt.Errorf("the density and atoms of the radial law have mass %v, not 1", s.mass)
	}
	if last := len(s.knots) - 1; s.knots[last].empty() {
		s.knots = s.knots[:last]
	}
	return s, nil
}

func (r *knot) empty() bool { return !r.hasDensity && math.IsInf(r.logMass, -1) }

func (s *partition) cdf(logR float64) float64 { return s.density.law.CDF(math.Exp(logR)) }

// cover adds knots from lo, which is the last one, up to hi. parentMisfit is
// the misfit of the gap of which this is a half.
func (s *partition) cover(lo, hi, parentMisfit float64) error {
	resolution := 0x1p-51 * max(1, math.Abs(lo), math.Abs(hi)) // the rounding of r and log r
	top, logRange, misfit := s.inspect(lo, hi)
	hasDensity, mass := top > logNegligibleDensity, 0.0
	if hasDensity {
		mass = s.density.mass(lo, hi)
	}
	// Halving makes a small misfit vanish, unless it is the law's own rounding.
	smooth := logRange <= maxLogRange && (misfit <= smoothMisfit+roundingGain*logRange*resolution/(hi-lo) || max(misfit, parentMisfit) <= noisyMisfit)
	// The CDF is bracketed, since rounding puts an atom at hi on either side.
	least, most := s.cdf(hi-atomMargin*resolution), s.cdf(hi+atomMargin*resolution)
	agrees := s.mass+mass >= least-cdfSlack && s.mass+mass <= most+cdfSlack
	switch narrow := hi-lo <= resolution; {
	case len(s.knots) > maxKnots:
		return fmt.Errorf("the density of the radial law is too rough to integrate near r = %.6g", math.Exp(lo))
	case narrow && !agrees:
		return fmt.Errorf("the radial law has CDF %.8g at r = %.6g, but its density and atoms give %.8g: "+
			"it has an atom that no method Atoms() []Atom lists, a wrong density, or a pole too steep for float64",
			most, math.Exp(hi), s.mass+mass)
	case narrow:
		if n := len(s.kinks); n == 0 || hi-s.kinks[n-1] > kinkResolution {
			s.kinks = append(s.kinks, hi)
		}
	case !agrees || hasDensity && !smooth:
		middle := lo + (hi-lo)/2
		if err := s.cover(lo, middle, misfit); err != nil {
			return err
		}
		return s.cover(middle, hi, misfit)
	}
	if last := len(s.knots) - 1; !hasDensity && s.knots[last].empty() {
		s.knots = s.knots[:last]
	}
	s.knots, s.mass = append(s.knots, knot{logRadius: hi, logMass: math.Inf(-1), hasDensity: hasDensity}), s.mass+mass
	return nil
}

// inspect returns the greatest log-density on a gap, its range there, and the
// misfit: by how much a polynomial through the nodes misses it at the ends.
func (s *partition) inspect(lo, hi float64) (top, logRange, misfit float64) {
	atLo, atHi := s.density.logAt(lo), s.density.logAt(hi)
	top, least := max(atLo, atHi), min(atLo, atHi)
	missLo, missHi := 0.0, 0.0
	for i, node := range probeRule.Nodes {
		value := s.density.logAt(lo + (hi-lo)*node)
		top, least = max(top, value), min(least, value)
		missLo += toEnd[i] * (value - atLo)
		missHi += toEnd[probeOrder-1-i] * (value - atHi)
	}
	return top, top - least, max(math.Abs(missLo), math.Abs(missHi))
}
