package risk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/joint"
)

const (
	// The steps of a central difference, in standard errors. A simulation needs a longer
	// one to stand out of its noise.
	exactStep, simulatedStep = 0.1, 0.5
	// Beyond mostDirections, that many random ones stand in. They give a standard error
	// to about 9% of itself.
	mostDirections = 64
	// intervalsShare is about the part of the time that the intervals take.
	intervalsShare = 0.8
)

var errEdge = errors.New("there are no intervals, because the fit is within its error of parameters that give no model")

// directions returns moves of a fit whose outer products add up to the identity, at least
// on average.
func (b *book) directions(free int) [][]float64 {
	moves := scratch.Grid[float64](min(free, mostDirections), free)
	rng := random.New(b.Seed, random.Moves, 0)
	for k, move := range moves {
		if move[k] = 1; free > mostDirections {
			for i := range move {
				move[i] = math.Copysign(1/math.Sqrt(mostDirections), rng.Uniform()-0.5)
			}
		}
	}
	return moves
}

// around returns the models at minus and plus step along each direction, with their results.
func (b *book) around(ctx context.Context, fit *joint.Result, step float64, simulate bool, progress func(done, total int)) ([]*joint.Model, []*Result, error) {
	var models []*joint.Model
	for _, direction := range b.directions(fit.Free()) {
		for _, sign := range []float64{-1, 1} {
			delta := make([]float64, len(direction))
			vmath.Affine(delta, direction, sign*step, 0)
			model, err := fit.Moved(delta)
			if err != nil {
				return nil, nil, fmt.Errorf("%w: %w", errEdge, err)
			}
			models = append(models, model)
		}
	}
	results, err := b.computeAll(ctx, models, simulate, progress)
	return models, results, err
}

// gradient returns the slopes of a value, given it at minus and plus step along each
// direction. Where one side is infinite the other serves alone.
func gradient(value float64, sides []float64, step float64) (slopes []float64) {
	for pair := range slices.Chunk(sides, 2) {
		switch {
		case numeric.Finite(pair...):
			slopes = append(slopes, (pair[1]-pair[0])/(2*step))
		case numeric.Finite(pair[0]):
			slopes = append(slopes, (value-pair[0])/step)
		case numeric.Finite(pair[1]):
			slopes = append(slopes, (pair[1]-value)/step)
		default:
			slopes = append(slopes, 0)
		}
	}
	return slopes
}

func length(v []float64) float64 { return math.Sqrt(vmath.Dot(v, v)) }

// valuesOf returns, for each figure, its values in the results.
func valuesOf(results []*Result) (values [][]float64) {
	for _, r := range results {
		figures, _ := r.figures()
		values = append(values, make([][]float64, len(figures)-len(values))...)
		for k, f := range figures {
			values[k] = append(values[k], f.Value)
		}
	}
	return values
}

// A heaviness is a line's ξ, the reciprocal of its tail index, with its gradient. Its mean
// is infinite from ξ = 1 on.
type heaviness struct {
	xi     float64
	slopes []float64
}

func (h heaviness) upper() float64 { return h.xi + numeric.Normal95*length(h.slopes) }

// heaviness returns that of each line. One with a limit has none.
func (b *book) heaviness(models []*joint.Model, step float64) []heaviness {
	lines := make([]heaviness, b.model.Dim())
	for j, m := range b.model.Margins() {
		sides := make([]float64, len(models))
		if b.unlimited(j) {
			lines[j].xi = 1 / m.TailIndex()
			for k, model := range models {
				sides[k] = 1 / model.Margins()[j].TailIndex()
			}
		}
		lines[j].slopes = gradient(lines[j].xi, sides, step)
	}
	return lines
}

// addIntervals gives each finite figure its interval, by the delta method.
func (b *book) addIntervals(ctx context.Context, r *Result, fit *joint.Result) error {
	if fit.Free() == 0 {
		r.Warnings = append(r.Warnings, message.New("there are no intervals: either no parameter was estimated, or %v is below 10", message.Replicates).For(ctx))
		return nil
	}
	for _, c := range fit.Columns {
		if _, spliced := c.Margin.Tail(); c.Margin.Family() == "empirical" && !spliced {
			r.Warnings = append(r.Warnings, "there are no intervals, because the margin of "+c.Name+" is empirical and has no parameters; a Pareto tail gives it some")
			return nil
		}
	}
	step, progress := exactStep, parallel.Portion(b.Progress, 0, intervalsShare)
	var models []*joint.Model
	var results []*Result
	var err error
	if r.Method != Simulation {
		models, results, err = b.around(ctx, fit, step, false, progress)
	}
	// A convolution may give way at a moved model. A difference needs one method on both sides.
	if err == nil && (results == nil || slices.ContainsFunc(results, func(r *Result) bool { return r.Method == Simulation })) {
		step = simulatedStep
		models, results, err = b.around(ctx, fit, step, true, progress)
	}
	if errors.Is(err, errEdge) {
		r.Warnings = append(r.Warnings, err.Error())
		return nil
	} else if err != nil {
		return err
	}
	figures, feels := r.figures()
	lines, values := b.heaviness(models, step), valuesOf(results)
	heaviest := slices.MaxFunc(lines, func(a, b heaviness) int { return cmp.Compare(a.upper(), b.upper()) })
	floors := b.floors(r)
	for k, f := range figures {
		if math.IsInf(f.Value, 0) {
			continue
		}
		tail := heaviness{slopes: make([]float64, len(models)/2)}
		if feels[k] == everyLine {
			tail = heaviest
		} else if feels[k] != noLine {
			tail = lines[feels[k]]
		}
		f.Interval = interval(f.Value, values[k], step, tail, floors[k])
	}
	b.warnOfIntervals(r, fit, lines)
	if err := b.widenOnAtoms(ctx, r, fit); err != nil {
		return err
	}
	b.keepWithinBounds(r)
	return nil
}

