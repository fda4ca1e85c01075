package numeric

import "container/heap"

const (
	// negligiblePart of the error is not worth curing.
	negligiblePart = 0.1
	// recountAfter is the fall of the error after which the running sums have lost
	// enough digits to be added afresh.
	recountAfter = 1e-4
)

// A Quadrature integrates from the first to the last of the ascending, finite Cuts,
// by dividing the panel with the largest error until the errors' sum is Allowed.
// [Integrate] runs it with a Gauss rule, for smooth integrands, and
// [Quadrature.ClenshawCurtis] with a rule for those that have steep rises and jumps.
type Quadrature struct {
	Cuts []float64
	// Bound, if not nil, bounds the size of the integral between two neighbouring Cuts.
	// The integrand is not called there unless so much matters.
	Bound func(a, b float64) float64
	// Break, if not nil, returns a place between a and b where the integrand is not
	// smooth, or NaN. It is asked only about a panel whose error matters, so thousands
	// of small jumps need not all be visited.
	Break func(a, b float64) float64
	// Allowed returns the error that will do for the given value of the integral.
	Allowed func(value float64) float64
	// MaxSplits limits the splits that are not at a Break.
	MaxSplits int
}

type panel struct {
	a, b, value    float64
	err, noise     float64    // what splitting can cure, and what it cannot
	halves         [2]float64 // of value, under the Gauss rule
	breakA, breakB bool       // whether that end is a break, or an end of the integral
	skipped        bool       // err is the Bound
}

// panels is a heap with the largest error first.
type panels []panel

func (h panels) Len() int           { return len(h) }
func (h panels) Less(i, j int) bool { return h[i].err > h[j].err }
func (h panels) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *panels) Push(p any)        { *h = append(*h, p.(panel)) }
func (h *panels) Pop() any          { panic("numeric: panels are replaced, never removed") }

func (h panels) total() (value, err float64) {
	for i := range h {
		value, err = value+h[i].value, err+h[i].err+h[i].noise
	}
	return value, err
}

// refine is the driver. The rule is measure, which gives a panel its value and
// errors, and divide, which returns a panel's two parts, measured.
func (q Quadrature) refine(measure func(panel) panel, divide func(panel) (left, right panel)) (value, err float64) {
	open := make(panels, 0, 2*len(q.Cuts))
	for i := 1; i < len(q.Cuts); i++ {
		p := panel{a: q.Cuts[i-1], b: q.Cuts[i], breakA: i == 1, breakB: i == len(q.Cuts)-1}
		switch {
		case !(p.a < p.b):
			continue
		case q.Bound == nil:
			p = measure(p)
		default:
			p.err, p.skipped = q.Bound(p.a, p.b), true
		}
		open = append(open, p)
	}
	heap.Init(&open)
	value, err = open.total()
	counted := err
	for splits := 0; len(open) > 0 && open[0].err > 0 && err > q.Allowed(value) && splits < q.MaxSplits; {
		worst := open[0]
		var added panel
		if worst.skipped {
			open[0] = measure(worst)
			open[0].skipped = false
		} else if open[0], added = divide(worst); !added.breakA {
			splits++
		}
		value += open[0].value + added.value - worst.value
		err += open[0].err + open[0].noise + added.err + added.noise - worst.err - worst.noise
		heap.Fix(&open, 0)
		if added.b > added.a {
			open = append(open, added)
			heap.Fix(&open, len(open)-1)
		}
		if !(err > recountAfter*counted) {
			value, err = open.total()
			counted = err
		}
		if open[0].err*float64(len(open)) < negligiblePart*err {
			break // the error is nearly all noise
		}
	}
	return open.total()
}
