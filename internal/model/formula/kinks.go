package formula

import (
	"fmt"
	"math"
	"strconv"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

const (
	// leastJump is the smallest jump of a term that is looked for: the square
	// root of rounding error, so that noise does not pass for one.
	leastJump = 1e-8
	// mostNoise is the largest rounding error of a term that is tolerated;
	// beyond it a density would have fewer than four digits.
	mostNoise = 1e-4
	// probeWidth is a step in log x too short for the Hermite rule to err, so
	// that what it leaves unexplained is rounding.
	probeWidth = 1e-4
	// endMargin is the distance in log x from the end of the support within
	// which the derivatives may be unbounded, and are not searched.
	endMargin = 1e-6
	// mostEvaluations bounds an analysis. A kink takes about 50.
	mostEvaluations = 100000
	// noiseProbes is how many short steps measure the rounding error at a point.
	noiseProbes = 4
	// noiseMargin is how far a jump must exceed that error, which so few probes
	// may underestimate.
	noiseMargin = 50
	// probesToEnd keeps the probes short against the distance to the end of the support.
	probesToEnd = 100
	// singularWidth is a relative width of some thousand floats. Bisection gets
	// that far without a jump only where a derivative is unbounded.
	singularWidth = 1e-12
	// singularSlope is the ratio of a term's slope to its fall over one float
	// above which the slope explains the fall.
	singularSlope = 1e9
	// kinkResolution is the distance in log x within which two kinks count as one:
	// bisection reports a cluster of floats around each.
	kinkResolution = 1e-9
	// geometricRatio is the ratio of an interval's ends above which it is halved in
	// log x. Below it the arithmetic mean is as good, and reaches every float.
	geometricRatio = 1.1
)

func (s *analysis) addLevel(n gridPoint) {
	level := graphPoint{math.Log(n.x), logOfLevel(n.t[0])}
	if len(s.levels) == 0 {
		level.logPsi = math.Log1p(-math.Exp(s.head.logGap(level.logX)))
	} else if last := s.levels[len(s.levels)-1]; level.logPsi >= last.logPsi || level.logX >= s.logEnd {
		return
	}
	s.levels = append(s.levels, level)
}

// scan searches between two neighbouring grid points for kinks and wrong signs.
func (s *analysis) scan(a, b gridPoint) error {
	if s.logEnd-math.Log(b.x) < endMargin {
		defer s.addLevel(b)
		if s.logEnd-math.Log(a.x) < 2*endMargin {
			return nil
		}
		b = s.point(math.Exp(s.logEnd - endMargin))
		if !b.falling() { // lost in rounding, as an expanded polynomial is
			return nil
		}
	}
	noise := 0.0
	if s.roughness(a, b) > leastJump {
		noise = max(s.noise(a), s.noise(b))
	}
	if noise > mostNoise {
		return fmt.Errorf("rounding errors swamp ψ's derivatives up to order %d near x = %.6g", s.MaxDim, b.x)
	}
	return s.refine(a, b, leastJump+noiseMargin*noise)
}

// roughness returns the largest unexplained change of a term from a to b.
func (s *analysis) roughness(a, b gridPoint) float64 {
	worst := 0.0
	for k := range s.MaxDim + 1 {
		change, size := unexplained(a, b, k)
		worst = max(worst, change/max(1, size))
	}
	return worst
}

// noise measures the rounding error of the terms near the point. One kink cannot
// pass for noise, since it spoils only one of the probes.
func (s *analysis) noise(n gridPoint) float64 {
	width := min(probeWidth, (s.logEnd-math.Log(n.x))/probesToEnd)
	var largest, second float64
	for range noiseProbes {
		next := s.point(n.x * (1 - width))
		r := s.roughness(next, n)
		n, largest, second = next, max(largest, r), max(second, min(largest, r))
	}
	return second
}

// refine halves the interval until ψ is smooth on each part, or jumps between
// two adjacent floats.
func (s *analysis) refine(a, b gridPoint, tolerance float64) error {
	roughness := s.roughness(a, b)
	switch {
	case math.IsNaN(roughness) || !numeric.Finite(b.t[:s.MaxDim+1]...):
		return fmt.Errorf("ψ or a derivative is NaN or infinite between x = %.6g and %.6g", a.x, b.x)
	case !b.falling():
		return fmt.Errorf("ψ is no generator: %w", notFalling(b))
	case s.evaluations > mostEvaluations:
		return fmt.Errorf("ψ has too many kinks, or too much rounding error, near x = %.6g", a.x)
	case roughness <= tolerance:
		if b.x-a.x < singularWidth*a.x { // no jump, but an unbounded derivative
			s.addKink(a.x, b.x, false)
		}
		s.addLevel(b)
		return nil
	}
	x, ok := midway(a.x, b.x)
	if !ok {
		s.addLevel(b)
		return s.classifyJump(a, b, tolerance)
	}
	middle := s.point(x)
	s.checkSigns(middle)
	if err := s.refine(a, middle, tolerance); err != nil {
		return err
	}
	return s.refine(middle, b, tolerance)
}

// classifyJump records the lowest order that jumps between two adjacent floats.
func (s *analysis) classifyJump(a, b gridPoint, tolerance float64) error {
	x := s.addKink(a.x, b.x, true)
	for k := range s.MaxDim {
		if change, size := unexplained(a, b, k); change <= tolerance*max(1, size) {
			continue
		}
		if k == 0 {
			return fmt.Errorf("ψ is no generator: it jumps from %.9g to %.9g at x = %.6g", a.t[0], b.t[0], x)
		}
		// A power such as (1 − x)^0.01 takes most of its fall within the last
		// float, but it is continuous, as its unbounded slope shows.
		if drop := a.t[k] - b.t[k]; math.Abs(a.t[k+1]) < singularSlope*math.Abs(drop) || math.Abs(a.t[k+1]) < endSteepness {
			s.addJump(k, drop, x)
		}
		break
	}
	return nil
}

// addKink records a kink and returns its place. Of a cluster it keeps one, the
// exact one if there is any.
func (s *analysis) addKink(left, right float64, exact bool) float64 {
	x := shorterDecimal(left, right)
	found := kink{math.Log(x), left, right}
	if last := len(s.kinks) - 1; last < 0 || found.logX-s.kinks[last].logX > kinkResolution {
		s.kinks = append(s.kinks, found)
	} else if exact {
		s.kinks[last] = found
	}
	return x
}

// shorterDecimal returns the number with fewer digits. It is the one that the user
// wrote, whether the branch says x < 1 or x <= 1.
func shorterDecimal(left, right float64) float64 {
	if len(strconv.FormatFloat(left, 'e', -1, 64)) < len(strconv.FormatFloat(right, 'e', -1, 64)) {
		return left
	}
	return right
}

// midway returns a float strictly between 0 < a < b, if there is one.
func midway(a, b float64) (x float64, ok bool) {
	x = a + (b-a)/2
	if b > geometricRatio*a {
		x = math.Sqrt(a) * math.Sqrt(b)
	}
	return x, a < x && x < b
}
