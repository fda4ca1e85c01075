package selection

import (
	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/pseudoobs"
)

// Candidates returns the families, and those of their rotations that are other
// models and suit the sign of the sample's τ: by 180 degrees, or by 90 and 270
// degrees if τ is negative and there are two columns. A nil sample has none.
func Candidates(sample *pseudoobs.Sample, bases []generator.Family) []copula.Family {
	if sample == nil {
		return nil
	}
	rotations := []copula.Rotation{copula.Unrotated, copula.Rotate180}
	_, d := sample.Dims()
	if d == 2 && (*ranked.Sample)(sample).Pairs(0)[0][1].TauB() < 0 {
		rotations = []copula.Rotation{copula.Unrotated, copula.Rotate90, copula.Rotate270}
	}
	var families []copula.Family
	for _, rotation := range rotations {
		for _, base := range bases {
			_, err := base.Ranges(d)
			if rotation == copula.Unrotated || err == nil && d > base.SymmetricTo {
				families = append(families, copula.Family{Base: base, Rotation: rotation})
			}
		}
	}
	return families
}
