package convolution

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// panelOrder is the number of Gauss points in a panel.
	panelOrder = 12
	// widestPanel, in cells, lets those points follow the series' fastest wave.
	widestPanel = 7
	// Each round of refinement asks this much more of a panel, until rounding would
	// stand in the way.
	stricterBy, strictestRound = 8, 3
	// maxDepth bounds the splitting of a panel at a pole.
	maxDepth = 50
	// maxPoints bounds the memory that a margin with noisy tails could take.
	maxPoints = 1 << 19
)

var (
	fullRule, shortRule, shortestRule = numeric.GaussLegendre(panelOrder), numeric.GaussLegendre(4), numeric.GaussLegendre(2)

	// toLeft and toRight extend a polynomial from the nodes of fullRule to the ends.
	toLeft, toRight = fullRule.Lagrange(0), fullRule.Lagrange(1)
)

// points are a rule for ∫ P(Y > y | V)·g(y) dy from 0 to the window's cap, for all
// nodes V of a mixture and all waves g of a series.
type points struct {
	y, weight, logRate []float64 // y ascends
	belowPivot         int       // how many are
}

// A panelling lays out the points of one line. Panels are in the margin's own
// values, so that their ends fall exactly on its atoms.
type panelling struct {
	points
	*window
	line             *line
	pivot            float64 // as a value of the margin
	cell             float64
	minLogV, maxLogV float64
	// A panel is done if its misfit is below smooth times the integrand's change
	// over it, or makes an error below slack.
	smooth, slack float64
}

// newPoints returns the points of line j. They differ with the round of refinement,
// so that a comparison of two rounds sees their error too.
func (w *window) newPoints(j int, mix mixture, cells, round int) points {
	l := w.lines[j]
	if l.survival(0) == 0 {
		return points{}
	}
	end := min(l.end, l.start+w.top)
	strictness := math.Pow(stricterBy, -float64(min(round, strictestRound)))
	size := min(l.between(0, w.top), w.from/w.dim()) // of its share, and of the sum
	p := panelling{
		window: w, line: l, pivot: min(l.start+w.pivots[j], end), cell: w.period / float64(cells),
		minLogV: slices.Min(mix.LogV), maxLogV: slices.Max(mix.LogV),
		// A Gauss rule has twice the digits of its polynomial, or at a pole two more.
		smooth: strictness * math.Sqrt(max(w.tolerance*w.rarest, rarestSeen)),
		slack:  strictness * 100 * neglectShare * w.tolerance * size,
	}
	cuts := append([]float64{l.start, p.pivot, end}, l.margin.Kinks()...)
	for _, atom := range l.margin.Atoms() {
		cuts = append(cuts, atom.Value)
	}
	cuts = slices.DeleteFunc(cuts, func(x float64) bool { return x < l.start || x > end })
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	for i, b := range cuts[1:] {
		a := cuts[i]
		count := math.Ceil((b - a) / (p.cell * (widestPanel - 1 + 1/float64(1+round))))
		for k, left := 1.0, a; k <= count; k++ {
			right := b - (b-a)*(count-k)/count
			p.cover(left, right, 0)
			left = right
		}
		if b == p.pivot {
			p.belowPivot = len(p.y)
		}
	}
	return p.points
}

// cover adds points for [a, b], inside which the margin is smooth.
func (p *panelling) cover(a, b float64, depth int) {
	survival := p.line.margin.Survival(a)
	if survival == 0 || a >= b {
		return
	}
	if survival == p.line.margin.Survival(justBelow(b)) {
		p.coverFlat(a, b)
		return
	}
	x := make([]float64, 0, panelOrder+2)
	for _, node := range fullRule.Nodes {
		x = append(x, a+(b-a)*node)
	}
	logRates, tails := p.logRatesAt(p.line, append(x, a, justBelow(b)))
	left, right := p.misfits(logRates, tails, a, b)
	if left+right == 0 || depth == maxDepth || len(p.y) > maxPoints {
		p.add(fullRule, a, b)
		p.logRate = append(p.logRate, logRates[:panelOrder]...)
		return
	}
	// A misfit at one end is a pole there, which uneven parts close in on sooner.
	const lopsided = 8
	split := 0.5
	if left > lopsided*right {
		split = 0.25
	} else if right > lopsided*left {
		split = 0.75
	}
	p.cover(a, a+(b-a)*split, depth+1)
	p.cover(a+(b-a)*split, b, depth+1)
}

// coverFlat adds points for a panel without mass, where only the wave changes.
// Few do between the many atoms of an empirical margin.
func (p *panelling) coverFlat(a, b float64) {
	// Below these widths, in cells, the shorter rules give 12 digits of a wave at
	// the filter's cut-off.
	const short, shortest = 0.4, 0.007
	rule := fullRule
	if b-a < shortest*p.cell {
		rule = shortestRule
	} else if b-a < short*p.cell {
		rule = shortRule
	}
	p.add(rule, a, b)
	logRates, _ := p.logRatesAt(p.line, []float64{a})
	for range rule.Nodes {
		p.logRate = append(p.logRate, logRates[0])
	}
}

func (p *panelling) add(rule numeric.Rule, a, b float64) {
	for i, node := range rule.Nodes {
		p.y = append(p.y, a-p.line.start+(b-a)*node)
		p.weight = append(p.weight, (b-a)*rule.Weights[i])
	}
}

// misfits returns by how much the polynomial through the Gauss points misses
// P(Y > y | V) at the panel's ends, or zeros if that does not matter. The function
// is monotone, so no feature can hide from this. It tries the mean over V, which is
// in tails, and the V under which the line's mass lies in the panel. logRates and
// tails have the points, then the two ends.
func (p *panelling) misfits(logRates, tails []float64, a, b float64) (left, right float64) {
	fails := func(values []float64) bool {
		const rounding = 1e-13
		atLeft, atRight := values[panelOrder], values[panelOrder+1]
		left, right = math.Abs(vmath.Dot(toLeft, values)-atLeft), math.Abs(vmath.Dot(toRight, values)-atRight)
		slack := p.slack
		if a >= p.pivot {
			// Here the integral is set against the margin's own mean, and the
			// difference is divided by a small probability.
			slack *= p.rarest * max(1, atLeft/tails[panelOrder])
		}
		return left+right > p.smooth*(atLeft-atRight)+rounding*atLeft && (left+right)*(b-a) > slack
	}
	if fails(tails) {
		return left, right
	}
	var given [panelOrder + 2]float64
	for _, probe := range [...]int{0, panelOrder / 2, panelOrder - 1} {
		if p.exceed(given[:], logRates, min(max(-logRates[probe], p.minLogV), p.maxLogV)); fails(given[:]) {
			return left, right
		}
	}
	return 0, 0
}
