package convolution

import (
	"context"
	"math"
	"slices"
)

// These are in units of damping × period.
const (
	// tiltStep gains two digits at a time against rounding.
	tiltStep = 15
	// tiltProbe multiplies what wraps round the period by e², so that a comparison
	// shows it.
	tiltProbe = 2
	// leastTilt keeps the first term, which is divided by the damping, from 0/0.
	leastTilt = 3
)

// maxTilts gains as many digits as a float has.
const maxTilts = 8

// retilt improves the figures of e that are lost in rounding, far out in a light tail.
//
// The damping is chosen for the heaviest tail, which would wrap round the period.
// A light tail needs less, or even a negative one, which lifts the tail above the
// rounding errors of the body. It is lowered for as long as that helps.
func (w *window) retilt(ctx context.Context, targets []target, e estimate) {
	tilted, helped := *w, true
	for i := 0; i < maxTilts && helped && slices.Contains(e.noisy, true); i++ {
		tilt := tilted.damping*w.period - tiltStep
		if -leastTilt < tilt && tilt < leastTilt+tiltProbe {
			tilt = -leastTilt
		}
		probe := tilted
		tilted.damping, probe.damping = tilt/w.period, (tilt-tiltProbe)/w.period
		next, err := tilted.refine(ctx, targets, &probe)
		if err != nil {
			return
		}
		helped = false
		for k, figure := range next.figures {
			if old := e.figures[k]; e.noisy[k] && figure.Error < old.Error && math.Abs(figure.Value-old.Value) <= old.Error {
				helped = helped || 2*figure.Error < old.Error
				e.figures[k], e.noisy[k] = figure, next.noisy[k]
			}
		}
	}
}
