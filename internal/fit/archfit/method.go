// Package archfit is the estimator of Archimedean copulas, and their tests.
// It undoes a family's rotation on the sample, and fits the generator.
package archfit

import (
	"fmt"

	"github.com/fitcop/fitcop/internal/fit/modelfit"
)

// A Method is a way to estimate parameters.
type Method = modelfit.Method

// The methods.
const Kendall, PseudoLikelihood, InverseTau, Fixed = modelfit.Kendall, modelfit.PseudoLikelihood, modelfit.InverseTau, modelfit.Fixed

// CheckMethod returns an error if the method is unknown, or cannot fit p parameters.
func CheckMethod(m Method, p int) error {
	switch {
	case m != Kendall && m != PseudoLikelihood && m != InverseTau:
		return fmt.Errorf("the method %q fits no parameters; use kendall, mpl or itau", m)
	case m == InverseTau && p > 1:
		return fmt.Errorf("τ alone cannot determine %d parameters; use the method kendall or mpl", p)
	}
	return nil
}
