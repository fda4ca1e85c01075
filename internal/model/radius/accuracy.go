package radius

import (
	"fmt"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

// leastAccuracy is the error up to which an integral that missed its tolerance
// is still used. The tolerances are near rounding, which a generator made from a
// formula cannot always meet: generator.FromSeries allows errors of 10⁻⁷.
const leastAccuracy = 1e-6

// checkIntegral returns an error if an integral neither converged nor came
// within the allowed absolute error.
func checkIntegral(what string, integral numeric.Integral, allowed float64) error {
	switch {
	case !numeric.Finite(integral.Value, integral.Error):
		return fmt.Errorf("%s cannot be computed: the generator gives values that are not finite", what)
	case integral.Converged || integral.Error <= allowed:
		return nil
	}
	return fmt.Errorf("the integral for %s did not converge: it is %.6g, give or take %.2g; "+
		"if the generator has kinks, list them in a method Kinks() []float64", what, integral.Value, integral.Error)
}
