package copula

import (
	"fmt"
	"math"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/numeric"
	"github.com/fitcop/fitcop/internal/radius"
)

// Tau returns Kendall's τ of any two coordinates (Proposition 4.7).
func (c *Copula) Tau() float64 { return c.family.Rotation.rule().Signed(radius.Tau(c.g)) }

// Rho returns Spearman's ρ of any two coordinates.
func (c *Copula) Rho() float64 { return c.family.Rotation.rule().Signed(radius.Rho(c.g)) }

// Tails returns the coefficients of lower and upper tail dependence of any two
// coordinates.
func (c *Copula) Tails() (lower, upper float64) {
	return radius.RotatedTails(c.g, c.family.Rotation.rule())
}

// MaxDim returns the largest dimension in which c's generator and rotation are
// known to give a copula, or generator.Unlimited.
func (c *Copula) MaxDim() int {
	if c.family.Rotation.rule().Reverses() {
		return 2
	}
	return generator.MaxDim(c.g)
}

// AtTau returns the member of a one-parameter family, in dimension d, whose
// pairs have the given τ.
func (f Family) AtTau(tau float64, d int) (*Copula, error) {
	ranges, err := f.Ranges(d)
	if err != nil {
		return nil, err
	}
	if len(ranges) > 1 {
		return nil, fmt.Errorf("%s has %d parameters, which τ alone does not determine", f.Name(), len(ranges))
	}
	const slack = 1e-12 // the error of τ's quadrature
	if len(ranges) == 0 {
		c, err := f.New(nil, d)
		if err == nil && !(math.Abs(c.Tau()-tau) <= slack) {
			return nil, fmt.Errorf("%s in dimension %d has τ = %.10g; got %v", f.Name(), d, c.Tau(), tau)
		}
		return c, err
	}
	tauAt := func(param float64) float64 {
		c, err := f.New([]float64{param}, d)
		if err != nil {
			return math.NaN()
		}
		return c.Tau()
	}
	// Far ends are costly for some families, so they are tried last.
	var lo, hi float64
	for _, far := range []float64{1e3, 1e6, 1e9} {
		lo, hi = reach(ranges[0], far)
		for _, end := range []float64{lo, hi} {
			if (end == ranges[0].Min || end == ranges[0].Max) && math.Abs(tauAt(end)-tau) <= slack {
				return f.New([]float64{end}, d)
			}
		}
		// asinh is linear near 0 and logarithmic far out.
		param := func(t float64) float64 { return min(max(math.Sinh(t), lo), hi) }
		if t, ok := numeric.Root(func(t float64) float64 { return tauAt(param(t)) - tau }, math.Asinh(lo), math.Asinh(hi), 1e-17); ok {
			return f.New([]float64{param(t)}, d)
		}
	}
	a, b := tauAt(lo), tauAt(hi)
	return nil, fmt.Errorf("%s in dimension %d has τ between %.6g and %.6g; got %v", f.Name(), d, min(a, b), max(a, b), tau)
}

// reach returns finite values inside the range: its ends, or values very near
// an open one, or far towards an infinite one.
func reach(p generator.Param, far float64) (lo, hi float64) {
	const near = 1e-12
	lo, hi = p.Min, p.Max
	if math.IsInf(lo, -1) {
		lo = min(hi, 0) - far
	}
	if math.IsInf(hi, 1) {
		hi = max(lo, 0) + far
	}
	if p.OpenMin {
		lo += near
	}
	if p.OpenMax {
		hi -= near
	}
	return lo, hi
}
