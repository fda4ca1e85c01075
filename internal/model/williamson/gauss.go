package williamson

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// A GaussRule is a Gauss–Legendre rule on [0, 1].
type GaussRule struct{ Nodes, Weights, LogWeights []float64 }

// NewGaussRule returns the rule with n nodes, which is exact up to degree 2n − 1.
func NewGaussRule(n int) GaussRule {
	rule := GaussRule{make([]float64, n), make([]float64, n), make([]float64, n)}
	quad.Legendre{}.FixedLocations(rule.Nodes, rule.Weights, 0, 1)
	for i, weight := range rule.Weights {
		rule.LogWeights[i] = math.Log(weight)
	}
	return rule
}
