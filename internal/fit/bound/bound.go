// Package bound holds the one rule by which a search abandons a fit: a lower bound on the BIC
// that finishing it could reach is no better than the BIC to beat. Searches differ only in
// what they know of the log-likelihood ℓ that is still to gain. AIC may stand for BIC throughout.
package bound

import "math"

// Decisive is a lead in BIC beyond which nobody would choose the loser.
const Decisive = 10

// Hopeless reports whether a fit with this BIC stays behind toBeat, even if ℓ rises by gain.
// An unknown gain, NaN, abandons nothing.
func Hopeless(bic, gain, toBeat float64) bool { return bic-2*gain >= toBeat }

// Predicted bounds the gain of a climb by what Newton's rule predicts. On an edge of its range ℓ
// is far from quadratic: Joe's rises like a logarithm from θ = 1.
func Predicted(gain float64, onEdge bool) float64 {
	const inside, edge = 3, 30
	if onEdge {
		return edge * gain
	}
	return inside * gain
}

// Stalled bounds the gain of a climb of so many steps by twice as many like its last. That
// serves on a plateau, where a prediction is all noise.
func Stalled(lastGain float64, steps int) float64 { return float64(2*steps) * lastGain }

// Polished bounds the gain from finishing a rough estimate of p parameters, which has v times
// the variance of the finished one, and whose ℓ is gap below the best of all models. Near that,
// an error of one standard error changes √gap by 1/√2.
func Polished(gap float64, p int, v float64) float64 {
	const standardErrors = 3
	root := max(math.Sqrt(gap)-standardErrors*math.Sqrt(float64(p)*v/2), 0)
	return gap - root*root
}

// Maximised is Polished for a rough MLE with v times the variance added, whose gain is v·χ²_p/2.
// The bound on χ² is Laurent and Massart's, doubled since a false model's scores vary more.
func Maximised(p int, v float64) float64 {
	const rarity = 7 // the gain passes its bound with a probability below e^−rarity
	return v * (float64(p) + 2*math.Sqrt(float64(p)*rarity) + 2*rarity)
}

// OnPilot returns what every stride-th row gains at least, if all rows gain so much.
func OnPilot(gain float64, stride int) float64 {
	const noise = 3 // in the root, whose standard error is 1/√2, or somewhat more under a false model
	root := max(math.Sqrt(gain/float64(stride))-noise, 0)
	return root * root
}

// OnPairs is OnPilot for the likelihood of pairs. That counts columns twice, and mostly gains more than the whole.
func OnPairs(gain float64) float64 { return gain / 4 }
