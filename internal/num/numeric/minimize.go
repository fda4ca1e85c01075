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
	damping                         float64
	grad, hess, system, step, trial []float64
}

// DefaultIterations is enough to follow a long, bent valley.
const DefaultIterations = 300

const (
	// maxStep is as far as a quadratic is trusted, in each variable.
	maxStep = 1.5
	// maxDamping leaves a step that is lost in rounding.
	maxDamping = 1e12
	// predictionSweeps let coordinate descent follow a narrow valley of the quadratic.
	predictionSweeps = 500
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
	m.damping = 0
	for i := 0; i < m.Iterations && !converged && m.damping <= maxDamping && m.Expand(obj, x, f); i++ {
		f, converged = m.Step(obj, x, f, tol)
	}
	return f, converged
}

// Expand takes the quadratic at x, where the value is f, and reports whether it is finite.
func (m *Minimizer) Expand(obj Objective, x []float64, f float64) bool {
	obj.Expand(x, f, m.grad, m.hess)
	return Finite(m.grad...) && Finite(m.hess...)
}

// Step takes one step of Minimize, by the last quadratic.
func (m *Minimizer) Step(obj Objective, x []float64, f, tol float64) (_ float64, converged bool) {
	for ; m.damping <= maxDamping; m.damping = max(8*m.damping, 1e-8) {
		length, ok := m.propose(x)
		if !ok {
			continue
		}
		next := f
		if length > 0 {
			next = obj.Value(m.trial)
		}
		if next < f {
			copy(x, m.trial)
			if m.damping /= 10; m.damping < 1e-10 {
				m.damping = 0
			}
			return next, length <= tol || f-next <= tol*tol*math.Abs(next)
		}
		if length <= tol && (m.damping == 0 || m.damping > 1) {
			return f, true
		}
	}
	return f, false
}

// Predict returns how far the last quadratic falls within the box and one step from x.
func (m *Minimizer) Predict(x []float64) (gain float64) {
	p := len(x)
	clear(m.step)
	for sweep, before := 0, -1.0; sweep < predictionSweeps && gain != before; sweep++ {
		before = gain
		for i := range p {
			slope, bend := m.grad[i], m.hess[i*p+i]
			for j, s := range m.step {
				slope += m.hess[i*p+j] * s
			}
			least, most := max(m.lo[i]-x[i], -maxStep)-m.step[i], min(m.hi[i]-x[i], maxStep)-m.step[i]
			move := most
			if bend > 0 {
				move = min(max(-slope/bend, least), most)
			} else if slope > 0 {
				move = least
			}
			m.step[i] += move
			gain -= move * (slope + move*bend/2)
		}
	}
	return gain
}

// propose sets the trial point and returns its largest move. A variable that
// sits on a bound and is pushed outwards stays there.
func (m *Minimizer) propose(x []float64) (length float64, ok bool) {
	p := len(x)
	scale := math.SmallestNonzeroFloat64
	for i := range p {
		scale = max(scale, math.Abs(m.hess[i*p+i]), math.Abs(m.grad[i]))
	}
	copy(m.system, m.hess)
	for i := range p {
		m.step[i] = -m.grad[i]
		m.system[i*p+i] += m.damping * scale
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
