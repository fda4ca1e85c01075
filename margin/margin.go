package margin

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

// A Margin is the law of one amount. It is immutable, and safe for concurrent use.
// The zero value is good only for [Margin.UnmarshalJSON].
type Margin struct {
	family *family // nil if the body is empirical or piecewise
	params []float64
	body   law
	tables *tables // of a costly body

	zero   float64 // the mass at 0
	tail   Tail    // without a tail, the threshold is +Inf and the weight 0
	excess pareto

	// The body's own CDF and survival at the threshold, and the factor that gives
	// its part below the threshold the mass that the zero and the tail leave.
	below, beyond, factor float64
	negative              float64 // P(X < 0), if there is a mass at zero
}

// A Tail is a generalised Pareto law above a threshold:
//
//	P(X > x) = Weight·(1 + Xi·(x − Threshold)/Beta)^(−1/Xi), for x ≥ Threshold.
//
// Weight is P(X > Threshold). Xi may have any sign, and Beta is positive.
type Tail struct{ Threshold, Weight, Xi, Beta float64 }

// An Atom is a value that has a probability of its own.
type Atom struct{ Value, Mass float64 }

var noTail = Tail{Threshold: math.Inf(1)}

var errEmpty = errors.New("the margin is empty; make one with New, Empirical or Fit")

// New returns a parametric margin. The package's comment lists the families and
// their parameters.
func New(family string, params ...float64) (*Margin, error) {
	f, err := lookup(family)
	if err != nil {
		return nil, err
	}
	return f.margin(slices.Clone(params))
}

func (f *family) margin(params []float64) (*Margin, error) {
	body, err := f.law(params)
	if err != nil {
		return nil, err
	}
	return Margin{family: f, params: params, body: body, tables: newTables(body)}.with(0, noTail)
}

// WithZeros returns the margin with the mass 0 ≤ mass < 1 at zero, in place of any
// that it had. A tail keeps its weight, and the body makes room.
func (m *Margin) WithZeros(mass float64) (*Margin, error) {
	if !(mass >= 0 && mass < 1) {
		return nil, fmt.Errorf("%s: the mass at zero must be at least 0 and below 1, not %g", m.Family(), mass)
	}
	return m.with(mass, m.tail)
}

// WithTail returns the margin with the tail, in place of any that it had. The body
// is cut off at the threshold, and scaled to the mass that the tail and the zero
// leave. The density may jump at the threshold.
func (m *Margin) WithTail(t Tail) (*Margin, error) {
	if !(t.Weight > 0 && t.Weight < 1) {
		return nil, fmt.Errorf("tail: the weight must be above 0 and below 1, not %g", t.Weight)
	}
	if err := locationParam("the threshold").check("tail", t.Threshold); err != nil {
		return nil, err
	}
	if _, err := paretoFamily.law([]float64{t.Xi, t.Beta}); err != nil {
		return nil, err
	}
	return m.with(m.zero, t)
}

// with returns a margin of the same body, with that zero and tail.
func (m Margin) with(zero float64, t Tail) (*Margin, error) {
	if m.body == nil {
		return nil, errEmpty
	}
	m.zero, m.tail = zero, t
	m.below, m.beyond = tailsOf(m.body, t.Threshold)
	switch {
	case zero+t.Weight >= 1:
		return nil, fmt.Errorf("%s: the mass at zero and the tail's weight must add up to less than 1, not %g", m.Family(), zero+t.Weight)
	case zero > 0 && t.Threshold < 0:
		return nil, fmt.Errorf("tail: with a mass at zero the threshold must be at least 0, not %g", t.Threshold)
	case m.below < smallest:
		return nil, fmt.Errorf("%s: the body has no mass up to the threshold %g", m.Family(), t.Threshold)
	}
	m.factor = (1 - zero - t.Weight) / m.below
	if zero > 0 {
		cdf, _ := tailsOf(m.body, 0)
		m.negative = m.factor * cdf
	}
	if t.Weight > 0 {
		m.excess = newPareto(t.Xi, t.Beta)
	}
	return &m, nil
}

