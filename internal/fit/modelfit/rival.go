package modelfit

import (
	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/fit/resample"
)

// decisiveLead is a lead in BIC or AIC beyond which nobody would choose the loser.
const decisiveLead = 10

// A Rival is the Archimedean fit of the same sample that a fit has to beat to matter.
type Rival struct {
	Copula  *copula.Copula
	Quality resample.Quality
}

// Outclasses reports whether the rival is far ahead of a fit to n rows, by both BIC and AIC.
func (r *Rival) Outclasses(q resample.Quality, n int) bool {
	return min(q.BIC(n)-r.Quality.BIC(n), q.AIC()-r.Quality.AIC()) > decisiveLead
}
