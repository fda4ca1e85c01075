package annual

import (
	"cmp"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/pieces"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/sum/aggregate"
)

// A Source answers for a sum of lines, as an aggregate.Engine does.
type Source func(aggregate.Request) (aggregate.Figures, error)

// A point is the sum's VaR at one level, with what lies beyond.
type point struct {
	odds, hazard, amount float64
	// excess is E(S − amount)₊; or, if the mean is infinite, that less E(S − least)₊.
	excess aggregate.Value
	shares []float64
	// spare marks one that was only there to check its neighbours' piece.
	spare bool
}

// A table holds a sum's law at so many levels that a piece between each two follows it.
type table struct {
	source Source
	claim  Claim // all but its functions
	points []point
}

const (
	// The first levels are a step of 1 apart in their log-odds, from lowestOdds on. The smallest claims
	// are slow for an engine, and only their mean matters to a year; but the tail of gains widens it.
	lowestOdds, lowestOfGains = -3, -12
	// They go on to claims that are beyondLevels times rarer than any that decides a figure, but
	// not beyond the chance rarestClaim, where engines run out of digits. The last piece has the rest.
	beyondLevels, rarestClaim = 20, 1e-9
	// A piece is halved while it misses its middle's stop loss by this many tolerances. Its halves
	// are then 16 times better.
	roughPiece = 1
	// These end the halving at atoms and kinks, where it gains little. The error then shows what is left.
	mostRounds, mostPoints = 5, 240
)

// tabulate asks the source for the first levels. means are the lines'.
func (y Year) tabulate(source Source, means []float64) (*table, error) {
	t := &table{source: source, claim: Claim{means: means, mean: vmath.Sum(means), index: math.Inf(1)}}
	for j, m := range y.Portfolio.Margins {
		line := ofLine(m, y.cover(j))
		if _, shared := y.Portfolio.ProRata[j]; shared {
			line.least = min(line.least, 0)
		}
		t.claim.least, t.claim.index, t.claim.marks = t.claim.least+line.least, min(t.claim.index, line.index), append(t.claim.marks, line.marks...)
	}
	t.points = []point{{odds: math.Inf(-1), amount: t.claim.least, shares: means}}
	if !t.infinite() {
		t.points[0].excess.Value = t.claim.mean - t.claim.least
	}
	var odds []float64
	for z := t.lowest(); z < -math.Log(y.Rarest()); z++ {
		odds = append(odds, z)
	}
	points, err := t.ask(odds)
	t.points = append(t.points, points...)
	return t, err
}

// Rarest returns the least chance at which the law of a claim is needed.
func (y Year) Rarest() float64 {
	return max(slices.Min(y.chances(slices.Concat(y.Levels, y.Curve)))/max(y.Count.Mean(), 1)/beyondLevels, rarestClaim)
}

func (t *table) lowest() float64 {
	if t.claim.least < 0 {
		return lowestOfGains
	}
	return lowestOdds
}

func (t *table) infinite() bool { return math.IsInf(t.claim.mean, 1) }

func (t *table) ask(odds []float64) ([]point, error) {
	request := aggregate.Request{Allocate: true}
	for _, z := range odds {
		request.Levels = append(request.Levels, numeric.Logistic(z))
	}
	figures, err := t.source(request)
	if err != nil {
		return nil, err
	}
	points, layers := make([]point, len(odds)), aggregate.Request{}
	for k, l := range figures.Levels {
		q := 1 - request.Levels[k]
		points[k] = point{odds: odds[k], hazard: -math.Log(q), amount: l.VaR.Value, excess: aggregate.Value{Value: q * (l.TVaR.Value - l.VaR.Value), Error: q * l.TVaR.Error}}
		for _, share := range l.Euler {
			points[k].shares = append(points[k].shares, share.Value)
		}
		layers.Layers = append(layers.Layers, aggregate.Layer{Attachment: t.claim.least, Limit: max(l.VaR.Value-t.claim.least, math.SmallestNonzeroFloat64)})
	}
	if t.infinite() {
		figures, err = t.source(layers)
		for k, price := range figures.Layers {
			points[k].excess = aggregate.Value{Value: -price.Value, Error: price.Error}
		}
	}
	return points, err
}

// middle returns the log-odds at which a piece is halved. The first starts at −∞.
func middle(from, to point) float64 { return max((from.odds+to.odds)/2, to.odds-1) }

// refine halves every piece, and again those that missed their middles.
func (t *table) refine(tolerance float64) error {
	var odds []float64
	for k, p := range t.points[1:] {
		odds = append(odds, middle(t.points[k], p))
	}
	for round := 1; len(odds) > 0; round++ {
		middles, err := t.ask(odds)
		if err != nil {
			return err
		}
		law := t.law(t.points)
		odds = nil
		for i := range middles {
			p := &middles[i]
			k, _ := slices.BinarySearchFunc(t.points, p.odds, func(p point, odds float64) int { return cmp.Compare(p.odds, odds) })
			from, size := t.points[k-1], (p.amount-t.claim.least)*math.Exp(-p.hazard)+max(p.excess.Value, 0)
			missed := math.Abs(law.Limited(p.amount) - law.Limited(from.amount) - (from.excess.Value - p.excess.Value))
			p.spare = p.odds < t.lowest() || round == mostRounds || missed <= roughPiece*tolerance*size+from.excess.Error+p.excess.Error || len(t.points)+len(middles)+len(odds) >= mostPoints
			if !p.spare {
				odds = append(odds, middle(from, *p), middle(*p, t.points[k]))
			}
		}
		t.points = append(t.points, middles...)
		slices.SortFunc(t.points, func(a, b point) int { return cmp.Compare(a.odds, b.odds) })
	}
	return nil
}

