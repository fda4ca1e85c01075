package ability

import "github.com/fitcop/fitcop/internal/num/random"

// The abilities in this file are for built-in generators only. Each method's
// signature has an internal type, so code outside the module can neither
// implement it nor reach it by a type assertion.

// FrailtySampler is a generator that may be the Laplace transform of a frailty
// V that it can draw. It takes an internal stream, so it is built in.
type FrailtySampler interface {
	// DrawLogFrailty fills dst with draws of log V, and reports whether there is
	// a V at the generator's parameters.
	DrawLogFrailty(dst []float64, rng *random.Stream) bool
}

// RadiusSampler is a generator that draws R faster than by inverting its law.
// It takes an internal stream, so it is built in.
type RadiusSampler interface {
	DrawLogRadius(dst []float64, rng *random.Stream)
}

// PairSampler is a generator that may invert its conditional law in closed form
// at d = 2. It takes an internal stream, so it is built in.
type PairSampler interface {
	// DrawPairs fills u and v with draws from the copula, and reports whether
	// the formula holds at the generator's parameters.
	DrawPairs(u, v []float64, rng *random.Stream) bool
}

// A Key keeps a method from callers outside the module. It takes no space.
type Key struct{}

// Tunable is a generator that moves to other parameters in place, which lets a
// fit run without allocating.
type Tunable interface {
	// Tune takes parameters of the generator's catalogue family, unchecked. Only
	// the sole owner may call it: a generator inside a copula is shared.
	Tune(_ Key, params []float64, d int)
}

// An Identity says which member of which catalogue family a generator is.
type Identity struct {
	Family string // empty if it is no member
	Params []float64
}

// Identified is a generator that knows its place in the catalogue, whichever
// Family's Build handed it out.
type Identified interface{ Identity() Identity }

// SlopeAtLevel is a generator that finds ψ′ at x = ψ⁻¹(u) from what the inverse leaves
// behind.
type SlopeAtLevel interface {
	// LogInverseAndSlope sets logX as LogInverse does, and logSlope to log |ψ′(x)|.
	// The slope may be NaN where u is 0 or 1.
	LogInverseAndSlope(_ Key, logX, logSlope, logU []float64)
}
