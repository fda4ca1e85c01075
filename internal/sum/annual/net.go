package annual

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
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
	// certain is what terms that are met in every year add to the total. Terms that are only taken
	// to be so can move a figure by doubt.
	certain, doubt float64
	// slight is the chance of a term that is left out of the sum. Where large claims are many,
	// one term stands for its neighbours: there are about strides for each standard deviation.
	slight, strides float64
	terms           []term
}

// A band is the treaties' range of amounts, with the lattice on which their total is wanted.
type band struct {
	*circle
	aggregate.Layer
	claim *Claim
	step  float64
	// These are the chances that a claim ends inside it, and that it passes it.
	inside, passing float64
	// mostInside is the largest number of claims inside it that a year has.
	mostInside float64
}

// A keeper gives the law of what is left of the band, for one i after another from 0 on.
type keeper interface {
	next()
	// kept adds the masses for j passing claims to the lattice's, and returns their mean.
	kept(masses []float64, j float64) (mean float64)
}

// put shares a mass between the two points around an amount, unless it lies beyond the lattice.
func (b band) put(masses []float64, amount, mass float64) {
	if place := amount / b.step; place < float64(len(masses)-1) {
		k, part := math.Modf(place)
		masses[int(k)] += mass * (1 - part)
		masses[int(k)+1] += mass * part
	}
}

// deficitsOf returns 1 − E z^S for the claim on the lattice.
func (c *circle) deficitsOf(claim *Claim, step float64) []complex128 {
	return c.deficits(1, claim.origin(step), claim.cells(claim.origin(step), c.n, step))
}

func (t net) band() aggregate.Layer {
	last := t.treaties[len(t.treaties)-1]
	return aggregate.Layer{Attachment: t.treaties[0].Attachment, Limit: last.Attachment + last.Limit - t.treaties[0].Attachment}
}

func (t net) on(n int, step float64) *lattice {
	b := band{circle: circleOf(n), Layer: t.band(), claim: t.claim, step: step}
	top, large := b.Attachment+b.Limit, t.claim.survival(b.Attachment)
	b.passing = t.claim.survival(top)
	b.inside = large - b.passing
	b.mostInside = t.terms[len(t.terms)-1].inside
	outside, origin := t.claim.without(b.Layer), t.claim.origin(step)
	l := &lattice{n: n, start: t.count.floor(origin, outside.cells(origin, n, step)), step: step, mean: t.count.mean*outside.mean + t.spilt}
	// The logarithm of a term's transform is linear in i and j. Each large claim brings the attachment with it.
	small, over := t.claim.between(math.Inf(-1), b.Attachment, 0), t.claim.between(top, math.Inf(1), top)
	first, perPassing := b.deficitsOf(small, step), b.deficitsOf(over, step)
	// The terms have nearly the true numbers of claims. A TVaR would magnify the gap, so the mean takes theirs.
	ofLarge := b.Attachment + (t.count.besides(1, large).mean-t.count.besides(0, large).mean)*small.limited(b.Attachment)
	l.mean += ofLarge*(lists.Sum(t.terms, func(t term) float64 { return t.chance * (t.inside + t.passing) })-t.count.mean*large) +
		over.limited(float64(n)*step/2)*(lists.Sum(t.terms, func(t term) float64 { return t.chance * t.passing })-t.count.mean*b.passing)
	perLarge := make([]complex128, len(first))
	steps, part := math.Modf(b.Attachment / step)
	for k, deficit := range first {
		first[k] = t.count.besides(0, large).logPGF(deficit)
		perLarge[k] = t.count.besides(1, large).logPGF(deficit) - first[k] + b.logPower(k, int(steps)) + log1p(times(-part, b.gap[k]))
		first[k], perPassing[k] = first[k]+b.logPower(k, -l.start), log1p(-perPassing[k])
	}
	deficits, masses := slices.Repeat([]complex128{1}, len(first)), make([]float64, n)
	keeper, done := t.keeper(b), 0.0
	for _, term := range t.terms {
		for ; done < term.inside; done++ {
			keeper.next()
		}
		clear(masses)
		l.mean += term.chance * keeper.kept(masses, term.passing)
		for k, kept := range b.transform(masses) {
			if power := first[k] + times(term.inside+term.passing, perLarge[k]) + times(term.passing, perPassing[k]); real(power) > -40 {
				deficits[k] -= times(term.chance, kept*cmplx.Exp(power))
			}
		}
	}
	l.tail = b.tails(deficits)
	return l
}

