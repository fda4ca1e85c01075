package annual

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/fitcop/fitcop/internal/sum/aggregate"
)

// A net is a year's total less what treaties with yearly terms pay of it.
//
// Their layers lie in one band of amounts. Given that i claims end inside the band and j pass it,
// three sums are independent: that of the claims below the band, that of the excesses over it, and
// what the treaties leave of the band. So the net's transform is a sum over i and j of products.
type net struct {
	total
	treaties []Treaty // ascending
	// keeper returns the law of what is left of the band.
	keeper func(band) keeper
	// spilt is a mean amount that is left in years too rare to matter to a VaR.
	spilt float64
	// slight is the chance of a term that is left out of the sum.
	slight float64
}

// A band is the treaties' range of amounts on a lattice.
type band struct {
	*circle
	claim *Claim
	step  float64
	// bottom and length are in steps. The length may be +Inf.
	bottom, length float64
	// These are the chances that a claim ends inside it, and that it passes it.
	inside, passing float64
}

// A keeper gives the law of what is left of the band, for one i after another from 0 on.
type keeper interface {
	next()
	// kept sets the masses for j passing claims, and returns their mean in steps.
	kept(masses []float64, j float64) (mean float64)
}

func (t net) band(n int, step float64) band {
	last := t.treaties[len(t.treaties)-1]
	b := band{circle: circleOf(n), claim: t.claim, step: step, bottom: math.Round(t.treaties[0].Attachment / step)}
	if b.length = max(math.Round((last.Attachment+last.Limit)/step)-b.bottom, 1); !last.Unlimited() {
		b.passing = max(t.claim.cell(int(b.bottom+b.length)-1, step), 0)
	}
	b.inside = min(max(t.claim.cell(int(b.bottom), step)-b.passing, 0), 1-b.passing)
	return b
}

func (b band) layer() aggregate.Layer {
	return aggregate.Layer{Attachment: b.bottom * b.step, Limit: b.length * b.step}
}

// masses returns the chances of count points from first on, given an event of the chance given that holds them.
func (b band) masses(first, count int, given float64) []float64 {
	cells := b.claim.cells(first-1, max(count, 0)+1, b.step)
	for k := range cells[1:] {
		if cells[k] -= cells[k+1]; given > 0 {
			cells[k] /= given
		}
	}
	return cells[:len(cells)-1]
}

func (t net) on(n int, step float64) *lattice {
	b := t.band(n, step)
	outside, origin, large := t.claim.without(b.layer()), t.claim.origin(step), b.inside+b.passing
	l := &lattice{n: n, start: t.count.floor(origin, outside.cells(origin, n, step)), step: step, mean: t.count.mean*outside.mean + t.spilt}
	// The logarithm of a term's transform is linear in i and j.
	first, perLarge, perPassing := b.transform(b.masses(origin, min(int(b.bottom)-origin+1, n), 1-large)), make([]complex128, n/2+1), make([]complex128, n/2+1)
	if b.passing > 0 {
		perPassing = b.transform(b.masses(int(b.bottom+b.length), n, b.passing))
	}
	for k, small := range first {
		deficit := 1 - small*cmplx.Exp(b.logPower(k, origin))
		first[k] = t.count.besides(0, large).logPGF(deficit)
		perLarge[k] = t.count.besides(1, large).logPGF(deficit) - first[k] + b.logPower(k, int(b.bottom))
		first[k], perPassing[k] = first[k]+b.logPower(k, -l.start), log1p(perPassing[k]-1)
	}
	deficits, masses := slices.Repeat([]complex128{1}, n/2+1), make([]float64, n)
	keeper, done := t.keeper(b), 0.0
	for _, term := range t.terms(b) {
		for ; done < term.inside; done++ {
			keeper.next()
		}
		l.mean += term.chance * step * keeper.kept(masses, term.passing)
		for k, kept := range b.transform(masses) {
			if power := first[k] + times(term.inside+term.passing, perLarge[k]) + times(term.passing, perPassing[k]); real(power) > -40 {
				deficits[k] -= times(term.chance, kept*cmplx.Exp(power))
			}
		}
	}
	l.tail = b.tails(deficits)
	for _, treaty := range t.treaties {
		for _, amount := range []float64{treaty.Attachment, treaty.Limit, treaty.Deductible} {
			if off := math.Abs(math.Remainder(amount, step)); off > 1e-9*amount {
				l.slip += off * (1 + t.count.mean*large)
			}
		}
	}
	return l
}

// A term is a number of claims inside the band and one of claims that pass it, with their chance.
type term struct{ inside, passing, chance float64 }

// terms returns those that matter, by ascending inside.
func (t net) terms(b band) (terms []term) {
	large := b.inside + b.passing
	for m := 0.0; ; m++ {
		chance := t.count.chance(m, large)
		if chance < t.slight && m > t.count.mean*large {
			break
		}
		for j := 0.0; j <= m && chance >= t.slight; j++ {
			if both := chance * binomial(j, m, b.passing/cmp.Or(large, 1)); both >= t.slight {
				terms = append(terms, term{m - j, j, both})
			} else if j*large > m*b.passing {
				break
			}
		}
	}
	slices.SortStableFunc(terms, func(a, b term) int { return cmp.Compare(a.inside, b.inside) })
	return terms
}

