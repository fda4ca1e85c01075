// Package annual carries the law of one claim to that of a year's total, gross and net of treaties.
//
// The claim's law comes from its margin, or from any aggregate.Engine as a table of pieces. It is
// rounded to a lattice in a way that keeps its mean, and the count's generating function is applied
// to its discrete Fourier transform. Each figure is read from two lattices, one twice as fine, whose
// difference is its error. No year is simulated. The package trusts its arguments; package risk is
// its public face.
package annual

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/fitcop/fitcop/frequency"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/sum/aggregate"
)

// A Year is a count of claims from a portfolio, and says which figures of their total are wanted.
type Year struct {
	Count     *frequency.Count
	Portfolio aggregate.Portfolio
	// Treaties do not overlap.
	Treaties []Treaty
	// Levels get all figures. Those of the Curve get only a VaR, to fewer digits.
	Levels, Curve []float64
	Workers       int
}

// A Total holds the figures of a year's total.
type Total struct {
	Mean   aggregate.Value
	Levels []aggregate.Level // only the gross ones have shares
	Curve  []aggregate.Value
}

// Figures answer a Year.
type Figures struct {
	Gross Total
	SD    aggregate.Value
	// Largest is the Curve of the year's largest claim.
	Largest  []aggregate.Value
	Cessions []Cession
	Net      Total // zero without treaties
}

var (
	// exact leaves the stated errors well under the 10⁻⁵ that figures are held to. The true ones are far smaller.
	exact = effort{1 << 12, 1 << 19, 3e-6, 8}
	// fair is for curves, and for figures that have the noise of a simulation.
	fair = effort{1 << 12, 1 << 14, 2e-4, 1.5}
	// rough is for each of a fit's hundreds of draws.
	rough = effort{1 << 9, 1 << 9, 1e-2, 0.75}
)

func (y Year) cover(j int) *aggregate.Layer {
	if y.Portfolio.Covers == nil {
		return nil
	}
	return y.Portfolio.Covers[j]
}

func (Year) chances(levels []float64) []float64 {
	chances := make([]float64, len(levels))
	for k, level := range levels {
		chances[k] = 1 - level
	}
	return chances
}

// Exact returns the figures from a deterministic source, which one line does not need. means are the lines'.
func (y Year) Exact(ctx context.Context, source Source, means []float64) (Figures, error) {
	if len(means) == 1 {
		return y.figures(ctx, ofLine(y.Portfolio.Margins[0], y.cover(0)), exact, allSeeds)
	}
	t, err := y.tabulate(source, means)
	if err == nil {
		err = t.refine(exact.tolerance)
	}
	if err != nil {
		return Figures{}, err
	}
	claims := []*Claim{t.asClaim(t.points), t.asClaim(t.coarse())}
	both, err := y.each(ctx, len(claims), func(i int) (Figures, error) { return y.figures(ctx, claims[i], exact, allSeeds) })
	if err != nil {
		return Figures{}, err
	}
	coarse, relative := both[1].values(), t.engineError()+exact.tolerance
	for k, v := range both[0].values() {
		if !math.IsInf(v.Value, 0) {
			v.Error += min(math.Abs(v.Value-coarse[k].Value), math.Abs(v.Value))/2 + relative*math.Abs(v.Value)
		}
	}
	return both[0], nil
}

// Replicates is the number of independent simulations whose spread is a figure's error, and
// studentQuantile the 97.5% point of Student's t with one degree of freedom fewer.
const Replicates, studentQuantile = 8, 2.3646

// Simulated returns the figures from Replicates independent simulations of the claim.
func (y Year) Simulated(ctx context.Context, source func(replicate int) Source, means []float64) (Figures, error) {
	all, err := y.each(ctx, Replicates, func(i int) (Figures, error) {
		t, err := y.tabulate(source(i), means)
		if err == nil {
			err = t.refine(math.Inf(1))
		}
		if err != nil {
			return Figures{}, err
		}
		return y.figures(ctx, t.asClaim(t.points), fair, []uint64{uint64(i)})
	})
	if err != nil {
		return Figures{}, err
	}
	return pooled(all), nil
}