// Family returns the name of the body's family, "empirical" or [Averaged].
func (m *Margin) Family() string {
	if _, ok := m.body.(piecewise); ok {
		return Averaged
	}
	if m.family == nil {
		return empiricalName
	}
	return m.family.name
}

// Params returns the body's parameters. An empirical body has none.
func (m *Margin) Params() []float64 { return slices.Clone(m.params) }

// ParamNames returns the names of [Margin.Params].
func (m *Margin) ParamNames() []string {
	if m.family == nil {
		return nil
	}
	return m.family.paramNames()
}

// ZeroMass returns P(X = 0).
func (m *Margin) ZeroMass() float64 { return m.zero }

// Tail returns the tail, if there is one.
func (m *Margin) Tail() (Tail, bool) {
	if !m.spliced() {
		return Tail{}, false
	}
	return m.tail, true
}

func (m *Margin) spliced() bool { return m.tail.Weight > 0 }

// String describes the margin, as in "lomax(1.13485, 14443) with 20% zeros".
func (m *Margin) String() string {
	text, link := m.Family(), " with "
	if m.family != nil {
		text = notation(m.family.name, m.params)
	}
	if m.zero > 0 {
		text, link = fmt.Sprintf("%s with %.4g%% zeros", text, 100*m.zero), " and "
	}
	if t := m.tail; m.spliced() {
		text += fmt.Sprintf("%sa Pareto tail (xi %.4g, beta %.6g) for the %.4g%% above %.6g", link, t.Xi, t.Beta, 100*t.Weight, t.Threshold)
	}
	return text
}

// CDF returns P(X ≤ x), with a small relative error.
func (m *Margin) CDF(x float64) float64 {
	cdf, _ := m.tails(x)
	return cdf
}

// Survival returns P(X > x), with a small relative error.
func (m *Margin) Survival(x float64) float64 {
	_, survival := m.tails(x)
	return survival
}

func (m *Margin) tails(x float64) (cdf, survival float64) {
	if m.spliced() && x >= m.tail.Threshold {
		return m.fromTail(tailsOf(m.excess, x-m.tail.Threshold))
	}
	cdf, survival = tailsOf(m.body, x)
	return m.fromBody(x, cdf, survival)
}

// fromTail turns the two tails of the excess into the margin's.
func (m *Margin) fromTail(_, survival float64) (float64, float64) {
	return 1 - m.tail.Weight*survival, m.tail.Weight * survival
}

// fromBody turns the body's two tails at x, below the threshold, into the margin's.
func (m *Margin) fromBody(x, cdf, survival float64) (float64, float64) {
	between := survival - m.beyond
	if m.below < m.beyond {
		between = m.below - cdf
	}
	cdf, survival = m.factor*cdf, m.factor*max(between, 0)+m.tail.Weight
	if x >= 0 {
		cdf += m.zero
	} else {
		survival += m.zero
	}
	// The larger follows from the smaller, so that rounding cannot take it past 1.
	if cdf < survival {
		return cdf, 1 - cdf
	}
	return 1 - survival, survival
}

// logSurvival returns log P(X > x), beyond the underflow of the probability too.
func (m *Margin) logSurvival(x float64) float64 {
	switch {
	case x >= m.tail.Threshold && m.spliced():
		_, upper := logTailsOf(m.excess, x-m.tail.Threshold)
		return math.Log(m.tail.Weight) + upper
	case !m.spliced() && (x >= 0 || m.zero == 0):
		_, upper := logTailsOf(m.body, x)
		return math.Log1p(-m.zero) + upper
	}
	cdf, survival := m.tails(x)
	return numeric.LogOf(survival, cdf)
}

// LogDensity returns the log-density of the continuous part, with its weight. It is
// −Inf where there is none: outside the open support, and in an empirical body.
func (m *Margin) LogDensity(x float64) float64 {
	part, weight := m.body, m.factor
	if x > m.tail.Threshold {
		part, weight, x = m.excess, m.tail.Weight, x-m.tail.Threshold
	}
	if lo, hi := part.support(); x <= lo || x >= hi {
		return math.Inf(-1)
	}
	return math.Log(weight) + part.logDensity(x, numeric.Log(x))
}

