package annual

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/sum/aggregate"
)

// An effort says how well figures are computed: on lattices of first points, or of up to most,
// until their relative errors are within the tolerance.
type effort struct {
	first, most int
	tolerance   float64
	// strides is as in a net.
	strides float64
}

// A problem is a total whose lattices are yet to be chosen.
type problem struct {
	on func(n int, step float64) *lattice
	// unit, if positive, should be a whole number of steps, so that atoms lie on points.
	unit float64
	// width is a first guess at the range of a lattice, and leastWidth what it must have.
	width, leastWidth float64
}

// commonUnit returns the largest amount of which all finite ones are multiples, by Euclid's algorithm.
func commonUnit(amounts ...float64) (unit float64) {
	for _, x := range amounts {
		if math.IsInf(x, 0) {
			continue
		}
		for slack := 1e-9 * max(x, unit); x > slack; {
			unit, x = x, math.Abs(math.Remainder(unit, x))
		}
	}
	return unit
}

var errNoWindow = errors.New("the yearly total cannot be computed: its amounts leave the range of floating-point numbers")

// searchPoints are enough to find roughly where a total lies.
const searchPoints = 256

// fit returns a lattice of n points on which the needed index is well into the first half.
func (p *problem) fit(n int, needed func(*lattice) int) (*lattice, error) {
	const tries, growth, shrinking, tooLow = 200, 4, 64, 0.2
	for range tries {
		step := max(p.width, p.leastWidth) / float64(n)
		if p.unit >= step {
			step = p.unit / math.Floor(p.unit/step)
		}
		l := p.on(n, step)
		switch share := float64(needed(l)) / float64(n); {
		case math.IsNaN(l.tail[0]) || math.IsInf(step, 0):
			return nil, errNoWindow
		case share > 0.5-4/float64(n):
			p.width = growth * step * float64(n)
		case share < tooLow && p.width > p.leastWidth:
			p.width = min(max(2.4*share, 1.0/shrinking)*step*float64(n), p.width*0.75)
		default:
			return l, nil
		}
	}
	return nil, errNoWindow
}

// A pair is a lattice, and one of half its step.
type pair struct{ coarse, fine *lattice }

// extrapolated returns a figure from its values on the two. Where the step is small beside the
// claims the error falls as its square, and this removes it. Where it is not, the error falls as the
// step, and the whole difference still covers it.
func extrapolated(coarse, fine float64) aggregate.Value {
	if math.IsInf(fine, 0) {
		return aggregate.Value{Value: fine}
	}
	const rounding = 1e-10
	return aggregate.Value{Value: fine + (fine-coarse)/3, Error: math.Abs(fine-coarse) + rounding*math.Abs(fine)}
}

// excess returns the largest of the values' errors, in tolerances.
func (e effort) excess(values ...aggregate.Value) (times float64) {
	for _, v := range values {
		if v.Error > 0 {
			times = max(times, v.Error/(e.tolerance*math.Abs(v.Value)))
		}
	}
	return times
}

// solve returns the first pair on which the figures are good enough, or the last that the effort allows.
func (p *problem) solve(ctx context.Context, e effort, needed func(*lattice) int, figures func(pair) []aggregate.Value) (pair, error) {
	if e.first/2 > searchPoints {
		if _, err := p.fit(searchPoints, needed); err != nil {
			return pair{}, err
		}
	}
	for n := e.first; ; {
		coarse, err := p.fit(n/2, needed)
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return pair{}, err
		}
		both := pair{coarse, p.on(n, coarse.step/2)}
		if needed(both.fine) >= n/2 { // it starts or ends elsewhere than the coarse one
			p.width = 2 * coarse.step * float64(n/2)
			p.leastWidth = p.width
			continue
		}
		excess := e.excess(figures(both)...)
		if excess <= 1 || n >= e.most {
			return both, nil
		}
		n = min(n<<int(min(math.Ceil(math.Log2(excess)/2), 4)), e.most)
	}
}

// tailRounding is the error of a lattice's chances, once the tilt is undone.
const tailRounding = 1e-12

