package convolution

import (
	"context"
	"errors"
	"math"

	"github.com/fitcop/fitcop/internal/model/frailty"
	"github.com/fitcop/fitcop/internal/sum/aggregate"
)

const (
	// filterSafety multiplies the change under narrower filters. It covers an error
	// that falls only as the square root of the number of terms.
	filterSafety = 5
	// ruleSafety multiplies the change from the coarser rule, whose error oscillates
	// and may by chance be no larger than the finer one's.
	ruleSafety = 3
	// leastShare of the tolerance is added to every error, in case two resolutions
	// agree by chance.
	leastShare = 0.02
	// grainTolerance is the relative error aimed at where atoms are blurred. That error
	// falls too slowly to be worth more work, and the data behind it is as rough.
	grainTolerance = 3e-3
	// mostCells bounds the lattice, and so the memory.
	mostCells = 1 << 15
	// workPerDigit, times the fourth power of the digits asked for, bounds nodes ×
	// lines × cells of a refinement, so that a loose tolerance stays cheap on a rough law.
	workPerDigit = 4e4
	// lastResort multiplies that bound while a figure is too vague to be of use.
	lastResort = 8
)

// narrowerBands are the filters that a result is compared with. There are several
// because a filter's error oscillates.
var narrowerBands = []float64{0.88, 0.77, 0.66}

// An attempt holds the targets' readings at one resolution, one after another.
type attempt struct {
	readings []reading
	counts   []int     // of each target's readings
	blur     []float64 // the error from the filter
	nodes    int
	rough    bool // whether the series blurs atoms of empirical margins
}

func (w *window) attempt(ctx context.Context, targets []target, rung, cells, round int) (*attempt, error) {
	s, err := w.newSeries(ctx, rung, cells, round)
	if err != nil {
		return nil, err
	}
	a := &attempt{nodes: s.nodes, rough: s.grain.spacing > 0}
	readAll := func(band float64) (all []reading) {
		v := s.view(band)
		a.counts = a.counts[:0]
		for _, t := range targets {
			own := t.read(v)
			all, a.counts = append(all, own...), append(a.counts, len(own))
		}
		return all
	}
	a.readings = readAll(1)
	a.blur = make([]float64, len(a.readings))
	for _, band := range narrowerBands {
		for i, change := range a.changes(readAll(band), filterSafety) {
			a.blur[i] = max(a.blur[i], change)
		}
	}
	for i, r := range a.readings {
		if math.IsNaN(r.value + r.scale + r.noise + a.blur[i]) {
			return nil, errors.New("a figure is not a number")
		}
	}
	return a, nil
}

// changes returns the distances to other readings, times safety. Equal infinities have none.
func (a *attempt) changes(other []reading, safety float64) []float64 {
	changes := make([]float64, len(other))
	for i, r := range a.readings {
		if r.value != other[i].value {
			changes[i] = safety * math.Abs(r.value-other[i].value)
		}
	}
	return changes
}

// allowance returns what each of the two errors of a reading may be.
func (w *window) allowance(a *attempt, r reading) float64 {
	tolerance := w.tolerance
	if a.rough {
		tolerance = grainTolerance
	}
	return tolerance*r.scale*(1-leastShare)/2 + r.noise + r.grain
}

// An estimate holds the figures of a window's targets, one after another.
type estimate struct {
	figures []aggregate.Value
	counts  []int
	noisy   []bool // whether rounding keeps a figure from the tolerance
}

// refine raises the resolution until the targets' figures meet the tolerance or the
// work runs out. Narrower filters show the error of the series, and call for more
// cells; the next rule for the frailty, with other panels, shows the rest. The
// coarser of the two attempts is made in the window other.
func (w *window) refine(ctx context.Context, targets []target, other *window) (estimate, error) {
	rung, cells := w.firstRung(w.tolerance), w.firstCells()
	budget := workPerDigit * math.Pow(math.Log10(w.tolerance), 4)
	var coarse *attempt
	for round := 0; ; {
		var err error
		if coarse == nil {
			if coarse, err = other.attempt(ctx, targets, rung, cells, round); err != nil {
				return estimate{}, err
			}
		}
		fine, err := w.attempt(ctx, targets, rung+1, cells, round+1)
		if err != nil {
			return estimate{}, err
		}
		changes, moreNodes, moreCells := fine.changes(coarse.readings, ruleSafety), false, false
		limit := budget
		for i, r := range fine.readings {
			if r.scale > 0 && fine.blur[i] > worstError*r.scale {
				limit = lastResort * budget
			}
			moreNodes = moreNodes || changes[i] > max(w.allowance(fine, r), fine.blur[i])
			moreCells = moreCells || fine.blur[i] > w.allowance(fine, r) || r.scale > 0 && r.grain > grainTolerance*r.scale
		}
		affordable := 2*float64(fine.nodes*len(w.lines)*cells) <= limit
		switch coarse = nil; {
		case affordable && moreNodes && rung+2 < frailty.Rungs:
			if rung, round = rung+1, round+1; other == w {
				coarse = fine
			}
		case affordable && moreCells && cells < mostCells:
			cells *= 2
		default:
			return w.conclude(fine, changes), nil
		}
	}
}

// conclude adds up the errors of each reading.
func (w *window) conclude(a *attempt, changes []float64) estimate {
	e := estimate{make([]aggregate.Value, len(a.readings)), a.counts, make([]bool, len(a.readings))}
	for i, r := range a.readings {
		e.figures[i].Value = r.value
		if !math.IsInf(r.value, 0) {
			e.figures[i].Error = changes[i] + a.blur[i] + r.noise + r.grain + leastShare*w.tolerance*r.scale
			e.noisy[i] = r.scale > 0 && r.noise > max(w.tolerance*r.scale/2, changes[i]+a.blur[i]-2*r.noise)
		}
	}
	return e
}
