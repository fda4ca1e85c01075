package numeric

import "math"

const (
	// curtisDegree is that of the polynomial through a panel's nodes.
	curtisDegree = 16
	// PanelNodes is the number of points at which ClenshawCurtis calls an integrand at a time.
	PanelNodes = curtisDegree + 1
	// A panel's error is caution times the sizes of its last few Chebyshev
	// coefficients. That exceeds the true error of a step anywhere in the panel.
	lastCoefficients, caution = 4, 2
	// inset moves the end nodes inwards, relative to 1 + |x|, past the rounding of a
	// computed place of a jump. So each panel sees its own side of the jump.
	inset = 2e-12
	// leastWidth, relative to 1 + |x|, is a panel that is all inset.
	leastWidth = 4 * inset
	// grading is the part of a panel that is split off next to a break, where a power
	// law may start: the rule still fits the rest well, and it gets there twice as fast.
	grading = 0.25
	// noiseGain is how much the rule's estimate of its error magnifies noise in the values.
	noiseGain = 2
)

// The Clenshaw–Curtis rule on [−1, 1]: nodes −cos(πi/n), their weights, and the rows
// that give the last Chebyshev coefficients from the values there.
var curtisNodes, curtisWeights, lastRows = func() (x, w [PanelNodes]float64, last [lastCoefficients][PanelNodes]float64) {
	halfAtEnds := func(i int) float64 {
		if i == 0 || i == curtisDegree {
			return 0.5
		}
		return 1
	}
	for i := range PanelNodes {
		x[i] = -math.Cos(math.Pi * float64(i) / curtisDegree)
		for k := range PanelNodes {
			part := 2.0 / curtisDegree * halfAtEnds(i) * halfAtEnds(k) * math.Cos(math.Pi*float64(i*k)/curtisDegree)
			if k%2 == 0 {
				w[i] += part * 2 / float64(1-k*k)
			}
			if curtisDegree-k < lastCoefficients {
				last[curtisDegree-k][i] = part
			}
		}
	}
	return x, w, last
}()

// Unseen holds the errors of a panel's integral that the integrand's values do not show.
type Unseen struct {
	// Missed is what may lie between the nodes, and narrower panels would find.
	Missed float64
	// Noise, if not nil, has the error of the value at each node, which no splitting cures.
	Noise []float64
}

// ClenshawCurtis returns the integral of f, which sets dst to the integrand at the ascending
// nodes of one panel. The nodes include the panel's ends, so no step can hide there. The
// error is cautious, and above what is Allowed only through noise, or if the splits ran out.
func (q Quadrature) ClenshawCurtis(f func(dst, x []float64) Unseen) (value, err float64) {
	var store [2 * PanelNodes]float64
	x, values := store[:PanelNodes], store[PanelNodes:]
	measure := func(p panel) panel {
		width := p.b - p.a
		for i, node := range curtisNodes {
			x[i] = (p.a+p.b)/2 + node*width/2
		}
		x[0], x[curtisDegree] = p.endNodes()
		unseen, last := f(values, x), 0.0
		for k := range lastRows {
			last += math.Abs(dotRow(&lastRows[k], values))
		}
		p.value, p.err = dotRow(&curtisWeights, values)*width/2, caution*last*width/2+unseen.Missed
		if unseen.Noise != nil {
			p.noise = dotRow(&curtisWeights, unseen.Noise) * (x[curtisDegree] - x[0]) / 2
		}
		if p.err < noiseGain*p.noise || width < leastWidth*(1+math.Abs(p.a)) {
			p.err, p.noise = 0, p.noise+p.err
		}
		return p
	}
	return q.refine(measure, func(p panel) (left, right panel) {
		at, isBreak := q.split(p)
		return measure(panel{a: p.a, b: at, breakA: p.breakA, breakB: isBreak}),
			measure(panel{a: at, b: p.b, breakA: isBreak, breakB: p.breakB})
	})
}

// split says where to divide a panel.
func (q Quadrature) split(p panel) (at float64, isBreak bool) {
	if q.Break != nil {
		first, last := p.endNodes()
		if at := q.Break(first, last); at > first && at < last {
			return at, true
		}
	}
	switch {
	case p.breakA == p.breakB:
		return (p.a + p.b) / 2, false
	case p.breakA:
		return p.a + grading*(p.b-p.a), false
	}
	return p.b - grading*(p.b-p.a), false
}

func (p panel) endNodes() (first, last float64) {
	step := min(inset*(1+max(math.Abs(p.a), math.Abs(p.b))), (p.b-p.a)*(1+curtisNodes[1])/4)
	return p.a + step, p.b - step
}

func dotRow(row *[PanelNodes]float64, values []float64) (sum float64) {
	for i, v := range values[:PanelNodes] {
		sum += row[i] * v
	}
	return sum
}
