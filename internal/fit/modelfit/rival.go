package modelfit

import (
	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/fit/bound"
	"github.com/fitcop/fitcop/internal/fit/resample"
)

// A Rival is the Archimedean fit of the same sample that a fit has to beat to matter.
type Rival struct {
	Copula  *copula.Copula
	Quality resample.Quality
	// Unconverged says that its own search did not converge.
	Unconverged bool
}

// Beats reports whether the rival keeps a decisive lead, by both BIC and AIC, over a fit to n
// rows whose ℓ may still rise by gain.
func (r *Rival) Beats(q resample.Quality, gain float64, n int) bool {
	return bound.Hopeless(q.BIC(n), gain, r.Quality.BIC(n)+bound.Decisive) && bound.Hopeless(q.AIC(), gain, r.Quality.AIC()+bound.Decisive)
}
