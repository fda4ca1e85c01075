package annual

import (
	"math"
	"math/cmplx"
	"slices"
	"sync"

	"github.com/fitcop/fitcop/frequency"
	"github.com/fitcop/fitcop/internal/num/numeric"
)

// A lattice holds the law of a year's total G, for claims that are whole multiples of a step.
// A place is an amount in steps, from the lattice's start.
type lattice struct {
	n, start int
	step     float64
	mean     float64
	// tail[k] is P(G > start + k), and stands for the unrounded total at the place k + ½.
	tail []float64
	// parts returns the same for each line's total: E[G_j; G > start + k]. It is nil for one line.
	parts func() [][]float64
}

// A total is the sum of a count of claims.
type total struct {
	count count
	claim *Claim
}

func (t total) on(n int, step float64) *lattice {
	c, origin := circleOf(n), t.claim.origin(step)
	cells := t.claim.cells(origin, n, step)
	l := &lattice{n: n, start: t.count.floor(origin, cells), step: step, mean: t.count.mean * t.claim.mean}
	ofClaim, ofYear := c.deficits(1, origin, cells), make([]complex128, n/2+1)
	for k, deficit := range ofClaim {
		ofYear[k] = -expm1(t.count.logPGF(deficit) + c.logPower(k, -l.start))
	}
	if l.tail = c.tails(ofYear); t.claim.parts != nil {
		l.parts = sync.OnceValue(func() [][]float64 { return t.parts(l, ofClaim) })
	}
	return l
}

// parts uses E[G_j·z^G] = P′(φ)·E[X_j·z^S], where P is the count's generating function and φ the claim's.
func (t total) parts(l *lattice, ofClaim []complex128) [][]float64 {
	c, origin, others := circleOf(l.n), t.claim.origin(l.step), t.count.besides(1, 0)
	slopes := make([]complex128, len(ofClaim))
	for k, deficit := range ofClaim {
		slopes[k] = cmplx.Exp(others.logPGF(deficit) + c.logPower(k, -l.start))
	}
	parts, row := make([][]float64, len(t.claim.means)), make([]float64, len(t.claim.means))
	for j := range parts {
		parts[j] = make([]float64, l.n)
	}
	for k := range l.n {
		t.claim.parts(row, (float64(origin+k)+0.5)*l.step)
		for j, part := range row {
			parts[j][k] = part
		}
	}
	for j, mean := range t.claim.means {
		if math.IsInf(mean, 1) {
			parts[j] = nil
			continue
		}
		deficits := c.deficits(mean, origin, parts[j])
		for k, deficit := range deficits {
			deficits[k] = times(t.count.mean, complex(mean, 0)-slopes[k]*(complex(mean, 0)-deficit))
		}
		parts[j] = c.tails(deficits)
	}
	return parts
}

// floor returns a number of steps that the total falls short of in under e⁻²⁵ of the years, by
// Chernoff's bound; even with one claim left out, so that a lattice from there has room for any claim that matters.
// A large count's total lies far from 0, and the lattice need only start there.
func (c count) floor(origin int, cells []float64) int {
	const logChance = -25
	floor := math.Inf(-1)
	if origin == 0 {
		if floor = 0; c.mean*cells[0] < -logChance/2 && c.family != frequency.Fixed {
			return 0
		}
	}
	// At steeper rates the weights of negative claims would magnify their cells' rounding.
	for rate := 4 / float64(len(cells)); rate < 8 && -rate*float64(origin) < 12; rate *= 2 {
		sum, weight, decay := 0.0, 1.0, math.Exp(-rate)
		for k := 0; k < len(cells) && weight > 1e-17; k++ {
			sum, weight = sum+weight*cells[k], weight*decay
		}
		deficit := complex(-math.Expm1(-rate*float64(origin))+math.Exp(-rate*float64(origin))*(1-decay)*sum, 0)
		// Where the count's generating function diverges, its logarithm is not real.
		all, others := c.logPGF(deficit), c.besides(1, 0).logPGF(deficit)
		if bound := (logChance - max(real(all), real(others))) / rate; imag(all) == 0 && bound > floor {
			floor = bound
		}
	}
	return int(math.Floor(max(floor, -0x1p60)))
}

// at returns values[k], or before for k < 0.
func at(values []float64, k int, before float64) float64 {
	if k < 0 {
		return before
	}
	return values[min(k, len(values)-1)]
}

