package ability

// FrailtyTerms is a generator that changes with its dimension, and may still be
// the Laplace transform of a frailty. Other families give their higher terms by
// being built in a higher dimension.
type FrailtyTerms interface {
	// HasFrailty reports whether ψ is completely monotone at its parameters.
	HasFrailty(Key) bool
	// LogTermOfOrder sets dst[i] to log t_k(x_i), for any k ≥ 1 and finite log x,
	// if there is a frailty.
	LogTermOfOrder(_ Key, dst []float64, k int, logX []float64)
}