// Rough returns the figures to a per cent or so, in milliseconds, and with no errors to speak of.
func (y Year) Rough(ctx context.Context, source Source, means []float64) (Figures, error) {
	if len(means) == 1 {
		return y.figures(ctx, ofLine(y.Portfolio.Margins[0], y.cover(0)), rough, allSeeds[:1])
	}
	t, err := y.tabulate(source, means)
	if err != nil {
		return Figures{}, err
	}
	return y.figures(ctx, t.asClaim(t.points), rough, allSeeds[:1])
}

// Alone returns the Gross levels of each line by itself. None may be shared pro rata.
func (y Year) Alone(ctx context.Context) ([]Figures, error) {
	y.Treaties, y.Curve = nil, nil
	return y.each(ctx, len(y.Portfolio.Margins), func(j int) (Figures, error) {
		return y.figures(ctx, ofLine(y.Portfolio.Margins[j], y.cover(j)), fair, nil)
	})
}

var allSeeds = []uint64{0, 1, 2, 3, 4, 5, 6, Replicates - 1}

func (y Year) each(ctx context.Context, count int, work func(i int) (Figures, error)) ([]Figures, error) {
	all, errs := make([]Figures, count), make([]error, count)
	err := parallel.For(ctx, count, y.Workers, func(_, i int) { all[i], errs[i] = work(i) })
	return all, cmp.Or(err, cmp.Or(errs...))
}

// pooled returns the mean of Replicates simulations, with its error at 95%.
func pooled(all []Figures) Figures {
	var each [][]*aggregate.Value
	for i := range all {
		each = append(each, all[i].values())
	}
	for k, v := range each[0] {
		values, own := make([]float64, len(all)), 0.0
		for i := range all {
			values[i], own = each[i][k].Value, own+each[i][k].Error/Replicates
		}
		if mean, sd := stat.MeanStdDev(values, nil); !math.IsInf(v.Value, 0) {
			*v = aggregate.Value{Value: mean, Error: math.Hypot(studentQuantile*sd/math.Sqrt(Replicates), own)}
		}
	}
	return all[0]
}

// values lists the figures in one order.
func (f *Figures) values() []*aggregate.Value {
	all := []*aggregate.Value{&f.SD}
	add := func(values []aggregate.Value) {
		for k := range values {
			all = append(all, &values[k])
		}
	}
	for _, t := range []*Total{&f.Gross, &f.Net} {
		all = append(all, &t.Mean)
		for k := range t.Levels {
			all = append(all, &t.Levels[k].VaR, &t.Levels[k].TVaR)
			add(t.Levels[k].Euler)
		}
		add(t.Curve)
	}
	add(f.Largest)
	for k := range f.Cessions {
		all = append(all, &f.Cessions[k].Ceded, &f.Cessions[k].Premium, &f.Cessions[k].Exhaustion)
	}
	return all
}

// figures takes the seeds of a tower's simulation: one, or Replicates.
func (y Year) figures(ctx context.Context, claim *Claim, e effort, seeds []uint64) (f Figures, err error) {
	gross, n := total{countOf(y.Count), claim}, y.Count.Mean()
	means := make([]float64, len(claim.means))
	for j, mean := range claim.means {
		means[j] = n * mean
	}
	f.Gross, err = y.total(e, func(e effort, chances []float64, all bool) ([]aggregate.Level, error) {
		if !all {
			return gross.levels(ctx, gross.problem(), e, chances, nil)
		}
		return gross.levels(ctx, gross.problem(), e, chances, means)
	})
	if err != nil {
		return f, err
	}
	f.Gross.Mean, f.SD = extrapolated(n*claim.mean, n*claim.mean), aggregate.Value{Value: math.Inf(1)}
	if v := claim.variance(e.tolerance / 10); !math.IsInf(v.Value, 1) {
		sd := func(v float64) float64 { return math.Sqrt(n*v + y.Count.Variance()*claim.mean*claim.mean) }
		f.SD = aggregate.Value{Value: sd(v.Value), Error: sd(v.Value+v.Error) - sd(v.Value) + extrapolated(sd(v.Value), sd(v.Value)).Error}
	}
	for _, q := range y.chances(y.Curve) {
		x := gross.count.largest(claim, q)
		f.Largest = append(f.Largest, extrapolated(x, x))
	}
	if len(y.Treaties) > 0 {
		err = y.addTreaties(ctx, &f, gross, e, seeds)
	}
	return f, err
}

