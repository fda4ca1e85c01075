package convolution

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"slices"
)

// roundingNoise is the error of a term of a series, over the size of its parts.
const roundingNoise = 1e-15

// A series holds the law of S in a window at one resolution: its atoms, and the
// Laplace transforms of what they leave of three falling functions of s.
type series struct {
	*window
	atoms      []atom
	grain      grain
	exceedance curve   // P(S > s)
	stopLoss   curve   // E (S − s)₊
	shares     []curve // E[Y; S > s], by line
	// The lump of the mixture has every line at its pivot, and S at lumpValue.
	lump, lumpValue float64
	// excess is the part of each line's mean above its pivot that the curves count.
	excess []float64
	nodes  int
}

// A curve is the Laplace transform of a function of s, by term.
type curve struct {
	terms []complex128
	size  float64 // the sum of the sizes of the terms' parts
}

func (w *window) newSeries(ctx context.Context, rung, cells, round int) (*series, error) {
	mix, err := w.newMixture(rung, w.low, w.high, w.neglect())
	if err != nil {
		return nil, err
	}
	t, err := w.mix(ctx, mix, cells, round)
	if err != nil {
		return nil, err
	}
	s := &series{window: w, lump: mix.lump, excess: t.excess, nodes: len(mix.LogV)}
	s.atoms, s.grain = w.atoms(ctx, mix)
	mean := w.totalByIndex(func(j int) float64 { return t.mean[j] })
	s.lumpValue = w.totalByIndex(func(j int) float64 { return w.pivots[j] })
	for _, a := range s.atoms {
		mean -= a.mass * a.value
		w.takeOut(t, a)
	}
	// If f falls from f(0−) by a measure with transform μ, its own is (f(0−) − μ)/z.
	falling := func(start float64, measure []complex128, sign complex128) curve {
		c := curve{terms: make([]complex128, len(measure))}
		for k, mu := range measure {
			z := w.argument(k)
			inverse := 1 / (real(z)*real(z) + imag(z)*imag(z))
			c.terms[k] = (complex(start, 0) - sign*mu) * complex(real(z)*inverse, -imag(z)*inverse)
			c.size += (math.Abs(start) + math.Abs(real(mu)) + math.Abs(imag(mu))) * math.Sqrt(inverse)
		}
		return c
	}
	s.exceedance = falling(0, t.deficit, -1)
	s.stopLoss = falling(mean, s.exceedance.terms, 1)
	for j, weighted := range t.weighted {
		s.shares = append(s.shares, falling(t.mean[j], weighted, 1))
	}
	return s, ctx.Err()
}

// takeOut removes an atom from the transforms, and with allocation from the means.
func (w *window) takeOut(t *transforms, a atom) {
	if a.value == 0 {
		return
	}
	factors := make([]complex128, len(t.deficit)) // e^(−z·value)
	factor, turn := complex(math.Exp(-w.damping*a.value), 0), cmplx.Rect(1, -w.frequency(1)*a.value)
	for k := range factors {
		t.deficit[k] -= complex(a.mass, 0) * (1 - factor)
		factors[k], factor = factor, factor*turn
	}
	for j, moment := range a.moments {
		t.mean[j] -= moment
		for k, factor := range factors {
			t.weighted[j][k] -= complex(moment*real(factor), moment*imag(factor))
		}
	}
}

// noise returns the error that rounding and the omissions make in a curve at x, if
// its function is at most bound.
func (s *series) noise(c curve, x, bound float64) float64 {
	const omissions = 3 // two cuts of the mixture, and the lump's place
	return roundingNoise*c.size*2*math.Exp(s.damping*x)/s.period + omissions*s.neglect()*bound
}

// A view is a series seen through a filter.
type view struct {
	*series
	filter []float64
	// atKink serves at an atom of S, where its density jumps. The error there is in
	// proportion to the blur, so two filters extrapolate it away.
	atKink []float64
}

