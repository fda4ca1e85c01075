package aggregate

import (
	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/internal/model/student"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

var _ Elliptical = (*elliptical.Copula)(nil)

// An ellipse is the copula of two columns of a Gaussian or t copula. Its coordinate is the
// angle of package student, where an Archimedean pair has log ψ⁻¹. It has no kinks.
type ellipse struct{ joint *student.Joint }

func newEllipse(c Elliptical, a, b int) *ellipse {
	joint, _ := student.NewJoint(student.Matrix([]float64{c.Correlation().At(a, b)}, 2), student.InOrder(2), c.DF())
	return &ellipse{joint}
}

// atLogits sets dst to the coordinates at the logits z.
func (e *ellipse) atLogits(dst, z []float64) {
	copy(dst, z)
	e.joint.Margin().Angles(dst)
}

// atTails sets dst to the coordinates at u, with rest = 1 − u.
func (e *ellipse) atTails(dst, u, rest []float64) {
	for i := range dst {
		dst[i] = student.Logit(u[i], rest[i])
	}
	e.joint.Margin().Angles(dst)
}

// exceeds sets dst to the chance that one coordinate is beyond at, given the other.
func (e *ellipse) exceeds(dst, given, at []float64) {
	copy(dst, at)
	e.joint.Conditional(dst, given[:len(dst)])
	vmath.Softplus(dst, dst)
	vmath.Affine(dst, dst, -1, 0)
	vmath.Exp(dst, dst)
}