// A term is a number of claims inside the band and one of claims that pass it, with their chance.
type term struct{ inside, passing, chance float64 }

// outwards visits numbers from about the mean down to 0, and then up, each way until one is
// unlikely. Each stands for width neighbours, of which it is the middle.
func outwards(mean float64, width func(k float64) float64, likely func(k, width float64) bool) {
	for _, way := range [2]float64{-1, 1} {
		k := math.Floor(mean) + max(way, 0)
		for k >= 0 {
			w := 2*math.Floor(width(k)/2) + 1
			if !likely(k+way*(w-1)/2, w) {
				break
			}
			k += way * w
		}
	}
}

// findTerms returns those that matter, by ascending inside.
func (t net) findTerms() (terms []term) {
	band := t.band()
	large := t.claim.survival(band.Attachment)
	share := t.claim.survival(band.Attachment+band.Limit) / cmp.Or(large, 1)
	outwards(t.count.mean*large, func(m float64) float64 { return math.Sqrt(m*(1-large)) / t.strides }, func(m, width float64) bool {
		chance := width * t.count.chance(m, large)
		outwards(m*share, func(j float64) float64 { return math.Sqrt(max(j*(m-j), 0)/max(m, 1)) / t.strides }, func(j, width float64) bool {
			both := chance * width * binomial(j, m, share)
			if both >= t.slight {
				terms = append(terms, term{m - j, j, both})
			}
			return both >= t.slight
		})
		return chance >= t.slight
	})
	total := lists.Sum(terms, func(t term) float64 { return t.chance })
	for k := range terms { // so that what is left out does not pass for years beyond every amount
		terms[k].chance /= total
	}
	slices.SortStableFunc(terms, func(a, b term) int { return cmp.Compare(a.inside, b.inside) })
	return terms
}

// oneLayer is the keeper of a single treaty, whose band is its layer. The total of the claims inside
// it has a lattice of its own, which is finer if it can be.
type oneLayer struct {
	band
	treaty     Treaty
	ownStep    float64
	needed     int          // of its points
	one, power []complex128 // the transforms of one inside claim's amount in the layer, and of i
	i, mean    float64      // mean is of one
	sum        []float64    // the law of i, or nil until it is needed
}

func newOneLayer(b band, t Treaty) *oneLayer {
	o := &oneLayer{band: b, treaty: t, ownStep: b.step, power: slices.Repeat([]complex128{1}, b.n/2+1)}
	inside, half, reach := b.claim.between(b.Attachment, b.Attachment+b.Limit, b.Attachment), float64(b.n/2), t.Deductible
	if !math.IsInf(t.end(), 1) {
		o.mean, reach = inside.limited(b.Limit), min(max(b.mostInside, 1)*b.Limit, t.end()+half*b.step)
	}
	for o.ownStep*half > 2*reach {
		o.ownStep /= 2
	}
	// Rounding up may take each claim a step further.
	o.one, o.needed = b.deficitsOf(inside, o.ownStep), int(min(reach/o.ownStep+b.mostInside+1, float64(b.n)))
	return o
}

func (o *oneLayer) next() {
	for k, deficit := range o.one {
		o.power[k] *= 1 - deficit
	}
	o.i, o.sum = o.i+1, nil
}

func (o *oneLayer) kept(masses []float64, j float64) (mean float64) {
	if o.sum == nil {
		o.sum = o.invert(o.power, o.needed)
	}
	t, passed := o.treaty, 0.0
	if j > 0 {
		passed = j * o.Limit
	}
	// The points do not hold all totals. The others leave the deductible, or use up the cover.
	if math.IsInf(t.end(), 1) {
		rest := 1.0
		for k := 0; k < len(o.sum) && passed+float64(k)*o.ownStep < t.Deductible; k++ {
			x := passed + float64(k)*o.ownStep
			o.put(masses, x, o.sum[k])
			rest, mean = rest-o.sum[k], mean+o.sum[k]*x
		}
		o.put(masses, t.Deductible, rest)
		return mean + rest*t.Deductible
	}
	cover := t.end() - t.Deductible
	for k, mass := range o.sum {
		x := passed + float64(k)*o.ownStep
		o.put(masses, t.keeps(x), mass)
		mean += mass * (cover - t.Cedes(x))
	}
	return mean + passed + o.i*o.mean - cover
}