// floorLevel is the quantile that stands for the bottom of a line with negative values.
const floorLevel = 0.001

// floors returns for each figure the value from which its logarithm is taken: 0, unless
// it adds up lines that can be negative.
func (b *book) floors(r *Result) []float64 {
	bottom := 0.0
	for j, m := range b.model.Margins() {
		if low, err := m.Quantile(floorLevel); err == nil && b.covers[j] == nil {
			bottom += min(low, 0)
		}
	}
	figures, _ := r.figures()
	payments := len(r.Layers) + len(r.Exceedance) // they come last, and are never negative
	return append(slices.Repeat([]float64{bottom}, len(figures)-payments), make([]float64, payments)...)
}

// interval returns the 95% interval of a value, given it at minus and plus step along each
// direction. Its height above the floor is taken as lognormal. A tail's mean grows as
// 1/(1 − ξ), far faster than that near ξ = 1. So slopes are taken of the height's reciprocal,
// which stays smooth there, and the part of the error that moves with ξ keeps that scale.
func interval(value float64, sides []float64, step float64, tail heaviness, floor float64) *Range {
	var r *Range
	if height := value - floor; height > 0 && slices.Min(sides) > floor {
		reciprocals := make([]float64, len(sides))
		for k, side := range sides {
			if reciprocals[k] = -height / (side - floor); math.IsInf(side, 1) {
				reciprocals[k] = side
			}
		}
		slopes := gradient(-1, reciprocals, step) // of the logarithm
		whole := numeric.Normal95 * length(slopes)
		// The move of ξ at the interval's ends, over its distance from 1.
		move := max(numeric.Normal95*vmath.Dot(slopes, tail.slopes)/max(length(slopes), math.SmallestNonzeroFloat64)/(1-tail.xi), 0)
		part := min(move, whole)
		r = &Range{
			value + height*(math.Exp(part-whole)*(1-part/(1+move))-1),
			value + height*(math.Exp(whole-part)*(1+part/(1-move))-1),
		}
	} else {
		half := numeric.Normal95 * length(gradient(value, sides, step))
		r = &Range{max(value-half, min(floor, value)), value + half}
	}
	if tail.upper() >= 1 {
		r.Upper = math.Inf(1)
	}
	return r
}

// widenOnAtoms serves figures that small moves leave alone, such as a VaR of 0. They get
// their range over moves to the ends of the parameters' own intervals.
func (b *book) widenOnAtoms(ctx context.Context, r *Result, fit *joint.Result) error {
	stuck := func(f *Figure) bool { return f.Interval != nil && f.Interval.Lower == f.Interval.Upper }
	if !slices.ContainsFunc(r.Levels, func(l Level) bool { return stuck(&l.VaR) }) {
		return nil
	}
	_, results, err := b.around(ctx, fit, numeric.Normal95, r.Method == Simulation, nil)
	if err != nil {
		return err
	}
	figures, _ := r.figures()
	for k, values := range valuesOf(results) {
		if f := figures[k]; stuck(f) {
			f.Interval = &Range{min(f.Value, slices.Min(values)), max(f.Value, slices.Max(values))}
		}
	}
	return nil
}

// keepWithinBounds cuts intervals at what a figure can be at all.
func (b *book) keepWithinBounds(r *Result) {
	cut := func(f *Figure, top float64) {
		if f.Interval != nil {
			f.Interval.Upper = min(f.Interval.Upper, max(top, f.Value))
		}
	}
	tops, total := make([]float64, len(b.covers)), 0.0
	for j, cover := range b.covers {
		if tops[j] = math.Inf(1); cover != nil {
			tops[j] = cover.Limit
		}
		total += tops[j]
	}
	cut(&r.Mean, total)
	for k := range r.Levels {
		l := &r.Levels[k]
		cut(&l.VaR, total)
		if cut(&l.TVaR, total); l.TVaR.Interval != nil {
			l.TVaR.Interval.Lower = max(l.TVaR.Interval.Lower, l.VaR.Interval.Lower)
		}
		for j := range l.Euler {
			cut(&l.Euler[j], tops[j])
		}
	}
	for k := range r.Layers {
		cut(&r.Layers[k].Price, r.Layers[k].Limit)
	}
	for k := range r.Exceedance {
		cut(&r.Exceedance[k], 1)
	}
}

func (b *book) warnOfIntervals(r *Result, fit *joint.Result, lines []heaviness) {
	for j, c := range fit.Columns {
		if lines[j].xi < 1 && lines[j].upper() >= 1 {
			r.Warnings = append(r.Warnings, fmt.Sprintf("the data does not rule out an infinite mean for %s: its tail index is %.3g, and its interval reaches 1; "+
				"so the intervals of the mean and the TVaR have no upper end", b.Names[j], 1/lines[j].xi))
		}
		if c.Margin.Family() == "empirical" {
			r.Warnings = append(r.Warnings, fmt.Sprintf("the intervals leave out the error of the empirical part of %s, and are too narrow where that part matters", b.Names[j]))
		}
	}
	if fit.Dependence.Method == estimate.Nonparametric {
		r.Warnings = append(r.Warnings, "the intervals leave out the error of the nonparametric copula")
	}
}
