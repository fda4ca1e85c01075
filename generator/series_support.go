package generator

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/numeric"
	"github.com/fitcop/fitcop/series"
)

const (
	// seriesStart is no round number, so that the walk does not land on a kink.
	seriesStart = 0.7310585786300049
	// seriesFaint is the size of ψ, or of 1 − ψ, at which a rounding error of
	// 10⁻¹⁶ in ψ does as much harm as continuing ψ by its leading term.
	seriesFaint = 1e-8
	// endSteepness is a ratio of one term to the one before that only the
	// approach to the end of the support explains.
	endSteepness = 1e3
)

// walkSupport returns ascending nodes that span the range in which the user's
// function is of use, and settles how ψ continues on both sides.
func (s *seriesSurvey) walkSupport() ([]seriesNode, error) {
	// A NaN at 0 may be a removable singularity, so the walk is left to judge it.
	if origin := s.psi(series.Const(0)).Value(); math.Abs(origin-1) > seriesFaint {
		return nil, fmt.Errorf("ψ(0) must be 1, not %v", origin)
	}
	start := s.node(seriesStart)
	for first := start; !start.falling(); start = s.node(start.x / 7) {
		if start.x < seriesLeastX {
			return nil, notFalling(first)
		}
	}
	nodes, err := s.walkDown(start)
	if err != nil {
		return nil, err
	}
	slices.Reverse(nodes)
	return s.walkUp(nodes)
}

func notFalling(n seriesNode) error {
	if !numeric.Finite(n.t[:2]...) {
		return fmt.Errorf("it or its derivative is NaN or infinite at x = %.6g", n.x)
	}
	return fmt.Errorf("it must decrease to 0, but at x = %.6g it is %.6g with slope %.3g", n.x, n.t[0], 0-n.t[1]/n.x)
}

// nextStride lengthens a step in log x as far as t_1 changes slowly.
func nextStride(stride float64, n seriesNode) float64 {
	if longest := 1.5 / math.Abs(n.power()); longest > 0.5 {
		return min(1.5*stride, longest, 30)
	}
	return 0.5
}

// walkDown returns descending nodes, and sets the head.
func (s *seriesSurvey) walkDown(n seriesNode) ([]seriesNode, error) {
	nodes := []seriesNode{n}
	for stride := 0.5; n.x > seriesLeastX && (n.t[1] > seriesFaint || n.t[0] < 0.5); {
		next := s.node(max(seriesLeastX, n.x*math.Exp(-stride)))
		if next.falling() && !s.slopeIsHidden(next) {
			n, nodes, stride = next, append(nodes, next), nextStride(stride, next)
		} else if stride > 1 {
			stride /= 4
		} else if next.falling() {
			break
		} else {
			return nil, notFalling(next)
		}
	}
	gap, logX := 1-n.t[0], math.Log(n.x)
	switch alpha := n.t[1] / gap; {
	case math.Abs(gap) < 1e-6 && n.power() > 0:
		s.head = headFrom(n)
	case alpha > 0 && math.Abs(alpha-n.power()) < 0.05:
		s.head = powerHead{logX: logX, logLead: math.Log(gap), alpha: min(1, alpha), logTrusted: logX}
	default:
		return nil, fmt.Errorf("it does not tend to 1 at 0, or rounding errors hide that: ψ(%.6g) = %.9g", n.x, n.t[0])
	}
	return nodes, nil
}

// slopeIsHidden reports whether rounding turns ψ into a staircase at the node,
// as it does 1 − e^(−x) near 0.
func (s *seriesSurvey) slopeIsHidden(n seriesNode) bool {
	if n.t[0] < 1e-3 {
		return false
	}
	// Two widths, so that a kink nearby does not pass for a step.
	for _, width := range []float64{probeWidth / 100, probeWidth} {
		change := s.psi(series.Const(n.x*(1-width))).Value() - s.psi(series.Const(n.x*(1+width))).Value()
		if math.Abs(change-2*width*n.t[1]) < 0.05*width*n.t[1]+1e-15 {
			return false
		}
	}
	return true
}

// walkUp appends nodes as far as ψ falls, and sets the tail or the end.
func (s *seriesSurvey) walkUp(nodes []seriesNode) ([]seriesNode, error) {
	n := nodes[len(nodes)-1]
	for stride := 0.5; n.x < seriesMostX; {
		next := s.node(min(seriesMostX, n.x*math.Exp(stride)))
		if !next.falling() {
			return s.finishWalk(nodes, next)
		}
		n, nodes = next, append(nodes, next)
		if slices.Max(n.t) < 1e-12 { // no jump large enough is left to find
			stride *= 1.5
		} else {
			stride = nextStride(stride, n)
		}
	}
	if n.t[1] < 1e-12*n.t[0] {
		return nil, fmt.Errorf("it must decrease to 0, but levels off at %.6g", n.t[0])
	}
	s.setTail(n)
	return nodes, nil
}

