package williamson

import (
	"math"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

// A radialDensity is the density of log R under a user's law, with a rule that
// integrates it over the gaps of a Table.
type radialDensity struct {
	numeric.Rule
	logWeights []float64
	law        Law
	logTotal   float64 // of the law's mass as integrated, which is divided out
}

func newRadialDensity(law Law, nodes int) *radialDensity {
	rule := numeric.GaussLegendre(nodes)
	return &radialDensity{Rule: rule, logWeights: rule.LogWeights(), law: law}
}

// logAt returns the log-density. A pole, and the NaN that formulas give outside
// their support, count as no mass; partitionLaw checks against the CDF that none
// is lost.
func (f *radialDensity) logAt(logR float64) float64 {
	if r := math.Exp(logR); r >= 0x1p-1022 && r <= math.MaxFloat64 {
		if logProb := f.law.LogProb(r); logProb <= math.MaxFloat64 {
			return logProb + logR - f.logTotal
		}
	}
	return math.Inf(-1)
}

// logMasses sets dst to the log mass of each node between two log-radii.
func (f *radialDensity) logMasses(dst []float64, lo, hi float64) {
	logWidth := numeric.Log(hi - lo)
	for i, node := range f.Nodes {
		dst[i] = f.logAt(lo+(hi-lo)*node) + f.logWeights[i] + logWidth
	}
}

// mass returns the integral between two log-radii.
func (f *radialDensity) mass(lo, hi float64) float64 {
	sum := 0.0
	for i, node := range f.Nodes {
		sum += f.Weights[i] * math.Exp(f.logAt(lo+(hi-lo)*node))
	}
	return sum * (hi - lo)
}