// coarse returns the points without the spare ones and the last, to show the table's error.
func (t *table) coarse() []point {
	return slices.DeleteFunc(slices.Clone(t.points[:len(t.points)-1]), func(p point) bool { return p.spare })
}

// engineError returns the largest error of the stop losses at which a figure may be decided,
// relative to the mean of all that lies beyond.
func (t *table) engineError() (relative float64) {
	last := t.points[len(t.points)-1]
	for _, p := range t.points {
		if size := (p.amount-t.claim.least)*math.Exp(-p.hazard) + math.Abs(p.excess.Value); size > 0 && p.hazard < last.hazard-math.Log(beyondLevels)+1 {
			relative = max(relative, p.excess.Error/size)
		}
	}
	return relative
}

// law joins the points by pieces that keep their stop losses, and so the mean. What noise leaves
// over of that is put right by a stretch, since a year has it many times.
func (t *table) law(points []point) *pieces.Law {
	knots := make([]pieces.Knot, len(points))
	for k, p := range points {
		knots[k] = pieces.Knot{X: max(p.amount, t.claim.least), Hazard: p.hazard}
		if k == 0 {
			continue
		}
		from, length := &knots[k-1], p.hazard-knots[k-1].Hazard
		if knots[k].X = max(knots[k].X, from.X); knots[k].X > from.X {
			survival := (points[k-1].excess.Value - p.excess.Value) / (knots[k].X - from.X)
			from.Xi = pieces.Shape((survival*math.Exp(p.hazard)-1)/math.Expm1(length), length)
		}
	}
	last, end := &knots[len(knots)-1], points[len(points)-1]
	if t.infinite() {
		last.Xi = 1 / t.claim.index
		return pieces.New(knots, last.Xi*(last.X-t.claim.least))
	}
	// The mean excess of a Pareto piece grows by xi for each unit of its amount.
	before, meanExcess := points[len(points)-2], max(end.excess.Value, 0)*math.Exp(end.hazard)
	if meanExcess > 0 && before.excess.Value > 0 {
		last.Xi = min(max(math.Log(meanExcess/before.excess.Value/math.Exp(before.hazard))/(end.hazard-before.hazard), -1), max(1/t.claim.index, heaviestFinite))
	}
	law := pieces.New(knots, meanExcess*(1-last.Xi))
	if reach := law.Mean() - t.claim.least; reach > 0 {
		stretch := (t.claim.mean - t.claim.least) / reach
		for k := range knots {
			knots[k].X = t.claim.least + stretch*(knots[k].X-t.claim.least)
		}
		law = pieces.New(knots, stretch*meanExcess*(1-last.Xi))
	}
	return law
}

// heaviestFinite bounds the last piece's shape where the lines have all moments, so that the variance is finite.
const heaviestFinite = 0.45

// asClaim returns the claim of some of the points.
func (t *table) asClaim(points []point) *Claim {
	c, law := t.claim, t.law(points)
	c.limited = func(x float64) float64 {
		if x <= c.least {
			return x
		}
		return law.Limited(x)
	}
	c.survival = func(x float64) float64 {
		if _, hazard := law.Locate(x); x >= c.least {
			return math.Exp(-hazard)
		}
		return 1
	}
	c.beyond = func(q float64) float64 { return law.At(-math.Log(q)) }
	// A line's share of the mean beyond x changes slowly, so that is what is interpolated.
	beyond := func(x, hazard float64) float64 {
		if t.infinite() {
			return math.Exp(-hazard)
		}
		return (max(x, c.least)-c.least)*math.Exp(-hazard) + law.Excess(x)
	}
	shares, positive := scratch.Grid[float64](len(c.means), len(points)), make([]bool, len(c.means))
	for j, own := range shares {
		for k, knot := range law.Knots {
			if total := beyond(knot.X, knot.Hazard); total > 0 {
				own[k] = points[k].shares[j] * math.Exp(-knot.Hazard) / total
			}
		}
		// That of a light line falls as a power, which its logarithm follows better.
		if positive[j] = slices.Min(own) > 0; positive[j] {
			vmath.Log(own, own)
		}
	}
	c.parts = func(dst []float64, x float64) {
		k, hazard := law.Locate(x)
		first, total := min(max(k-1, 0), len(points)-4), beyond(x, hazard)
		near := points[first : first+4]
		w := lagrange([4]float64{near[0].hazard, near[1].hazard, near[2].hazard, near[3].hazard}, min(hazard, near[3].hazard))
		for j, own := range shares {
			share := w[0]*own[first] + w[1]*own[first+1] + w[2]*own[first+2] + w[3]*own[first+3]
			if positive[j] {
				share = math.Exp(share)
			}
			dst[j] = share * total
		}
	}
	return &c
}

// lagrange returns the weights of the cubic through four nodes, at x.
func lagrange(nodes [4]float64, x float64) (weights [4]float64) {
	for i, node := range nodes {
		weights[i] = 1
		for k, other := range nodes {
			if k != i {
				weights[i] *= (x - other) / (node - other)
			}
		}
	}
	return weights
}
