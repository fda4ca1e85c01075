package radius

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// The table runs over s = log(−log ψ), from a 1 − ψ below rounding to
	// ψ = e^(−50d), beyond which no uniform draw reaches.
	firstLogLog, logLevelPerDim = -38.0, 50
	// Its steps are fine around centreLogLog, where most draws fall, and grow
	// outwards. They decide only how good the start of Newton's method is.
	centreLogLog, fineStep, stepGrowth, coarseStep = 0.5, 0.03, 0.05, 0.5
	// maxRadiusRounds lets bisection alone reach adjacent floats.
	maxRadiusRounds = 100
	// lastStepError is a relative error whose square no sample could show.
	lastStepError = 1e-6
	// survivalRounding is the absolute error of P(R > r): a few roundings.
	survivalRounding = 1e-15
)

// An inverter draws R for any generator, by solving P(R > r) = U. A table
// brackets each root, and Newton's method, kept inside the bracket, ends the job.
type inverter struct {
	g        generator.Generator
	logR     []float64 // ascending
	survival []float64 // P(R > r) there
	mass     []float64 // P(R = r) there
	density  []float64 // of log R there
	guide    guide     // to minus the survival, but for the last
}

var _ ability.RadiusSampler = (*inverter)(nil)

func newInverter(g generator.Generator) *inverter {
	// Levels w = exp(−e^s) reach both tails, whatever the scale of R.
	var logW []float64
	for s, last := firstLogLog, math.Log(logLevelPerDim*float64(g.Dim())); s < last; s += min(coarseStep, fineStep+stepGrowth*math.Abs(s-centreLogLog)) {
		logW = append(logW, s)
	}
	vmath.Exp(logW, logW)
	vmath.Affine(logW, logW, -1, 0)
	logR := logRadiiAt(g, logW)
	inv := &inverter{g: g, logR: logR, survival: make([]float64, len(logR)), mass: make([]float64, len(logR))}
	Survival(g, inv.survival, logR)
	for _, atom := range generator.Atoms(g) {
		i, _ := slices.BinarySearch(logR, atom.LogRadius)
		inv.mass[i] = atom.Mass
	}
	inv.density = make([]float64, len(logR))
	density(g)(inv.density, logR)
	rising := make([]float64, max(len(logR)-1, 0))
	for i, least := 0, 1.0; i < len(rising); i++ {
		least = min(least, inv.survival[i]) // rounding may break the order
		rising[i] = -least
	}
	inv.guide = newGuide(rising)
	return inv
}

// openRoots holds the roots not yet found, packed at the front of each slice.
type openRoots struct {
	slot                 [scratch.Block]int
	target, lo, hi, logR []float64
	survival, slope      []float64
}

// DrawLogRadius fills dst, which is at most a block long.
func (inv *inverter) DrawLogRadius(dst []float64, rng *random.Stream) {
	arena := scratch.Get()
	defer arena.Release()
	rows := arena.Rows(6, len(dst))
	s := openRoots{target: rows[0], lo: rows[1], hi: rows[2], logR: rows[3], survival: rows[4], slope: rows[5]}
	if rng.Published() {
		for i := range dst {
			dst[i] = rng.Uniform()
		}
	} else {
		rng.Uniforms(dst)
	}
	vmath.Affine(dst, dst, -1, 0)
	var places [scratch.Block]int32
	inv.guide.countBelow(places[:], dst)
	open := 0
	for i, j := range places[:len(dst)] {
		target := -dst[i]
		dst[i] = inv.logR[j]
		if below := inv.survival[j] + inv.mass[j]; j > 0 && below < target {
			s.slot[open], s.target[open], s.lo[open], s.hi[open] = i, target, inv.logR[j-1], inv.logR[j]
			s.logR[open] = inv.start(int(j), target-below, inv.survival[j-1]-below)
			open++
		}
	}
	for round := 0; open > 0 && round < maxRadiusRounds; round++ {
		open = inv.refine(dst, &s, open)
	}
}

// start returns the log r that has about the given part of the mass between knots j − 1
// and j above it. Hermite's cubic is mostly so close that one Newton step is the last.
func (inv *inverter) start(j int, part, mass float64) float64 {
	hi, width, t := inv.logR[j], inv.logR[j]-inv.logR[j-1], part/mass
	bend := t * (1 - t) * ((1-t)*(mass/inv.density[j]-width) - t*(mass/inv.density[j-1]-width))
	if back := t*width + bend; back > 0 && back < width {
		return hi - back
	}
	return hi - t*width
}

// refine takes one step for each open root, and returns how many stay open.
func (inv *inverter) refine(dst []float64, s *openRoots, open int) int {
	Survival(inv.g, s.survival[:open], s.logR[:open])
	slope := s.slope[:open]
	LogDensity(inv.g, slope, s.logR[:open])
	vmath.Exp(slope, slope)
	kept := 0
	for i := range open {
		x, lo, hi, target := s.logR[i], s.lo[i], s.hi[i], s.target[i]
		excess := s.survival[i] - target
		next := x + excess/slope[i]
		// A Newton step squares the error, so this one is the last needed.
		done := math.Abs(excess) <= lastStepError*(0.5-math.Abs(target-0.5))+survivalRounding
		if !done && excess > 0 {
			lo = x
		} else if !done {
			hi = x
		}
		if !(next >= lo && next <= hi) {
			next = (lo + hi) / 2
			if done {
				next = x
			}
		}
		dst[s.slot[i]] = next
		if !done && next != x {
			s.slot[kept], s.target[kept], s.lo[kept], s.hi[kept], s.logR[kept] = s.slot[i], target, lo, hi, next
			kept++
		}
	}
	return kept
}