// netOf returns the total after the treaties, and how to solve it. A treaty without yearly terms
// only changes the claim.
func (t total) netOf(treaties []Treaty, cessions []Cession, e effort, rarest float64) (net, problem) {
	order := make([]int, len(treaties))
	for k := range order {
		order[k] = k
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(treaties[a].Attachment, treaties[b].Attachment) })
	n, removed, reach := net{total: t, slight: slightShare * e.tolerance * rarest, strides: e.strides}, 0.0, 0.0
	n.claim = new(*t.claim)
	n.claim.parts = nil
	var amounts []float64
	for _, k := range order {
		treaty := treaties[k]
		treaty.Attachment -= removed
		c, limited := cessions[k], !math.IsInf(treaty.end(), 1)
		met := c.unmet < n.slight
		if !met && t.count.spread(n.claim.survival(treaty.Attachment)) > mostSpread {
			if met = true; limited {
				n.doubt += treaty.end() - treaty.Deductible
			} else {
				n.doubt += treaty.Deductible
			}
		}
		switch {
		case met && limited:
			n.certain -= c.Ceded.Value
			continue
		case met:
			treaty.Deductible, n.certain = 0, n.certain+c.kept.Value
		case c.Exhaustion.Value < n.slight: // its end would only stretch the lattice
			treaty.Reinstatements, n.spilt = math.Inf(1), n.spilt+c.spilt
		}
		if !treaty.yearly() {
			n.claim, removed = n.claim.without(treaty.Layer), removed+treaty.Limit
			continue
		}
		n.treaties, amounts = append(n.treaties, treaty), append(amounts, treaty.Attachment, treaty.Limit, treaty.Deductible)
		reach = max(reach, treaty.last())
	}
	return n, problem{unit: commonUnit(append(amounts, n.claim.marks...)...), leastWidth: 2 * reach}
}

// netLevels returns the net's figures for each chance, for one seed of a tower's simulation.
func (t net) netLevels(ctx context.Context, p problem, e effort, chances []float64, seed uint64) ([]aggregate.Level, error) {
	levels, err := t.uncertainLevels(ctx, p, e, chances, seed)
	for k := range levels {
		for _, v := range []*aggregate.Value{&levels[k].VaR, &levels[k].TVaR} {
			if v.Value += t.certain; !math.IsInf(v.Value, 0) {
				v.Error += t.doubt + slightShare*e.tolerance*math.Abs(v.Value) // for the terms that were left out
			}
		}
	}
	return levels, err
}

func (t net) uncertainLevels(ctx context.Context, p problem, e effort, chances []float64, seed uint64) ([]aggregate.Level, error) {
	work := netWork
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
		draws := e.first / 4
		t.keeper, p.leastWidth, work = func(b band) keeper { return newTower(b, t.treaties, seed, draws) }, 0, netWork/Replicates
	}
	if t.terms = t.findTerms(); len(t.terms) == 0 {
		return nil, errors.New("the net total cannot be computed for so dispersed a count; give the count a larger size")
	}
	for e.most = min(e.most, mostNetPoints); e.most*len(t.terms) > work && e.most > leastNetPoints; {
		e.most /= 2
	}
	p.on, e.first = t.on, min(e.first, e.most)
	return total{t.count, t.claim.without(t.band())}.levels(ctx, p, e, chances, nil)
}

// mostSpread is the largest standard deviation of the number of claims in a treaty whose terms are
// gone through. Beyond it they would take minutes, and the treaty's yearly terms are small beside that spread.
const mostSpread = 300

// slightShare is the part of the error allowed in the rarest chance that one left-out term may take.
const slightShare = 0.3

// Each term takes a transform, so the net's lattices have at most netWork points in all, which take a second.
const netWork, leastNetPoints, mostNetPoints = 1 << 23, 1 << 10, 1 << 16