// measures returns the VaR and the TVaR for the chance q.
func (p pair) measures(q float64) []aggregate.Value {
	coarseVaR, coarseTVaR, _ := p.coarse.measures(q)
	fineVaR, fineTVaR, where := p.fine.measures(q)
	v, t := extrapolated(coarseVaR, fineVaR), extrapolated(coarseTVaR, fineTVaR)
	if !math.IsInf(t.Value, 0) {
		t.Error += tailRounding * float64(p.fine.n) * p.fine.step / q
	}
	if where.onAtom {
		v.Value = fineVaR
	}
	if v.Error += where.blur * p.fine.step; v.Value == 0 && where.onAtom && p.fine.start == 0 {
		v.Error = math.Abs(coarseVaR) // nothing lies below that atom, so it is no blur of another
	}
	return []aggregate.Value{v, t}
}

// level returns the figures for the chance q, with the shares of lines that have the given mean totals.
func (p pair) level(q float64, means []float64) aggregate.Level {
	measures := p.measures(q)
	l := aggregate.Level{VaR: measures[0], TVaR: measures[1]}
	if len(means) == 1 {
		l.Euler = []aggregate.Value{l.TVaR}
	}
	if len(means) <= 1 {
		return l
	}
	coarse, lacking, size := p.coarse.shares(q, means), l.TVaR.Value, 0.0
	for j, fine := range p.fine.shares(q, means) {
		share := extrapolated(coarse[j], fine)
		l.Euler, lacking, size = append(l.Euler, share), lacking-share.Value, size+math.Abs(share.Value)
	}
	for j := 0; j < len(l.Euler) && size > 0 && !math.IsInf(size, 0); j++ { // so that they add up
		more := lacking * math.Abs(l.Euler[j].Value) / size
		l.Euler[j] = aggregate.Value{Value: l.Euler[j].Value + more, Error: l.Euler[j].Error + math.Abs(more)}
	}
	return l
}

// levels returns the figures for each chance. The rarest gets lattices that suit it, and they
// serve every other for which they are good enough.
func (t total) levels(ctx context.Context, p problem, e effort, chances, means []float64) ([]aggregate.Level, error) {
	levels, left := make([]aggregate.Level, len(chances)), make([]int, len(chances))
	for k := range left {
		left[k] = k
	}
	slices.SortFunc(left, func(a, b int) int { return cmp.Compare(chances[a], chances[b]) })
	positive := -math.Expm1(real(t.count.logPGF(complex(t.claim.survival(0), 0))))
	for reserved := p.leastWidth; len(left) > 0; {
		// A total that is mostly 0 gives the search no scale, but a claim that is as rare does.
		q, first := chances[left[0]], left[0]
		scale := cmp.Or(math.Abs(t.claim.beyond(min(q/t.count.mean, 0.5))), math.Abs(t.claim.beyond(rarestClaim)), 1)
		// The tilt magnifies what lies below 0, so that must be a small part of the lattice.
		p.leastWidth = max(reserved, scale, -8*t.claim.least)
		p.width = cmp.Or(p.width, 3*(scale+t.count.mean*math.Abs(t.claim.limited(scale))))
		both, err := p.solve(ctx, e, func(l *lattice) int { return l.index(q) }, func(both pair) []aggregate.Value { return both.measures(q) })
		if err != nil {
			return nil, err
		}
		// Where the effort ran out, another lattice would do better only if it were much shorter.
		reach := both.fine.index(q)
		left = slices.DeleteFunc(left, func(k int) bool {
			measures := both.measures(chances[k])
			// A long step rounds most claims to 0, and the VaR may then seem to be exactly that.
			lost := measures[0].Value == 0 && chances[k] < positive && t.claim.least >= 0
			served := k == first || !lost && e.excess(measures...) <= 1 || both.fine.index(chances[k]) > reach/4 && both.fine.n == e.most
			if served {
				levels[k] = both.level(chances[k], means)
			}
			return served
		})
	}
	return levels, nil
}

func (t total) problem() problem { return problem{on: t.on, unit: commonUnit(t.claim.marks...)} }