// oneLayer is the keeper of a single treaty, whose band is its layer.
type oneLayer struct {
	band
	// deductible and cover are in steps. The cover is all that the treaty pays at most, or +Inf.
	deductible, cover float64
	one, power        []complex128 // the transforms of one inside claim's amount in the layer, and of i
	i, mean           float64      // mean is of one
	sum               []float64    // the law of i, or nil until it is needed
}

func newOneLayer(b band, t Treaty) *oneLayer {
	o := &oneLayer{band: b, deductible: math.Round(t.Deductible / b.step), cover: (t.Reinstatements + 1) * b.length, power: slices.Repeat([]complex128{1}, b.n/2+1)}
	o.one = b.transform(append([]float64{0}, b.masses(int(b.bottom)+1, int(min(b.length, float64(b.n)))-1, b.inside)...))
	if !math.IsInf(o.cover, 1) && b.inside > 0 {
		o.mean = (b.claim.layer(b.layer()).mean/b.step - b.length*b.passing) / b.inside
	}
	return o
}

func (o *oneLayer) next() {
	for k, one := range o.one {
		o.power[k] *= one
	}
	o.i, o.sum = o.i+1, nil
}

func (o *oneLayer) kept(masses []float64, j float64) (mean float64) {
	if o.sum == nil {
		o.sum = o.invert(o.power, o.n)
	}
	passed := 0.0
	if j > 0 {
		passed = j * o.length
	}
	clear(masses)
	// What is kept is the deductible, but for the totals below it and those beyond the cover.
	within, unpaid := 1.0, 0.0
	for k, mass := range o.sum {
		switch x := passed + float64(k); {
		case x < o.deductible:
			masses[int(x)] += mass
			within, mean, unpaid = within-mass, mean-mass*(o.deductible-x), unpaid+mass*(o.deductible+o.cover-x)
		case math.IsInf(o.cover, 1):
		case x < o.deductible+o.cover:
			masses[int(o.deductible)] += mass
			unpaid += mass * (o.deductible + o.cover - x)
		case x-o.cover < float64(o.n):
			masses[int(x-o.cover)] += mass
		}
	}
	if math.IsInf(o.cover, 1) {
		masses[int(o.deductible)] += within
		return mean + o.deductible
	}
	return mean + passed + o.i*o.mean - o.cover + unpaid
}

// netOf returns the total after the treaties, and how to solve it. A treaty without yearly terms
// only changes the claim.
func (t total) netOf(treaties []Treaty, cessions []Cession, e effort, rarest float64) (net, problem) {
	order := make([]int, len(treaties))
	for k := range order {
		order[k] = k
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(treaties[a].Attachment, treaties[b].Attachment) })
	n, removed, reach := net{total: t, slight: 1e-5 * e.tolerance}, 0.0, 0.0
	n.claim = new(*t.claim)
	n.claim.parts = nil
	var amounts []float64
	for _, k := range order {
		treaty := treaties[k]
		treaty.Attachment -= removed
		if cessions[k].Exhaustion.Value < e.tolerance*rarest/10 { // its end would only stretch the lattice
			treaty.Reinstatements, n.spilt = math.Inf(1), n.spilt+cessions[k].spilt
		}
		if !treaty.yearly() {
			n.claim, removed = n.claim.without(treaty.Layer), removed+treaty.Limit
			continue
		}
		n.treaties, amounts = append(n.treaties, treaty), append(amounts, treaty.Attachment, treaty.Limit, treaty.Deductible)
		if reach = max(reach, treaty.Deductible); !math.IsInf(treaty.end(), 1) {
			reach = max(reach, treaty.end())
		}
	}
	return n, problem{unit: commonUnit(append(amounts, n.claim.marks...)...), leastWidth: 2 * reach}
}

// netLevels returns the net's figures for each chance, for one seed of a tower's simulation.
func (t net) netLevels(ctx context.Context, p problem, e effort, chances []float64, seed uint64) ([]aggregate.Level, error) {
	switch len(t.treaties) {
	case 0:
		p.on = func(n int, step float64) *lattice {
			l := t.total.on(n, step)
			l.mean += t.spilt
			return l
		}
		return t.levels(ctx, p, e, chances, nil)
	case 1:
		t.keeper = func(b band) keeper { return newOneLayer(b, t.treaties[0]) }
	default:
		t.keeper, p.leastWidth = func(b band) keeper { return newTower(b, t.treaties, seed, e.first/4) }, 0
	}
	p.on, e.most = t.on, min(e.most, mostNetPoints)
	last := t.treaties[len(t.treaties)-1]
	outside := t.claim.without(aggregate.Layer{Attachment: t.treaties[0].Attachment, Limit: last.Attachment + last.Limit - t.treaties[0].Attachment})
	return total{t.count, outside}.levels(ctx, p, e, chances, nil)
}

// mostNetPoints keeps the net's hundred or so transforms to a second.
const mostNetPoints = 1 << 16
