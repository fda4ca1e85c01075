package convolution

import (
	"errors"
	"math"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

const (
	// widestWindow is the greatest ratio of a window's ends. The work grows in
	// proportion to it, and the number of windows falls with its logarithm.
	widestWindow = 4
	// guard keeps what is distorted away from a window, whose series blurs a little:
	// lines are capped at guard·to, and the frailty is cut where S < from/guard.
	guard = 1.3
	// periodRatio is the period of the series over the window's upper end. Undoing
	// the damping multiplies rounding errors by tolerance^(−1/periodRatio).
	periodRatio = 3
	// neglectShare is the part of the tolerance that each deliberate omission may take.
	neglectShare = 1e-3
	// rarestSeen is the least probability that rounding lets a series see.
	rarestSeen = 1e-15
	// leastCells leaves room in the period for the lines and the spline's width.
	leastCells = 256
)

// A window is a range of amounts that one Fourier series serves, with the choices
// that do not depend on the series' resolution.
type window struct {
	*model
	from, to  float64
	tolerance float64
	rarest    float64 // the least P(S > s) that must meet the tolerance
	allocate  bool

	top     float64 // where the lines are capped
	period  float64
	damping float64 // the real part of the transform's argument
	// low and high are tail probabilities at which the lines' quantiles add up to
	// less than from and to more than to.
	low, high float64
	// pivots are the lines' quantiles at high. Their means above those come from the
	// margins, which spares the mixture the far tail.
	pivots []float64
}

func (m *model) newWindow(from, to, tolerance, rarest float64, allocate bool) (*window, error) {
	w := &window{
		model: m, from: from, to: to, tolerance: tolerance, rarest: max(rarest, rarestSeen), allocate: allocate,
		top: guard * to, period: periodRatio * to,
	}
	if allocate { // a line's share may be as small as its chance of a claim
		claim := 1.0
		for _, l := range m.lines {
			if q := l.survival(0); q > 0 {
				claim = min(claim, q)
			}
		}
		w.rarest = max(rarest*claim, rarestSeen)
	}
	// The series adds f(s + period)·e^(−damping·period) to a falling function f.
	w.damping = -math.Log(neglectShare*tolerance) / w.period
	w.low, _ = w.bracket(from / guard)
	_, w.high = w.bracket(min(w.top, m.span))
	for _, l := range m.lines {
		pivot := min(l.upperQuantile(w.high), w.top)
		if math.IsNaN(pivot) || math.IsInf(w.period, 0) {
			return nil, errors.New("a quantile is out of range")
		}
		w.pivots = append(w.pivots, pivot)
	}
	return w, nil
}

// neglect returns a probability that may be left out.
func (w *window) neglect() float64 { return neglectShare * w.tolerance * w.rarest }

// bracket returns close tail probabilities at which the lines' quantiles add up to
// less than s and to at least s, unless that takes a negligible one.
func (w *window) bracket(s float64) (short, enough float64) {
	const (
		// The greatest odds whose probability still differs from 1.
		surestLogOdds = 36
		// A wider bracket would only add a few nodes to the mixture.
		closeLogOdds = 0.05
	)
	rare, common := math.Log(w.neglect()), float64(surestLogOdds)
	for common-rare > closeLogOdds {
		if middle := (rare + common) / 2; w.comonotone(numeric.Logistic(middle)) >= s {
			rare = middle
		} else {
			common = middle
		}
	}
	return numeric.Logistic(common), numeric.Logistic(rare)
}

// sharpness returns the filter's cut-off over the width of its edge. What leaks
// through a filter is about e^(−sharpness²).
func (w *window) sharpness() float64 {
	const rounding = 1e-16
	return math.Sqrt(-math.Log(max(w.tolerance*w.rarest, rounding)) + max(w.damping, 0)*w.to/2)
}

// firstCells returns the size of a lattice on which the jumps at 0 and at the cap
// are not felt inside the window. A filter that ends at the frequency ω spreads a
// jump over a distance of 4·sharpness²/ω.
func (w *window) firstCells() int {
	sharpness := w.sharpness()
	frequency := 4 * sharpness * sharpness / min(w.from, w.top-w.to)
	cells := leastCells
	for w.frequency(terms(cells)) < frequency {
		cells *= 2
	}
	return cells
}

// terms returns the number of terms of a series that a lattice can give. Nearer to
// its Nyquist frequency, aliasing could lift a line's transform above 1.
func terms(cells int) int { return cells * 3 / 8 }

// frequency returns the frequency of term k.
func (w *window) frequency(k int) float64 { return 2 * math.Pi * float64(k) / w.period }

// argument returns the z at which term k takes the Laplace transform.
func (w *window) argument(k int) complex128 { return complex(w.damping, w.frequency(k)) }
