package annual

import (
	"context"
	"math"

	"github.com/fitcop/fitcop/internal/sum/aggregate"
)

// A Treaty takes a layer of each claim. Of the year's total X in the layer it pays
// min((X − Deductible)₊, (Reinstatements + 1)·Limit). Reinstatements may be +Inf.
type Treaty struct {
	aggregate.Layer
	Deductible, Reinstatements float64
	// Rate is the price of one reinstatement, as a share of the premium.
	Rate float64
}

// end returns the total in the layer that exhausts the treaty.
func (t Treaty) end() float64 { return t.Deductible + (t.Reinstatements+1)*t.Limit }

// last returns the largest total in the layer at which the treaty's terms change.
func (t Treaty) last() float64 {
	if math.IsInf(t.end(), 1) {
		return t.Deductible
	}
	return t.end()
}

// Cedes returns what the treaty pays of a year's total in its layer.
func (t Treaty) Cedes(inLayer float64) float64 { return max(min(inLayer, t.end())-t.Deductible, 0) }

// keeps returns what it leaves of that.
func (t Treaty) keeps(inLayer float64) float64 {
	return min(inLayer, t.Deductible) + max(inLayer-t.end(), 0)
}

// yearly reports whether what it pays of a claim depends on the year's other claims.
func (t Treaty) yearly() bool { return t.Deductible > 0 || !math.IsInf(t.end(), 1) }

// A Cession holds a treaty's figures.
type Cession struct {
	Ceded aggregate.Value
	// Premium is what must be paid in advance so that, with the reinstatements, it meets Ceded.
	Premium aggregate.Value
	// Exhaustion is the chance that the treaty pays all that it can.
	Exhaustion aggregate.Value
	// kept is the mean of what the treaty leaves of its layer, and spilt the part of that beyond its end.
	kept  aggregate.Value
	spilt float64
	// unmet is the chance that the year's total in the layer falls short of the treaty's last term.
	unmet float64
}

// cession needs the law of the year's total in the layer only up to the treaty's end.
func (t total) cession(ctx context.Context, treaty Treaty, e effort) (Cession, error) {
	inLayer := total{t.count, t.claim.layer(treaty.Layer)}
	mean := t.count.mean * inLayer.claim.mean
	figures := func(l *lattice) (ceded, premium, exhaustion, kept, spilt float64) {
		upTo := func(x float64) float64 {
			if math.IsInf(x, 1) || l == nil {
				return min(x, mean)
			}
			return min(l.limited(l.placeOf(x)), mean)
		}
		first, reinstated := upTo(treaty.Deductible), 0.0
		if !treaty.Unlimited() {
			reinstated = (upTo(treaty.Deductible+treaty.Reinstatements*treaty.Limit) - first) / treaty.Limit
		}
		if !math.IsInf(treaty.end(), 1) && l != nil {
			exhaustion, spilt = l.reaches(l.placeOf(treaty.end())), mean-upTo(treaty.end())
		}
		ceded = upTo(treaty.end()) - first
		return ceded, ceded / (1 + treaty.Rate*reinstated), exhaustion, first + spilt, spilt
	}
	cession := func(both pair) Cession {
		c0, p0, e0, k0, _ := figures(both.coarse)
		c1, p1, e1, k1, spilt := figures(both.fine)
		c := Cession{extrapolated(c0, c1), extrapolated(p0, p1), extrapolated(e0, e1), extrapolated(k0, k1), spilt, 1}
		if both.fine != nil {
			c.unmet = 1 - both.fine.reaches(both.fine.placeOf(treaty.last()))
		}
		c.Ceded.Value, c.Premium.Value, c.Exhaustion.Value = max(c.Ceded.Value, 0), max(c.Premium.Value, 0), min(max(c.Exhaustion.Value, 0), 1)
		if !math.IsInf(treaty.end(), 1) {
			c.Exhaustion.Error += negligibleYears
		}
		return c
	}
	if !treaty.yearly() || mean <= 0 {
		return cession(pair{}), nil
	}
	last := treaty.last()
	// A layer that few claims reach keeps its digits further out.
	rarest := negligibleYears * min(mean/min(treaty.Limit, last), 1)
	p := problem{on: inLayer.on, unit: commonUnit(treaty.Limit, treaty.Deductible), width: 2.1 * last, leastWidth: min(last, 2*inLayer.claim.beyond(rarestClaim))}
	p.leastWidth = max(p.leastWidth, 1e-9*last)
	both, err := p.solve(ctx, e, func(l *lattice) int {
		if place := l.placeOf(last); place >= 0 {
			return int(min(place+1, float64(l.index(rarest))))
		}
		return l.n / 4 // the treaty is always exhausted, and any lattice shows it
	}, func(both pair) []aggregate.Value {
		c := cession(both)
		c.Ceded.Value += negligibleYears * mean / e.tolerance // digits that rounding takes anyway
		return []aggregate.Value{c.Ceded}
	})
	if err != nil {
		return Cession{}, err
	}
	return cession(both), nil
}

// negligibleYears is a chance that shows in no figure, and is well above the lattice's rounding.
const negligibleYears = 1e-9