// total asks for the levels with all their figures, and for the curve.
func (y Year) total(e effort, levels func(e effort, chances []float64, all bool) ([]aggregate.Level, error)) (t Total, err error) {
	if e == rough { // it asks no more of the levels, so the same lattices serve
		all, err := levels(e, y.chances(slices.Concat(y.Levels, y.Curve)), true)
		if err != nil {
			return t, err
		}
		return Total{Levels: all[:len(y.Levels)], Curve: lists.Map(all[len(y.Levels):], valueAtRisk)}, nil
	}
	if t.Levels, err = levels(e, y.chances(y.Levels), true); err != nil {
		return t, err
	}
	curve, err := levels(effort{min(e.first, fair.first/2), min(e.most, fair.most), max(e.tolerance, fair.tolerance), fair.strides}, y.chances(y.Curve), false)
	t.Curve = lists.Map(curve, valueAtRisk)
	return t, err
}

func valueAtRisk(l aggregate.Level) aggregate.Value { return l.VaR }

func (y Year) addTreaties(ctx context.Context, f *Figures, gross total, e effort, seeds []uint64) error {
	for _, treaty := range y.Treaties {
		c, err := gross.cession(ctx, treaty, e)
		if err != nil {
			return err
		}
		f.Cessions = append(f.Cessions, c)
	}
	rarest := slices.Min(y.chances(slices.Concat(y.Levels, y.Curve)))
	net, p := gross.netOf(y.Treaties, f.Cessions, e, rarest)
	if len(net.treaties) <= 1 {
		seeds = seeds[:1]
	} else if e == exact {
		e = fair
		net, p = gross.netOf(y.Treaties, f.Cessions, e, rarest)
	}
	all, err := y.each(ctx, len(seeds), func(i int) (one Figures, err error) {
		one.Net, err = y.total(e, func(e effort, chances []float64, _ bool) ([]aggregate.Level, error) {
			return net.netLevels(ctx, p, e, chances, seeds[i])
		})
		return one, err
	})
	if err != nil {
		return err
	}
	if f.Net = all[0].Net; len(all) > 1 {
		f.Net = pooled(all).Net
	}
	f.Net.Mean = gross.netMean(y.Treaties, f.Cessions)
	return nil
}

// netMean adds what the treaties leave of their layers to what lies outside them. An unlimited
// layer takes an infinite mean away, so it is never subtracted.
func (t total) netMean(treaties []Treaty, cessions []Cession) aggregate.Value {
	top, mean := math.Inf(1), aggregate.Value{}
	for k, treaty := range treaties {
		mean.Value, mean.Error = mean.Value+cessions[k].kept.Value, mean.Error+cessions[k].kept.Error
		if treaty.Unlimited() {
			top = treaty.Attachment
		} else {
			mean.Value -= t.count.mean * t.claim.layer(treaty.Layer).mean
		}
	}
	whole := extrapolated(t.count.mean*t.claim.upTo(top), t.count.mean*t.claim.upTo(top))
	if math.IsInf(whole.Value, 1) {
		return whole
	}
	return aggregate.Value{Value: mean.Value + whole.Value, Error: mean.Error + whole.Error}
}