// approach bisects from the last node towards beyond, and appends the nodes at
// which holds is true. It also returns the first node at which it is not.
func (s *seriesSurvey) approach(nodes []seriesNode, beyond seriesNode, holds func(seriesNode) bool) ([]seriesNode, seriesNode) {
	for {
		last := nodes[len(nodes)-1]
		x, ok := midway(last.x, beyond.x)
		if !ok || last.t[0] < 1e30*seriesLeastPsi { // underflow needs no exact place
			return nodes, beyond
		}
		if n := s.node(x); holds(n) {
			nodes = append(nodes, n)
		} else {
			beyond = n
		}
	}
}

// finishWalk finds out why ψ stops falling before beyond: underflow, the end of
// the support, cancellation, or a fault.
func (s *seriesSurvey) finishWalk(nodes []seriesNode, beyond seriesNode) ([]seriesNode, error) {
	nodes, beyond = s.approach(nodes, beyond, seriesNode.falling)
	last := nodes[len(nodes)-1]
	switch {
	case last.t[0] < 1e30*seriesLeastPsi:
		s.setTail(last)
	case last.t[1] > endSteepness*last.t[0] && (last.t[0] < seriesFaint || last.t[1] > 1e12*last.t[0]):
		s.setEnd(last, beyond)
	case last.t[0] < seriesFaint:
		faint := slices.IndexFunc(nodes, func(n seriesNode) bool { return n.t[0] < seriesFaint })
		if faint == 0 {
			return nil, errors.New("it does not tend to 1 at 0")
		}
		for _, n := range nodes[faint:] {
			s.checkSigns(n)
		}
		s.cancels = true
		nodes, _ = s.approach(nodes[:faint], nodes[faint], func(n seriesNode) bool { return n.t[0] >= seriesFaint })
		s.setTail(nodes[len(nodes)-1])
	case beyond.t[0] <= 0:
		return nil, fmt.Errorf("it jumps from %.9g to %.9g at x = %.6g", last.t[0], beyond.t[0], beyond.x)
	default:
		return nil, notFalling(beyond)
	}
	return nodes, nil
}

// setTail continues ψ past the node. A high power underflows before it reaches
// its end, so the tail may hold the end too.
func (s *seriesSurvey) setTail(n seriesNode) {
	s.tail = tailFrom(n)
	if reach := s.tail.logEnd() - s.tail.logX; s.tail.bend < 0 {
		// An end is real if it is also seen from twice as far away.
		if seen := tailFrom(s.node(n.x * math.Exp(-reach))).logEnd(); !(math.Abs(seen-s.tail.logEnd()) < 0.01*reach) {
			s.tail.bend = 0
		}
	}
	s.logEnd = s.tail.logEnd()
	if s.tail.bend >= 0 {
		return
	}
	power, end := -s.tail.rate/s.tail.bend, math.Exp(s.logEnd)
	switch whole := math.Round(power); {
	case power > float64(s.MaxDim):
	case math.Abs(power-whole) < 1e-9*power:
		s.addJump(int(whole), s.tail.endJump(int(whole)), end)
		s.logEnd = math.Log(end)
	default:
		s.limit(Monotonicity{MaxDim: int(power) + 1, Order: int(power) + 2, X: end})
	}
}

// setEnd ends the support between two adjacent floats, and records the first
// term that does not tend to 0 there.
func (s *seriesSurvey) setEnd(last, beyond seriesNode) {
	end, t := plainer(last.x, beyond.x), last.t
	tail := tailFrom(last)
	for k := 1; k <= s.MaxDim+1; k++ {
		// The first three terms tell a whole power even if the later ones cancel.
		if math.Abs(tail.rate/tail.bend+float64(k)) < 1e-11*float64(k) {
			s.addJump(k, tail.endJump(k), end)
			break
		}
		if t[k] > leastJump && math.Abs(float64(k+1)*t[k+1]) < endSteepness*t[k] {
			// An expanded polynomial is lost in rounding before its multiple root,
			// which is a simple root of the term before this one.
			if rest := t[k-1] / (float64(k) * t[k]); rest > 1e-14 {
				end = last.x * (1 + rest)
			}
			s.addJump(k, t[k]*math.Pow(end/last.x, float64(k)), end)
			break
		}
	}
	s.tail.logX, s.logEnd = math.Inf(1), math.Log(end)
	s.kinks = append(s.kinks, seriesKink{s.logEnd, last.x, end})
}
