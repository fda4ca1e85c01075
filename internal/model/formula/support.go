package formula

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/series"
)

const (
	// startX is no round number, so that the grid does not land on a kink.
	startX = 0.7310585786300049
	// smallPsi is the size of ψ, or of 1 − ψ, at which a rounding error of
	// 10⁻¹⁶ in ψ does as much harm as continuing ψ by its leading term.
	smallPsi = 1e-8
	// endSteepness is a ratio of one term to the one before that only the
	// approach to the end of the support explains.
	endSteepness = 1e3
	// certainEndSteepness is a ratio t_1/ψ that puts x within 10⁻¹² of an end,
	// however large ψ still is.
	certainEndSteepness = 1e12
	// startDivisor moves the start towards 0 until it is inside the support. It is
	// odd, so that no binary fraction is hit.
	startDivisor = 7
	// Steps in log x stay between these: fine enough for the Hermite rule, and long
	// enough to cross float64 in a few dozen.
	leastStride, mostStride = 0.5, 30
	// strideGrowth lengthens a step; mostSlopeChange bounds the change in log t_1
	// over it, so that no feature of ψ is stepped over.
	strideGrowth, mostSlopeChange = 1.5, 1.5
	// strideCut shortens a long step that overshot, undoing a few of its growths.
	strideCut = 4
	// fineProbeWidth is a second probe, which a kink within probeWidth likely misses.
	fineProbeWidth = probeWidth / 100
	// headGap is a 1 − ψ small enough for two terms of a power series to give it.
	headGap = 1e-6
	// slopeAgreement is how closely two estimates of ψ's slope, or of its
	// exponent, must agree. One that rounding has spoilt misses by far more.
	slopeAgreement = 0.05
	// leastSteppedPsi is the ψ below which rounding near 1 cannot hide its slope.
	leastSteppedPsi = 1e-3
	// negligibleTerm is far below leastJump: no jump is left to find under it, and a
	// ψ whose t_1/ψ is smaller has stopped falling.
	negligibleTerm = 1e-12
	// nearUnderflow is a ψ that one more step may take below leastPsi.
	nearUnderflow = 1e30 * leastPsi
	// endAgreement is how closely two extrapolations must agree on an end, as a
	// share of the distance to it. A tail without an end moves it by about the whole.
	endAgreement = 0.01
	// leastEndShift is a relative distance to the end that is more than rounding.
	leastEndShift = 1e-14
)

// spanSupport returns ascending points that span the range in which the user's
// function is of use, and settles how ψ continues on both sides.
func (s *analysis) spanSupport() ([]gridPoint, error) {
	// A NaN at 0 may be a removable singularity, so the values near 0 decide.
	if origin := s.psi(series.Const(0)).Value(); math.Abs(origin-1) > smallPsi {
		return nil, fmt.Errorf("ψ(0) must be 1, not %v", origin)
	}
	start := s.point(startX)
	for first := start; !start.falling(); start = s.point(start.x / startDivisor) {
		if start.x < leastX {
			return nil, notFalling(first)
		}
	}
	points, err := s.extendDown(start)
	if err != nil {
		return nil, err
	}
	slices.Reverse(points)
	return s.extendUp(points)
}

func notFalling(n gridPoint) error {
	if !numeric.Finite(n.t[:2]...) {
		return fmt.Errorf("it or its derivative is NaN or infinite at x = %.6g", n.x)
	}
	return fmt.Errorf("it must decrease to 0, but at x = %.6g it is %.6g with slope %.3g", n.x, n.t[0], 0-n.t[1]/n.x)
}

// nextStride lengthens a step in log x as far as t_1 changes slowly.
func nextStride(stride float64, n gridPoint) float64 {
	if longest := mostSlopeChange / math.Abs(n.power()); longest > leastStride {
		return min(strideGrowth*stride, longest, mostStride)
	}
	return leastStride
}

// extendDown returns descending points, and sets the head.
func (s *analysis) extendDown(n gridPoint) ([]gridPoint, error) {
	points := []gridPoint{n}
	for stride := leastStride; n.x > leastX && (n.t[1] > smallPsi || n.t[0] < 0.5); {
		next := s.point(max(leastX, n.x*math.Exp(-stride)))
		if next.falling() && !s.slopeIsHidden(next) {
			n, points, stride = next, append(points, next), nextStride(stride, next)
		} else if stride > 2*leastStride {
			stride /= strideCut
		} else if next.falling() {
			break
		} else {
			return nil, notFalling(next)
		}
	}
	gap, logX := 1-n.t[0], math.Log(n.x)
	switch alpha := n.t[1] / gap; {
	case math.Abs(gap) < headGap && n.power() > 0:
		s.head = headFrom(n)
	case alpha > 0 && math.Abs(alpha-n.power()) < slopeAgreement:
		s.head = powerHead{logX: logX, logLead: math.Log(gap), alpha: min(1, alpha), logTrusted: logX}
	default:
		return nil, fmt.Errorf("it does not tend to 1 at 0, or rounding errors hide that: ψ(%.6g) = %.9g", n.x, n.t[0])
	}
	return points, nil
}

