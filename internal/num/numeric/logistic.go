package numeric

import "math"

// Logistic returns 1/(1 + e^(−x)), the probability whose log-odds are x.
func Logistic(x float64) float64 { return 1 / (1 + math.Exp(-x)) }
