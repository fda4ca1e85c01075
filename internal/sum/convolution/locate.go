package convolution

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/sum/aggregate"
)

const (
	// A rough, wide window finds each VaR to within the factor expectedWithin.
	scoutTolerance = 1e-2
	scoutWindow    = 8
	scoutCells     = 512
	expectedWithin = 1.06
	// maxMoves bounds the windows spent on looking for a VaR.
	maxMoves = 40
	// worstError is the relative error of a VaR or TVaR at which simulation does better.
	worstError = 1e-2
)

var errLost = errors.New("a VaR could not be located")

// newLevels returns the levels, each either done or roughly located.
func (m *model) newLevels(ctx context.Context, probabilities []float64, allocate bool, tolerance float64) ([]*level, error) {
	levels := make([]*level, len(probabilities))
	var open []*level
	for i, p := range probabilities {
		l := &level{tail: 1 - p, allocate: allocate}
		if err := m.tryEnds(l, tolerance); err != nil {
			return nil, err
		}
		if levels[i] = l; !l.done {
			open = append(open, l)
		}
	}
	return levels, m.scout(ctx, open)
}

// tryEnds finishes a level whose VaR is on an atom at either end of the sum's range.
func (m *model) tryEnds(l *level, tolerance float64) error {
	// 1 − p has lost digits, so a mass that equals it may seem to miss it by this.
	const rounding = 1e-15
	if m.leastExceedance(0) <= l.tail+rounding {
		above, err := m.aboveLeast(max(tolerance*neglectShare, tightest))
		if err != nil {
			return err
		}
		if above.Value <= l.tail+rounding {
			l.finishAtEnd(m, 0, func(line *line) float64 { return line.between(0, line.span) / l.tail })
			return nil
		}
	}
	if slices.ContainsFunc(m.lines, func(line *line) bool { return line.atMost() <= l.tail }) {
		return nil
	}
	at, err := m.atMost(max(tolerance*neglectShare, tightest))
	if err == nil && at.Value > l.tail+rounding {
		l.finishAtEnd(m, m.span, func(line *line) float64 { return line.span })
	}
	return err
}

// scout locates the VaRs roughly, from the highest down.
func (m *model) scout(ctx context.Context, levels []*level) error {
	slices.SortFunc(levels, func(a, b *level) int { return cmp.Compare(a.tail, b.tail) })
	to := math.Inf(1)
	for misses := 0; len(levels) > 0; misses++ {
		// The sum is below this unless some line exceeds its quantile.
		to = min(to, m.comonotone(levels[0].tail/m.dim()))
		if misses == maxMoves || !(to > 0) {
			return errLost
		}
		w, err := m.newWindow(to/scoutWindow, to, scoutTolerance, levels[0].tail, false)
		if err != nil {
			return err
		}
		s, err := w.newSeries(ctx, m.firstRung(loosest), scoutCells, 0)
		if err != nil {
			return err
		}
		for v := s.view(1); len(levels) > 0; levels, misses = levels[1:], 0 {
			x := v.quantile(levels[0].tail)
			if x < w.from {
				break
			}
			levels[0].from, levels[0].to = x/expectedWithin, x*expectedWithin
		}
		to = w.from
	}
	return nil
}

// settle computes the levels and the layers, again for a VaR that was not where the
// scout saw it.
func (m *model) settle(ctx context.Context, levels []*level, layers []*layer, tolerance float64) error {
	var targets []target
	for _, l := range layers {
		targets = append(targets, l.targets...)
	}
	for range maxMoves {
		for _, l := range levels {
			if !l.done {
				targets = append(targets, l)
			} else if m.vague(l.result.VaR) || m.vague(l.result.TVaR) {
				return errors.New("its law is too rough at a VaR")
			}
		}
		if len(targets) == 0 {
			return nil
		}
		if err := m.serve(ctx, targets, tolerance); err != nil {
			return err
		}
		targets = nil
	}
	return errLost
}

func (m *model) vague(v aggregate.Value) bool {
	return v.Error > worstError*max(math.Abs(v.Value), v.Value-m.origin)
}
