package diagnostics

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/fitcop/fitcop/internal/base/digits"
	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/margin"
)

const (
	// Thresholds leave from mostRoots·√n down to fewestRoots·√n of n values above them, which
	// is about three times beyond those of an averaged margin on either side.
	mostRoots, fewestRoots, thresholdCount = 12, 0.4, 24
	// With under fewestAbove values above it, the band of a tail is too wide to draw.
	fewestAbove = 15
	// fewestForThresholds values give a few such thresholds in their upper half.
	fewestForThresholds = 50
	// A threshold is exceeded at least leastLead times as often as the quantile that its tail gives.
	leastLead = 1.5
	// bandErrors standard errors reach the ends of a 95% band.
	bandErrors = 1.96
	// bandReach is the factor by which a band may leave the estimates before it is cut off.
	bandReach = 3
)

// A paretoFit is the generalised Pareto tail above one threshold.
type paretoFit struct {
	threshold, xi, xiSE float64
	quantile, logSE     float64 // the error is that of the logarithm of the quantile's excess
}

// Thresholds draws ξ and a high quantile of a generalised Pareto tail against its threshold,
// and marks the tails of the averaged margin.
func (a *Amounts) Thresholds(ctx context.Context) []chart.Panel {
	shape, capital := a.thresholdPanels(ctx)
	shape.Title, capital.Title = a.name, a.name
	return []chart.Panel{shape, capital}
}

func (a *Amounts) thresholdPanels(ctx context.Context) (shape, capital chart.Panel) {
	thresholds, floor := a.thresholds()
	if len(thresholds) < 2 {
		return blank("too few different values"), blank(fmt.Sprintf("a tail's picture takes %d values", fewestForThresholds))
	}
	// The picture is useful without the marks of an averaged margin that cannot be fitted.
	averaged, _ := margin.Fit(ctx, a.sample, margin.Spec{Family: margin.Averaged})
	rarity := a.rarityBeyond(thresholds[len(thresholds)*3/4])
	thresholds = slices.DeleteFunc(thresholds, func(u float64) bool { return a.shareAbove(u) < leastLead*rarity })
	fits := a.paretoFits(ctx, thresholds, floor, rarity)
	if len(fits) < 2 {
		return blank("no Pareto tail fits"), blank("the amounts may stop at a limit")
	}
	across, up := ruler{log: true}, ruler{log: true}
	if first, last := fits[0], fits[len(fits)-1]; first.threshold <= 0 {
		across, up = linearRuler(first.threshold, last.threshold), linearRuler(first.threshold, last.quantile)
	}
	band, line := chart.Series{Name: "95% band", Role: chart.Envelope}, chart.Series{Name: "Pareto tail above the threshold", Role: chart.DataLine}
	shape = chart.Panel{X: across.axis("Threshold"), Y: chart.Axis{Label: "Shape ξ"}, Series: []chart.Series{line, band}}
	capital = chart.Panel{X: shape.X, Y: up.axis(digits.Percent(1-rarity) + " quantile"), Series: []chart.Series{line, band}}
	highest := 0.0
	for _, f := range fits {
		highest = max(highest, f.quantile-fits[0].threshold)
	}
	for _, f := range fits {
		x, excess, factor := across.place(f.threshold), f.quantile-f.threshold, math.Exp(bandErrors*f.logSE)
		upper := min(f.threshold+excess*factor, fits[0].threshold+bandReach*highest)
		if upper < f.threshold+excess*factor {
			a.note("A band that leaves the estimates far behind is cut off.")
		}
		extend(&shape, x, f.xi, f.xi-bandErrors*f.xiSE, f.xi+bandErrors*f.xiSE)
		extend(&capital, x, up.place(f.quantile), up.place(f.threshold+excess/factor), up.place(upper))
	}
	if averaged.Margin != nil {
		a.markTails(&shape, &capital, averaged, across, up, rarity)
	}
	return shape, capital
}

// extend adds a point to a panel's line and band.
func extend(p *chart.Panel, x, y, lower, upper float64) {
	line, band := &p.Series[0], &p.Series[1]
	line.X, line.Y = append(line.X, x), append(line.Y, y)
	band.X, band.Y, band.Upper = append(band.X, x), append(band.Y, lower), append(band.Upper, upper)
}

// thresholds returns ascending amounts half-way between two values, and a floor below them.
func (a *Amounts) thresholds() (thresholds []float64, floor step) {
	n := 0.0
	for _, s := range a.steps {
		if s.value != 0 {
			n += s.count
		}
	}
	if n < fewestForThresholds {
		return nil, floor
	}
	most, fewest := min(mostRoots*math.Sqrt(n), n/2), max(fewestRoots*math.Sqrt(n), fewestAbove)
	i, above := len(a.steps)-1, 0.0
	for k := range thresholdCount {
		from := i
		for wanted := fewest * math.Pow(most/fewest, float64(k)/(thresholdCount-1)); above < wanted && i > 0; i-- {
			above += a.steps[i].count
		}
		if i < from && a.steps[i].value != 0 {
			thresholds = append(thresholds, (a.steps[i].value+a.steps[i+1].value)/2)
		}
	}
	slices.Reverse(thresholds)
	// The fits need a body, so as many values again lie between the floor and the thresholds.
	for ; above < 2*most && i >= 0 && a.steps[i].value != 0; i-- {
		above += a.steps[i].count
	}
	if i < 0 {
		return thresholds, step{value: math.Inf(-1), above: 1}
	}
	return thresholds, a.steps[i]
}

