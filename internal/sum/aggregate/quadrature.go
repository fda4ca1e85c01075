package aggregate

import (
	"context"
	"math"

	"github.com/fitcop/fitcop/internal/base/parallel"
)

const (
	// A request without a tolerance gets the default, and none gets less than rounding allows.
	defaultTolerance, leastTolerance = 1e-8, 1e-10
	// pictureTolerance is what Request.Amounts promises.
	pictureTolerance = 1e-4
	// integralPart is the part of a figure's tolerance that goes to each integral in it.
	integralPart = 0.25
)

// Quadrature is the Engine for two lines under an Archimedean or Elliptical copula. It
// integrates the conditional law of one line over the other.
type Quadrature struct{}

// Name implements Engine.
func (Quadrature) Name() string { return "quadrature" }

// Figures implements Engine.
func (Quadrature) Figures(ctx context.Context, p Portfolio, r Request) (Figures, error) {
	if len(p.Margins) != 2 {
		return Figures{}, ErrUnsuited
	}
	lines, err := p.payouts()
	if err != nil {
		return Figures{}, err
	}
	loss := max(lines[0].loss, 0) // an expense goes second
	pair := newPair(ctx, p.Copula, lines, loss, 1-loss)
	if pair == nil {
		return Figures{}, ErrUnsuited
	}
	figures, err := pair.figures(r)
	for _, level := range figures.Levels {
		if r.Allocate && loss == 1 {
			level.Euler[0], level.Euler[1] = level.Euler[1], level.Euler[0]
		}
	}
	return figures, err
}

func (r Request) pairTolerance() float64 {
	if r.Tolerance == 0 {
		return defaultTolerance
	}
	return max(r.Tolerance, leastTolerance)
}

func (p *pair) figures(r Request) (Figures, error) {
	tolerance := r.pairTolerance()
	f := Figures{Levels: make([]Level, len(r.Levels)), Layers: make([]Value, len(r.Layers)), Exceedance: make([]Value, len(r.Amounts))}
	tasks := []func(){func() { f.Mean = p.mean(tolerance) }}
	for i, level := range r.Levels {
		tasks = append(tasks, func() { f.Levels[i] = p.level(level, tolerance, r.Allocate) })
	}
	for i, layer := range r.Layers {
		tasks = append(tasks, func() { f.Layers[i] = p.price(layer, tolerance) })
	}
	for i, s := range r.Amounts {
		tasks = append(tasks, func() { f.Exceedance[i] = p.chance(p.clearOfAtoms(s), relative(pictureTolerance)) })
	}
	if err := parallel.For(p.ctx, len(tasks), r.Workers, func(_, i int) { tasks[i]() }); err != nil {
		return Figures{}, err
	}
	return f.checked()
}

func (p *pair) mean(tolerance float64) Value {
	if !p.proRata {
		return p.lines[0].mean().plus(1, p.lines[1].mean())
	}
	expense := p.expenseMoment(math.Inf(-1), math.Inf(1), tolerance)
	if p.expenseOnly {
		return expense
	}
	return expense.plus(1, p.lines[0].mean())
}

// level finds each line's share by interpolating E[Y_j; S > s] across the bracket of the VaR,
// to where P(S > s) is 1 − level. That takes the right part of an atom too.
func (p *pair) level(level, tolerance float64, allocate bool) Level {
	rest := 1 - level
	valueAtRisk, b := p.valueAtRisk(level, tolerance)
	tolerance *= integralPart
	for _, end := range []*probe{&b.lo, &b.hi} {
		if allowed := tolerance * max(rest, end.chance.Value) / widening; end.chance.Error > allowed {
			end.chance = p.chance(end.s, func(float64) float64 { return allowed })
		}
	}
	mass, part := b.lo.chance.Value-b.hi.chance.Value, 0.0
	if mass > 0 {
		part = min(max((rest-b.hi.chance.Value)/mass, 0), 1)
	}
	chance := b.hi.chance.times(1-part).plus(part, b.lo.chance)
	doubt := chance.Error + math.Abs(chance.Value-rest)

	result := Level{VaR: valueAtRisk}
	for j := range p.lines {
		share := p.moment(j, b.hi.s, math.Inf(1), tolerance)
		if share != unbounded {
			wider := p.moment(j, b.lo.s, math.Inf(1), tolerance)
			// An error in the chance moves the share by the line's mean at the VaR.
			atVaR := math.Abs(wider.Value-share.Value) / max(mass, doubt, math.SmallestNonzeroFloat64)
			share = share.times((1-part)/rest).plus(part/rest, wider)
			share.Error += max(atVaR, math.Abs(share.Value)) * doubt / rest
			if !b.onAtom { // S is not quite constant across the bracket
				share.Error += min(b.hi.s-b.lo.s, atVaR) * part * (1 - part) * mass / rest
			}
		}
		result.TVaR = result.TVaR.plus(1, share)
		if allocate {
			result.Euler = append(result.Euler, share)
		}
	}
	return result
}

// price returns E min((S − A)₊, L) = π(A) − π(A + L), where π(s) = Σ E[Y_j; S > s] − s·P(S > s).
// Capping the lines where they alone exhaust the layer keeps the difference, and makes π finite.
func (p *pair) price(layer Layer, tolerance float64) Value {
	top := layer.Attachment + layer.Limit
	attempt := func(tolerance float64) Value {
		stopLoss := func(s float64) (premium, chance Value) {
			if math.IsInf(s, 1) {
				return Value{}, Value{}
			}
			s = p.clearOfAtoms(s)
			chance = p.chance(s, relative(tolerance))
			for j := range p.lines {
				premium = premium.plus(1, p.moment(j, s, max(top, 0)-min(p.lines[1-j].least, 0), tolerance))
			}
			return premium.plus(-s, chance), chance
		}
		from, most := stopLoss(layer.Attachment)
		to, least := stopLoss(top)
		price := from.plus(-1, to)
		// The difference cancels for a very thin layer, but then P(S > s) hardly changes across it.
		thin := Value{(most.Value + least.Value) / 2, math.Abs(most.Value-least.Value)/2 + most.Error + least.Error}
		if !layer.Unlimited() && thin.Error*layer.Limit < price.Error {
			return thin.times(layer.Limit)
		}
		return price.within(0, layer.Limit)
	}
	each := tolerance * integralPart * integralPart
	price := attempt(each)
	for price.Error > tolerance*price.Value && each > integralAccuracy && p.ctx.Err() == nil {
		each = max(each*integralPart*tolerance*price.Value/price.Error, integralAccuracy)
		earlier := price
		if price = attempt(each); price.Error > earlier.Error/2 {
			break // rounding has the last word
		}
	}
	return price
}
