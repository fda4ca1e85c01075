package risk

import (
	"context"
	"math"
	"slices"
)

const (
	// curvePoints make a smooth line on logarithmic axes.
	curvePoints = 30
	// curveReach is how many times rarer than the highest level a curve ends.
	curveReach = 20
)

// addCurve adds positive amounts, evenly spaced in their logarithm.
func (b *book) addCurve(ctx context.Context) error {
	last := 1 - (1-slices.Max(slices.Concat(b.Levels, defaultLevels)))/curveReach
	probe := book{Options: Options{ProRata: b.ProRata, Seed: b.Seed}, covers: b.covers}
	// With many zeros the lower quantiles are 0, and the curve starts further up.
	for rest := 0.5; 1-rest < last; rest /= 4 {
		probe.Levels = append(probe.Levels, 1-rest)
	}
	probe.Levels = append(probe.Levels, min(last, math.Nextafter(1, 0)))
	r, err := probe.compute(ctx, b.model, effort{roughTolerance, roughDraws, b.Workers, b.Simulate})
	if err != nil {
		return err
	}
	first := slices.IndexFunc(r.Levels, func(l Level) bool { return l.VaR.Value > 0 })
	if first < 0 {
		return nil
	}
	hi := r.Levels[len(r.Levels)-1].VaR.Value
	lo := min(r.Levels[first].VaR.Value, hi/2)
	b.Amounts = slices.Clip(b.Amounts)
	for k := range curvePoints {
		b.Amounts = append(b.Amounts, lo*math.Pow(hi/lo, float64(k)/(curvePoints-1)))
	}
	return nil
}
