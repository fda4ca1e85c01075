package archfit

import (
	"context"
	"math"

	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// Rough reports whether the fit has stopped at its pilot.
func (f *Fit) Rough() bool { return f.stage.rowsLeft || f.stage.tiesLeft }

// Sample returns the sample that was fitted.
func (f *Fit) Sample() *ranked.Sample { return f.setting.original }

// Polish returns the fit that Data.Estimator would have given.
func (f *Fit) Polish(ctx context.Context, workers int) (*Fit, error) {
	search := fitter{Data: f.prepared(workers), member: f.family.newMember(ctx), workers: workers}
	polished, err := search.present(ctx, search.polish(ctx, f.stage), f.Asked)
	if err != nil {
		return nil, err
	}
	polished.data = f.data
	return polished, nil
}

func (f *Fit) prepared(workers int) *Data {
	if f.data != nil {
		return f.data
	}
	return NewData(f.setting.original, f.Copula.Family().Rotation, workers)
}

// Release lets go of the rows that a pilot's fit keeps for later steps, which then take
// longer. Only the fit's maker may call it, before the fit is shared.
func (f *Fit) Release() { f.data = nil }

// pilotDeviations bound a pilot's error, in standard errors.
const pilotDeviations = 3

// Slack returns by how much the polish could lower √(ℓ* − ℓ), where ℓ* is the likelihood of
// the best of all models. Near that, an error of one standard error changes the root by 1/√2.
func (f *Fit) Slack() float64 {
	s, variance := f.setting, 0.0 // of the pilot's estimate, over that of the data's
	switch {
	case f.stage.rowsLeft:
		variance = pilotGrowth
	case f.stage.tiesLeft && f.Method != PseudoLikelihood && len(f.at) > 0:
		// The control variate leaves the share of the noise that completing the ranks adds.
		variance = float64(s.rows) / float64(s.pilotEffort().rows()) * (1 - s.visibility) / max(s.visibility, leastSignal)
	}
	return pilotDeviations * math.Sqrt(float64(len(f.at))*variance/2)
}
