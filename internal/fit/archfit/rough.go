package archfit

import (
	"context"

	"github.com/fitcop/fitcop/internal/fit/bound"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// Rough reports whether the fit has stopped at its pilot.
func (f *Fit) Rough() bool { return f.stage.rowsLeft || f.stage.tiesLeft }

// Sample returns the sample that was fitted.
func (f *Fit) Sample() *ranked.Sample { return f.setting.original }

// Polish returns the fit that Data.Estimator would have given.
func (f *Fit) Polish(ctx context.Context, workers int) (*Fit, error) {
	search := fitter{Data: f.data, member: f.family.newMember(ctx), workers: workers}
	if f.data == nil {
		search.Data = NewData(f.setting.original, f.Copula.Family().Rotation, workers)
	}
	polished, err := search.present(ctx, search.polish(ctx, f.stage), f.Asked)
	if err != nil {
		return nil, err
	}
	polished.data = f.data
	return polished, nil
}

// Release lets go of the rows that a pilot's fit keeps for later steps, which then take
// longer. Only the fit's maker may call it, before the fit is shared.
func (f *Fit) Release() { f.data = nil }

// GainBound bounds what Polish could add to ℓ, given the highest ℓ of all models.
func (f *Fit) GainBound(highest float64) float64 {
	s, variance := f.setting, 0.0 // of the pilot's estimate, over that of the data's
	switch {
	case f.stage.rowsLeft:
		variance = pilotGrowth
	case f.stage.tiesLeft && f.Method != modelfit.PseudoLikelihood && len(f.at) > 0:
		// The control variate leaves the share of the noise that completing the ranks adds.
		variance = float64(s.rows) / float64(s.pilotEffort().rows()) * (1 - s.visibility) / max(s.visibility, leastSignal)
	}
	return bound.Polished(highest-f.logLik, len(f.at), variance)
}