// slopeIsHidden reports whether rounding turns ψ into a staircase at the point,
// as it does 1 − e^(−x) near 0.
func (s *analysis) slopeIsHidden(n gridPoint) bool {
	if n.t[0] < leastSteppedPsi {
		return false
	}
	// Two widths, so that a kink nearby does not pass for a step.
	for _, width := range []float64{fineProbeWidth, probeWidth} {
		change := s.psi(series.Const(n.x*(1-width))).Value() - s.psi(series.Const(n.x*(1+width))).Value()
		if math.Abs(change-2*width*n.t[1]) < slopeAgreement*width*n.t[1]+psiRounding {
			return false
		}
	}
	return true
}

// extendUp appends points as far as ψ falls, and sets the tail or the end.
func (s *analysis) extendUp(points []gridPoint) ([]gridPoint, error) {
	n := points[len(points)-1]
	for stride := leastStride; n.x < mostX; {
		next := s.point(min(mostX, n.x*math.Exp(stride)))
		if !next.falling() {
			return s.classifyEnd(points, next)
		}
		n, points = next, append(points, next)
		if slices.Max(n.t) < negligibleTerm { // no jump large enough is left to find
			stride *= strideGrowth
		} else {
			stride = nextStride(stride, n)
		}
	}
	if n.t[1] < negligibleTerm*n.t[0] {
		return nil, fmt.Errorf("it must decrease to 0, but levels off at %.6g", n.t[0])
	}
	s.setTail(n)
	return points, nil
}

// approach bisects from the last point towards beyond, and appends the points at
// which holds is true. It also returns the first point at which it is not.
func (s *analysis) approach(points []gridPoint, beyond gridPoint, holds func(gridPoint) bool) ([]gridPoint, gridPoint) {
	for {
		last := points[len(points)-1]
		x, ok := midway(last.x, beyond.x)
		if !ok || last.t[0] < nearUnderflow { // underflow needs no exact place
			return points, beyond
		}
		if n := s.point(x); holds(n) {
			points = append(points, n)
		} else {
			beyond = n
		}
	}
}

// classifyEnd finds out why ψ stops falling before beyond: underflow, the end of
// the support, cancellation, or a fault.
func (s *analysis) classifyEnd(points []gridPoint, beyond gridPoint) ([]gridPoint, error) {
	points, beyond = s.approach(points, beyond, gridPoint.falling)
	last := points[len(points)-1]
	switch {
	case last.t[0] < nearUnderflow:
		s.setTail(last)
	case last.t[1] > endSteepness*last.t[0] && (last.t[0] < smallPsi || last.t[1] > certainEndSteepness*last.t[0]):
		s.setEnd(last, beyond)
	case last.t[0] < smallPsi:
		small := slices.IndexFunc(points, func(n gridPoint) bool { return n.t[0] < smallPsi })
		if small == 0 {
			return nil, errors.New("it does not tend to 1 at 0")
		}
		for _, n := range points[small:] {
			s.checkSigns(n)
		}
		s.cancels = true
		points, _ = s.approach(points[:small], points[small], func(n gridPoint) bool { return n.t[0] >= smallPsi })
		s.setTail(points[len(points)-1])
	case beyond.t[0] <= 0:
		return nil, fmt.Errorf("it jumps from %.9g to %.9g at x = %.6g", last.t[0], beyond.t[0], beyond.x)
	default:
		return nil, notFalling(beyond)
	}
	return points, nil
}

// setTail continues ψ past the point. A high power underflows before it reaches
// its end, so the tail may hold the end too.
func (s *analysis) setTail(n gridPoint) {
	s.tail = tailFrom(n)
	if reach := s.tail.logEnd() - s.tail.logX; s.tail.curvature < 0 {
		// An end is real if it is also seen from twice as far away.
		if seen := tailFrom(s.point(n.x * math.Exp(-reach))).logEnd(); !(math.Abs(seen-s.tail.logEnd()) < endAgreement*reach) {
			s.tail.curvature = 0
		}
	}
	s.logEnd = s.tail.logEnd()
	if s.tail.curvature >= 0 {
		return
	}
	power, end := -s.tail.rate/s.tail.curvature, math.Exp(s.logEnd)
	switch whole := math.Round(power); {
	case power > float64(s.MaxDim):
	case math.Abs(power-whole) < wholePowerTolerance*power:
		s.addJump(int(whole), s.tail.endJump(int(whole)), end)
		s.logEnd = math.Log(end)
	default:
		s.limit(Monotonicity{MaxDim: int(power) + 1, Order: int(power) + 2, X: end})
	}
}

// setEnd ends the support between two adjacent floats, and records the first
// term that does not tend to 0 there.
func (s *analysis) setEnd(last, beyond gridPoint) {
	end, t := shorterDecimal(last.x, beyond.x), last.t
	tail := tailFrom(last)
	for k := 1; k <= s.MaxDim+1; k++ {
		// The first three terms tell a whole power even if the later ones cancel.
		if math.Abs(tail.rate/tail.curvature+float64(k)) < powerTolerance*float64(k) {
			s.addJump(k, tail.endJump(k), end)
			break
		}
		if t[k] > leastJump && math.Abs(float64(k+1)*t[k+1]) < endSteepness*t[k] {
			// An expanded polynomial is lost in rounding before its multiple root,
			// which is a simple root of the term before this one.
			if rest := t[k-1] / (float64(k) * t[k]); rest > leastEndShift {
				end = last.x * (1 + rest)
			}
			s.addJump(k, t[k]*math.Pow(end/last.x, float64(k)), end)
			break
		}
	}
	s.tail.logX, s.logEnd = math.Inf(1), math.Log(end)
	s.kinks = append(s.kinks, kink{s.logEnd, last.x, end})
}