// rarityBeyond returns 0.005, or in a large sample the first of 0.001, 0.0001, … that lies well
// beyond the threshold.
func (a *Amounts) rarityBeyond(threshold float64) float64 {
	rarity := 0.005
	for power := -3; a.shareAbove(threshold) < leastLead*rarity; power-- {
		rarity = math.Pow10(power)
	}
	return rarity
}

// shareAbove takes an amount that is not below the least value.
func (a *Amounts) shareAbove(x float64) float64 {
	return a.steps[sort.Search(len(a.steps), func(i int) bool { return a.steps[i].value > x })-1].above
}

// paretoFits fits the rows above the floor, so that a large sample costs little.
func (a *Amounts) paretoFits(ctx context.Context, thresholds []float64, floor step, rarity float64) (fits []paretoFit) {
	var top margin.Sample
	for i, x := range a.sample.Values {
		if !(x > floor.value) {
			continue
		}
		entry := math.NaN()
		if a.sample.Entry != nil {
			entry = a.sample.Entry[i]
		}
		top.Values, top.Entry = append(top.Values, x), append(top.Entry, entry)
		top.Censored = append(top.Censored, a.sample.Censored != nil && a.sample.Censored[i])
	}
	var opts margin.Options
	for i := range thresholds {
		opts.Specs, opts.Workers = append(opts.Specs, margin.Spec{Family: "empirical", Tail: true, Threshold: &thresholds[i]}), 1
	}
	selection, err := margin.Select(ctx, top, opts)
	if err != nil {
		return nil
	}
	floorSE := math.Sqrt((1 - floor.above) / float64(len(top.Values))) // of log floor.above
	for _, r := range selection.Fits {
		if f := newParetoFit(r, rarity/floor.above, floorSE); !r.Boundary && f.logSE < math.Inf(1) {
			fits = append(fits, f)
		}
	}
	return fits
}

// newParetoFit takes the chance of exceeding the quantile, and the standard error of its logarithm.
// It finds the quantile's error by the delta method.
func newParetoFit(r margin.Result, chance, chanceSE float64) paretoFit {
	const nudge = 1e-3
	tail, _ := r.Margin.Tail()
	logExcess := func(delta []float64, chance float64) float64 {
		m, err := r.Moved(delta)
		if err != nil {
			return math.NaN()
		}
		x, _ := m.UpperQuantile(chance) // an error leaves no excess
		return math.Log(x - tail.Threshold)
	}
	delta := make([]float64, r.Free())
	at := logExcess(delta, chance)
	change := logExcess(delta, chance*math.Exp(nudge*chanceSE)) - at
	for k := range delta {
		delta[k] = nudge
		change, delta[k] = math.Hypot(change, logExcess(delta, chance)-at), 0
	}
	return paretoFit{tail.Threshold, tail.Xi, r.XiSE, tail.Threshold + math.Exp(at), math.Abs(change) / nudge}
}

// markTails adds the averaged margin's thresholds to both panels, and its quantile and each law's to the second.
func (a *Amounts) markTails(shape, capital *chart.Panel, averaged margin.Result, across, up ruler, rarity float64) {
	quantile := func(m *margin.Margin) float64 {
		x, _ := m.UpperQuantile(rarity * a.reach(m)) // a probability
		return up.place(x)
	}
	var laws []string
	var marked []float64
	for _, tail := range averaged.Tails {
		x, y := across.place(tail.Threshold), quantile(tail.Margin)
		if !slices.Contains(laws, tail.Law) {
			laws = append(laws, tail.Law)
		}
		if math.IsNaN(x + y) {
			continue
		}
		marked = append(marked, x)
		capital.Series = append(capital.Series, chart.Series{
			Name: tail.Law + " tail", Role: chart.ModelPoints, Style: slices.Index(laws, tail.Law), X: []float64{x}, Y: []float64{y},
		})
	}
	ends, y := rangeOf(slices.Concat(capital.Series[0].X, marked)), quantile(averaged.Margin)
	capital.Series = append(capital.Series, chart.Series{
		Name: margin.Averaged, Role: chart.ModelLine, Style: averagedStyle, X: []float64{ends.lo, ends.hi}, Y: []float64{y, y},
	})
	for _, x := range slices.Compact(marked) {
		markUpright(shape, "thresholds that are averaged", x)
		markUpright(capital, "thresholds that are averaged", x)
	}
}