// view returns the series through a filter that passes a part of its terms.
func (s *series) view(band float64) *view {
	n, sharpness := int(band*float64(len(s.exceedance.terms))), s.sharpness()
	v := &view{series: s, filter: make([]float64, n), atKink: make([]float64, n)}
	for k := range n {
		eta := 2 * float64(k) / float64(n)
		v.filter[k] = (math.Erfc(sharpness*(eta-1)) - math.Erfc(sharpness*(eta+1))) / 2
	}
	v.filter[0] /= 2 // it has no twin at −k
	for k, pass := range v.filter {
		v.atKink[k] = 2 * pass
		if 2*k < n {
			v.atKink[k] -= v.filter[2*k]
		}
	}
	return v
}

// sum returns a curve's function at x.
func (v *view) sum(c curve, filter []float64, x float64) float64 {
	turn, total := cmplx.Rect(1, v.frequency(1)*x), complex128(0)
	for k := len(filter) - 1; k >= 0; k-- {
		total = total*turn + complex(filter[k]*real(c.terms[k]), filter[k]*imag(c.terms[k]))
	}
	return 2 * real(total) * math.Exp(v.damping*x) / v.period
}

// split returns the atom at x, or nil, and the atoms above x, with the filter for x.
func (v *view) split(x float64) (at *atom, above []atom, filter []float64) {
	i, found := slices.BinarySearchFunc(v.atoms, x, func(a atom, x float64) int {
		return cmp.Compare(a.value, atomAt(a.value, x))
	})
	if found {
		return &v.atoms[i], v.atoms[i+1:], v.atKink
	}
	return nil, v.atoms[i:], v.filter
}

// graininess returns the doubt in P(S > x) from the atoms that the series blurs. Those
// within its resolution fall on either side of x as if at random.
func (v *view) graininess(x float64) float64 {
	const standardDeviations = 3
	if v.grain.mass == 0 {
		return 0
	}
	resolution := v.period / float64(len(v.filter))
	near := math.Abs(v.sum(v.exceedance, v.filter, x-resolution/2) - v.sum(v.exceedance, v.filter, x+resolution/2))
	return v.grain.mass + standardDeviations*math.Sqrt(v.grain.mass*near)
}

// lumpAbove returns the part of the lump that exceeds x.
func (v *view) lumpAbove(x float64) float64 {
	if atomAt(v.lumpValue, x) < v.lumpValue {
		return v.lump
	}
	return 0
}

// exceeds returns P(S > x).
func (v *view) exceeds(x float64) float64 {
	_, above, filter := v.split(x)
	total := v.sum(v.exceedance, filter, x) + v.lumpAbove(x)
	for _, a := range above {
		total += a.mass
	}
	return total
}

// netStopLoss returns E (S − x)₊ − Σ E (Y − pivot)₊, which is finite even if they are not.
func (v *view) netStopLoss(x float64) float64 {
	_, above, _ := v.split(x)
	total := v.sum(v.stopLoss, v.filter, x) + v.lumpAbove(x)*(v.lumpValue-x)
	for _, a := range above {
		total += a.mass * (a.value - x)
	}
	for j, l := range v.lines {
		total -= float64(l.count) * v.excess[j]
	}
	return total
}

// netShare returns E[Y; S > x] − E (Y − pivot)₊ for line j.
func (v *view) netShare(j int, x float64) float64 {
	_, above, filter := v.split(x)
	total := v.sum(v.shares[j], filter, x) + v.lumpAbove(x)*v.pivots[j] - v.excess[j]
	for _, a := range above {
		total += a.moments[j]
	}
	return total
}

// beyondPivot returns E (Y − pivot)₊ for line j.
func (w *window) beyondPivot(j int) float64 { return w.lines[j].between(w.pivots[j], math.Inf(1)) }

// beyondPivots returns Σ E (Y − pivot)₊.
func (w *window) beyondPivots() float64 { return w.totalByIndex(w.beyondPivot) }

// meanAbovePivot returns E[Y | Y > pivot] for line j, capped at the top: about what
// the line pays in the outcomes that the mixture misplaces.
func (w *window) meanAbovePivot(j int) float64 {
	l, pivot := w.lines[j], w.pivots[j]
	if q := l.survival(pivot); q > 0 {
		return min(pivot+l.between(pivot, w.top)/q, w.top)
	}
	return pivot
}

// totalExcess returns the size of the means above the pivots that the curves count.
// They cancel against the margins' own, which leaves their rounding errors.
func (s *series) totalExcess() float64 {
	return s.totalByIndex(func(j int) float64 { return math.Abs(s.excess[j]) })
}