// cubic interpolates f, which is known at whole numbers.
func cubic(f func(k int) float64, x float64) (sum float64) {
	k := math.Floor(x)
	for i, weight := range lagrange([4]float64{-1, 0, 1, 2}, x-k) {
		sum += weight * f(int(k)+i-1)
	}
	return sum
}

func (l *lattice) beyond(k int) float64 { return at(l.tail, k, 1) }

func (l *lattice) mass(k int) float64 { return l.beyond(k-1) - l.beyond(k) }

func (l *lattice) amount(place float64) float64 { return (float64(l.start) + place) * l.step }

func (l *lattice) placeOf(amount float64) float64 { return amount/l.step - float64(l.start) }

// index returns the least k with P(G > start + k) ≤ q, or n if that is beyond the part that can be read.
func (l *lattice) index(q float64) int {
	if k := slices.IndexFunc(l.tail[:l.n/2], func(chance float64) bool { return chance <= q }); k >= 0 {
		return k
	}
	return l.n
}

// atomLead is how many times its neighbours' mass makes a point an atom of the unrounded total.
const atomLead = 3

// A quantile is where the total is exceeded with some chance.
type quantile struct {
	place float64
	// blur, in steps, is about 1 where the masses nearby are uneven, as beside an atom that lies
	// between two points. It is all but 0 where they are smooth.
	blur   float64
	onAtom bool
}

func (l *lattice) quantile(q float64) quantile {
	k := l.index(q)
	before, own, after := l.mass(k-1), l.mass(k), l.mass(k+1)
	if own > atomLead*max(before, after) {
		// The atom's point also holds half a step of the smooth law on each side.
		blur := min((math.Abs(before-l.mass(k-2))+math.Abs(after-l.mass(k+2)))/own, 1)
		switch reached, passed := l.beyond(k-1)-before/2, l.beyond(k)+after/2; {
		case q > reached:
			return quantile{place: float64(k) - (q-reached)/before, blur: max(blur, 0.25)}
		case q < passed:
			return quantile{place: float64(k) + (passed-q)/after, blur: max(blur, 0.25)}
		}
		return quantile{float64(k), blur, true}
	}
	x, _ := numeric.Root(func(x float64) float64 { return cubic(l.beyond, x) - q }, float64(k-1), float64(k), 1e-10)
	uneven := math.Abs(l.mass(k+2)-3*after+3*own-before) + math.Abs(after-3*own+3*before-l.mass(k-2))
	return quantile{place: x + 0.5, blur: min(uneven/own, 1)}
}

// limited returns E min(G, x) at a place.
func (l *lattice) limited(place float64) float64 {
	if place <= 0 {
		return l.amount(place)
	}
	place = min(place, float64(l.n/2))
	first, sum := int(place), 0.0
	for _, chance := range l.tail[:first] {
		sum += chance
	}
	rise := [4]float64{-l.beyond(first - 1), 0, l.beyond(first), l.beyond(first) + l.beyond(first+1)}
	return l.amount(sum + cubic(func(k int) float64 { return rise[k+1] }, place-float64(first)))
}

// reaches returns P(G ≥ x) at a place, from the law just below it.
func (l *lattice) reaches(place float64) float64 {
	k := int(math.Floor(min(max(place+1e-6, -1), float64(l.n/2))))
	return min(max(l.beyond(k-1)-l.mass(k-1)*(place-float64(k)+0.5), 0), 1)
}

// measures returns the VaR and the TVaR for the chance q.
func (l *lattice) measures(q float64) (valueAtRisk, tailValue float64, where quantile) {
	where = l.quantile(q)
	valueAtRisk = l.amount(where.place)
	return valueAtRisk, valueAtRisk + max(l.mean-l.limited(where.place), 0)/q, where
}

// shares returns each line's mean total in the worst years, which have the chance q.
func (l *lattice) shares(q float64, means []float64) []float64 {
	where, shares := l.quantile(q), make([]float64, len(means))
	for j, part := range l.parts() {
		beyond := func(k int) float64 { return at(part, k, means[j]) }
		switch k := int(math.Round(where.place)); {
		case part == nil:
			shares[j] = math.Inf(1)
		case where.onAtom:
			shares[j] = (beyond(k) + (beyond(k-1)-beyond(k))*(q-l.beyond(k))/l.mass(k)) / q
		default:
			shares[j] = cubic(beyond, where.place-0.5) / q
		}
	}
	return shares
}
