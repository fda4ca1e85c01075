package numeric

import "math"

// An Objective is a function of a few variables with a local quadratic model.
type Objective interface {
	// Value may be +Inf where x is infeasible.
	Value(x []float64) float64
	// Expand fills the gradient and the row-major Hessian, or a stand-in for
	// it, at x. The last call of Value was at x and returned f.
	Expand(x []float64, f float64, grad, hess []float64)
}

// A Minimizer finds a local minimum inside a box by damped Newton steps. It
// allocates nothing after NewMinimizer.
type Minimizer struct {
	// Iterations is the most steps to take.
	Iterations int

	lo, hi                          []float64
	grad, hess, system, step, trial []float64
}

// DefaultIterations is enough to follow a long, bent valley.
const DefaultIterations = 300

const (
	maxStep    = 1.5
	maxDamping = 1e12
)

// NewMinimizer returns a Minimizer for the box from lo to hi.
func NewMinimizer(lo, hi []float64) *Minimizer {
	p := len(lo)
	return &Minimizer{
		Iterations: DefaultIterations, lo: lo, hi: hi,
		grad: make([]float64, p), step: make([]float64, p), trial: make([]float64, p),
		hess: make([]float64, p*p), system: make([]float64, p*p),
	}
}

// Minimize moves x to a local minimum and returns the value there. It stops
// when a step is shorter than tol, or gains less than the share tol² of f.
func (m *Minimizer) Minimize(obj Objective, x []float64, tol float64) (f float64, converged bool) {
	f = obj.Value(x)
	if len(x) == 0 || !Finite(f) {
		return f, Finite(f)
	}
	damping := 0.0
	for range m.Iterations {
		obj.Expand(x, f, m.grad, m.hess)
		if !Finite(m.grad...) || !Finite(m.hess...) {
			return f, false
		}
		for ; ; damping = max(8*damping, 1e-8) {
			if damping > maxDamping {
				return f, true
			}
			length, ok := m.propose(x, damping)
			if !ok {
				continue
			}
			next := obj.Value(m.trial)
			gain := f - next
			if gain > 0 {
				f = next
				copy(x, m.trial)
			}
			if length <= tol && (gain > 0 || damping == 0 || damping > 1) || gain > 0 && gain <= tol*tol*math.Abs(f) {
				return f, true
			}
			if gain > 0 {
				break
			}
		}
		if damping /= 10; damping < 1e-10 {
			damping = 0
		}
	}
	return f, false
}

// propose sets the trial point and returns its largest move. A variable that
// sits on a bound and is pushed outwards stays there.
func (m *Minimizer) propose(x []float64, damping float64) (length float64, ok bool) {
	p := len(x)
	scale := math.SmallestNonzeroFloat64
	for i := range p {
		scale = max(scale, math.Abs(m.hess[i*p+i]), math.Abs(m.grad[i]))
	}
	copy(m.system, m.hess)
	for i := range p {
		m.step[i] = -m.grad[i]
		m.system[i*p+i] += damping * scale
		if x[i] <= m.lo[i] && m.grad[i] >= 0 || x[i] >= m.hi[i] && m.grad[i] <= 0 {
			for j := range p {
				m.system[i*p+j], m.system[j*p+i] = 0, 0
			}
			m.system[i*p+i], m.step[i] = 1, 0
		}
	}
	if !SolvePositive(m.system, m.step) {
		return 0, false
	}
	shrink := 1.0
	for _, s := range m.step {
		shrink = min(shrink, maxStep/math.Abs(s))
	}
	for i, s := range m.step {
		m.trial[i] = min(max(x[i]+shrink*s, m.lo[i]), m.hi[i])
		length = max(length, math.Abs(m.trial[i]-x[i]))
	}
	return length, true
}

// SolvePositive overwrites b with the solution of a·x = b, and a, which is
// symmetric and row-major, with rubbish. It reports whether a is positive
// definite. Unlike gonum's solvers it allocates nothing.
func SolvePositive(a, b []float64) bool {
	p := len(b)
	for i := range p {
		if !(a[i*p+i] > 0) {
			return false
		}
		for r := i + 1; r < p; r++ {
			factor := a[r*p+i] / a[i*p+i]
			for c := i; c < p; c++ {
				a[r*p+c] -= factor * a[i*p+c]
			}
			b[r] -= factor * b[i]
		}
	}
	for i := p - 1; i >= 0; i-- {
		for c := i + 1; c < p; c++ {
			b[i] -= a[i*p+c] * b[c]
		}
		b[i] /= a[i*p+i]
	}
	return Finite(b...)
}

// Finite reports whether no value is infinite or NaN.
func Finite(values ...float64) bool {
	for _, v := range values {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return false
		}
	}
	return true
}
