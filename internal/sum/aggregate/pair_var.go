package aggregate

import "math"

const (
	// fewAtoms is how many atoms in a bracket are tried one by one.
	fewAtoms = 8
	// missPart is the error allowed in P(S > s), as a part of its distance from the target:
	// enough for the secant method to keep its speed.
	missPart = 0.01
	// finestPart of the tolerance is the error in P(S > s) that settles any comparison, unless
	// the law is all but flat there.
	finestPart = 0.02
	// maxProbes lets bisection cross the whole range of floats.
	maxProbes = 300
	// widening is the factor by which a bracket grows until its ends are beyond doubt.
	widening = 4
)

// A probe is P(S > s) at one s.
type probe struct {
	s      float64
	chance Value
}

// A bracket holds the VaR: P(S > lo) > 1 − p ≥ P(S > hi).
type bracket struct {
	lo, hi probe
	onAtom bool // the ends differ only by rounding
	root   float64
}

// bounds returns amounts between which the VaR lies under any copula.
func (p *pair) bounds(level float64) (lo, hi float64) {
	rest := 1 - level
	var least, low, at, high [2]float64
	for j, line := range p.lines {
		least[j], low[j] = line.least, line.quantile(level/2, 1-level/2)
		at[j], high[j] = line.quantile(level, rest), line.quantile(1-rest/2, rest/2)
	}
	if p.proRata {
		least[1], low[1], at[1], high[1] = min(least[1], 0), min(low[1], 0), min(at[1], 0), max(high[1], 0)
	}
	if p.expenseOnly {
		return at[1], high[1]
	}
	return max(at[0]+least[1], least[0]+at[1], low[0]+low[1]), high[0] + high[1]
}

// valueAtRisk returns the least s with P(S > s) ≤ 1 − level, and its bracket.
func (p *pair) valueAtRisk(level, tolerance float64) (Value, bracket) {
	rest := 1 - level
	try := func(s float64) probe {
		return probe{s, p.chance(s, func(value float64) float64 {
			return max(missPart*math.Abs(value-rest), finestPart*tolerance*min(rest, level))
		})}
	}
	// A chance that equals 1 − level but for rounding, as k/n may, counts as equal. Far out in the
	// tail that must not exceed the error of the chance.
	target := rest + min(sumRounding/8, finestPart*tolerance*rest)
	lo, hi := p.bounds(level)
	// The lines' shares need the VaR to a part of the range in which S moves, which a large
	// constant in a line must not hide.
	across := tolerance
	if moves := p.lines[0].reach() + p.lines[1].reach() + hi - lo; moves < math.Abs(lo) {
		across = max(tolerance*moves/math.Abs(lo), widening*sumRounding)
	}
	// The bounds may themselves be atoms, or rounded.
	room := marginAccuracy * max(math.Abs(lo), math.Abs(hi))
	b := bracket{lo: try(math.Nextafter(lo-marginAccuracy*math.Abs(lo), math.Inf(-1))), hi: try(hi + room)}
	p.narrow(&b, target, across, room, try)

	// An end that is on its side only to within its error moves out until there is no doubt.
	reach := func(end probe, side, limit float64) float64 {
		step := max(b.hi.s-b.lo.s, tolerance*math.Abs(b.root)/widening/widening, room*marginAccuracy)
		for side*(limit-end.s) > 0 && side*(target-end.chance.Value) < end.chance.Error && p.ctx.Err() == nil {
			end, step = try(end.s+side*step), step*widening
		}
		return side * (min(max(end.s, lo), hi) - b.root)
	}
	return Value{b.root, max(reach(b.lo, -1, lo), reach(b.hi, 1, hi), marginAccuracy*math.Abs(b.root))}, b
}

// narrow closes the bracket on an atom, or to the tolerance, or to the least width. It uses
// the secant method on log P(S > s), and bisects when that makes no headway.
func (p *pair) narrow(b *bracket, target, tolerance, leastWidth float64, try func(float64) probe) {
	before, last := b.hi, b.lo
	take := func(s float64) (isAbove bool) {
		before, last = last, try(s)
		if isAbove = last.chance.Value <= target; isAbove {
			b.hi = last
		} else {
			b.lo = last
		}
		return isAbove
	}
	steps := [2]float64{math.Inf(1), math.Inf(1)} // the last two
	for range maxProbes {
		if atom, ok := p.untriedAtom(b); ok {
			if (atom.above >= b.hi.s || take(atom.above)) && (atom.below <= b.lo.s || !take(atom.below)) {
				b.root, b.onAtom = atom.value, true
				return
			}
			continue
		}
		width := max(tolerance*min(math.Abs(b.lo.s), math.Abs(b.hi.s)), leastWidth*marginAccuracy)
		if b.hi.s-b.lo.s <= width || p.ctx.Err() != nil {
			break
		}
		s := secant(before, last, target)
		if !(s >= b.lo.s && s <= b.hi.s) || math.Abs(s-last.s) > steps[0]/2 {
			s = middle(b.lo.s, b.hi.s)
		}
		// Stepping a little past the root, away from the nearer end, closes the bracket.
		step := max(tolerance*math.Abs(s), leastWidth*marginAccuracy) / 4
		if s-b.lo.s < 2*step {
			s += step
		} else if b.hi.s-s < 2*step {
			s -= step
		}
		if !(s > b.lo.s && s < b.hi.s) {
			s = (b.lo.s + b.hi.s) / 2
		}
		steps = [2]float64{steps[1], math.Abs(s - last.s)}
		take(s)
	}
	if b.root = secant(b.lo, b.hi, target); !(b.root >= b.lo.s && b.root <= b.hi.s) {
		b.root = (b.lo.s + b.hi.s) / 2
	}
}

func (p *pair) untriedAtom(b *bracket) (sumAtom, bool) {
	atoms := p.atomsWithin(math.Nextafter(b.lo.s, math.Inf(1)), b.hi.s, fewAtoms)
	if len(atoms) == 0 {
		return sumAtom{}, false
	}
	return atoms[len(atoms)/2], true
}

// secant returns the s at which the chance is target, if it is a power of s, or an exponential
// where s is not positive.
func secant(a, b probe, target float64) float64 {
	part := math.Log(target/a.chance.Value) / math.Log(b.chance.Value/a.chance.Value)
	if math.IsInf(part, 0) || b.chance.Value == 0 {
		return math.NaN()
	}
	if a.s > 0 && b.s > 0 {
		return a.s * math.Pow(b.s/a.s, part)
	}
	return a.s + part*(b.s-a.s)
}

func middle(lo, hi float64) float64 {
	if lo > 0 {
		return math.Sqrt(lo) * math.Sqrt(hi)
	}
	return (lo + hi) / 2
}