// Quantile returns the least x with P(X ≤ x) ≥ p, for 0 ≤ p ≤ 1. At 0 and 1 it is an
// end of the support, which may be infinite.
func (m *Margin) Quantile(p float64) (float64, error) {
	if err := checkProbability(p); err != nil {
		return 0, err
	}
	return m.quantile(p, 1-p), nil
}

// UpperQuantile returns the least x with P(X > x) ≤ q, for 0 ≤ q ≤ 1. Unlike
// Quantile(1 − q), it keeps its digits when q is tiny.
func (m *Margin) UpperQuantile(q float64) (float64, error) {
	if err := checkProbability(q); err != nil {
		return 0, err
	}
	return m.quantile(1-q, q), nil
}

func checkProbability(p float64) error {
	if !(p >= 0 && p <= 1) {
		return fmt.Errorf("a probability must be between 0 and 1, not %g", p)
	}
	return nil
}

func (m *Margin) quantile(p, rest float64) float64 {
	at, p, rest := m.locate(p, rest)
	switch at {
	case inTail:
		return m.tail.Threshold + quantileOf(m.excess, p, rest)
	case inBody:
		return min(quantileOf(m.body, p, rest), m.tail.Threshold)
	}
	return 0
}

// A part is one of the three pieces of a margin.
type part uint8

const (
	inBody part = iota
	atZero
	inTail
)

// locate returns the part that holds a quantile, and its probabilities within that part.
func (m *Margin) locate(p, rest float64) (part, float64, float64) {
	w := m.tail.Weight
	if rest < w {
		return inTail, (w - rest) / w, rest / w
	}
	if m.zero > 0 {
		switch {
		case p <= m.negative && m.negative > 0:
			rest -= m.zero
		case p <= m.negative+m.zero || rest >= 1-m.negative-m.zero && rest < 1:
			return atZero, 0, 1
		default:
			p -= m.zero
		}
	}
	return inBody, min(p/m.factor, 1), min(m.beyond+max(rest-w, 0)/m.factor, 1)
}

// TailIndex returns the order below which moments are finite. It is +Inf for a
// light or bounded tail.
func (m *Margin) TailIndex() float64 {
	if m.spliced() {
		return m.excess.tailIndex()
	}
	return m.body.tailIndex()
}

// Support returns the least and the greatest value, which may be infinite.
func (m *Margin) Support() (lo, hi float64) {
	lo, hi = m.body.support()
	if m.spliced() {
		_, hi = m.excess.support()
		hi += m.tail.Threshold
	}
	if m.zero > 0 {
		return min(lo, 0), max(hi, 0)
	}
	return lo, hi
}

// Atoms returns the zero, if it has a mass, and the values of an empirical body, in
// ascending order.
func (m *Margin) Atoms() []Atom {
	var atoms []Atom
	if e, ok := m.body.(*empirical); ok {
		for i, v := range e.values {
			if v <= m.tail.Threshold {
				atoms = append(atoms, Atom{v, m.factor * e.masses[i]})
			}
		}
	}
	if m.zero > 0 {
		at := 0
		for at < len(atoms) && atoms[at].Value < 0 {
			at++
		}
		atoms = slices.Insert(atoms, at, Atom{0, m.zero})
	}
	return atoms
}

// Kinks returns the finite places where the continuous part is not smooth, in
// ascending order: the ends of its support, an averaged margin's knots, and the threshold.
func (m *Margin) Kinks() []float64 {
	var kinks []float64
	if lo, _ := m.body.support(); m.family != nil && numeric.Finite(lo) {
		kinks = append(kinks, lo)
	}
	l, isPiecewise := m.body.(piecewise)
	for k := 0; isPiecewise && k < len(l.Knots) && l.Knots[k].X < m.tail.Threshold; k++ {
		kinks = append(kinks, l.Knots[k].X)
	}
	if m.spliced() {
		kinks = append(kinks, m.tail.Threshold)
	}
	if _, hi := m.Support(); numeric.Finite(hi) && (m.spliced() || isPiecewise) {
		kinks = append(kinks, hi)
	}
	return kinks
}
