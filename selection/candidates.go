package selection

import (
	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/pseudoobs"
)

func defaultCandidates(_ *pseudoobs.Sample, _ int) []copula.Family {
	var families []copula.Family
	for _, base := range generator.Standard() {
		families = append(families, copula.Family{Base: base})
	}
	return families
}
