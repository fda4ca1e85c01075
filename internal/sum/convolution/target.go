package convolution

import (
	"cmp"
	"context"
	"slices"

	"github.com/fitcop/fitcop/internal/sum/aggregate"
)

// A reading is one figure under one filter.
type reading struct {
	value float64
	scale float64 // what the tolerance is relative to; 0 if the value is exact
	noise float64 // the error that no refinement removes
	grain float64 // the error from atoms that the series blurs
}

// A need says what a target asks of its window.
type need struct {
	from, to float64
	rarest   float64
	allocate bool
}

// A target is some figures that are read from one window.
type target interface {
	needs() need
	read(*view) []reading
	// accept takes the figures, in the order of the readings.
	accept(*window, []aggregate.Value)
}

// serve gives every target its figures, from as few windows as it can.
func (m *model) serve(ctx context.Context, targets []target, tolerance float64) error {
	slices.SortStableFunc(targets, func(a, b target) int { return cmp.Compare(a.needs().from, b.needs().from) })
	for len(targets) > 0 {
		all := targets[0].needs()
		shared, rest := []target{targets[0]}, []target(nil)
		for _, t := range targets[1:] {
			if n := t.needs(); n.to <= widestWindow*all.from {
				all = need{all.from, max(all.to, n.to), min(all.rarest, n.rarest), all.allocate || n.allocate}
				shared = append(shared, t)
			} else {
				rest = append(rest, t)
			}
		}
		w, err := m.newWindow(all.from, all.to, tolerance, all.rarest, all.allocate)
		if err != nil {
			return err
		}
		e, err := w.refine(ctx, shared, w)
		if err != nil {
			return err
		}
		w.retilt(ctx, shared, e)
		for i, t := range shared {
			t.accept(w, e.figures[:e.counts[i]])
			e.figures = e.figures[e.counts[i]:]
		}
		targets = rest
	}
	return nil
}
