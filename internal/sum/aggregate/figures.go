// Package aggregate computes risk figures of a sum of dependent lines: by quadrature
// for two lines, by convolution given a frailty, and otherwise by quasi-random
// importance sampling. It trusts its arguments; package risk is its public face.
package aggregate

import "math"

// A Layer pays min((x − Attachment)₊, Limit) of an amount x. Limit may be +Inf.
type Layer struct{ Attachment, Limit float64 }

// Pays returns what the layer pays of x.
func (l Layer) Pays(x float64) float64 { return min(max(x-l.Attachment, 0), l.Limit) }

// Unlimited reports whether the layer has no top.
func (l Layer) Unlimited() bool { return math.IsInf(l.Limit, 1) }

// A Request says which figures of the sum S to compute, and how well.
type Request struct {
	Levels []float64 // strictly between 0 and 1, in any order
	Layers []Layer
	// Amounts are the s at which P(S > s) is wanted, for a picture: to about 10⁻⁴ of itself.
	Amounts []float64
	// Allocate asks for each line's share of the TVaR.
	Allocate bool
	// Tolerance is the relative error that a deterministic method aims at.
	Tolerance float64
	// Draws is the work of a simulation, in all. Its result depends on Seed, not on Workers.
	Draws   int
	Seed    uint64
	Workers int // 0 means all cores
}

// A Value has a bound on its numerical error, which holds at 95% if it was simulated.
// An infinite mean gives +Inf with no error.
type Value struct{ Value, Error float64 }

// A Level holds the figures at one level p. If S has an atom at the VaR, the TVaR
// takes the part of it that lies beyond p, and so do the shares, which add up to it.
type Level struct {
	VaR   Value   // the least s with P(S ≤ s) ≥ p
	TVaR  Value   // VaR + E(S − VaR)₊/(1 − p)
	Euler []Value // E[Y_j | S > VaR] for each line; nil unless asked for
}

// Figures answer a Request, in its order.
type Figures struct {
	Mean       Value
	Levels     []Level
	Layers     []Value // E min((S − Attachment)₊, Limit)
	Exceedance []Value
}
