package copula

import (
	"fmt"
	"math"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/numeric"
)

const (
	// tauError is the error of τ's quadrature.
	tauError = 1e-12
	// paramTolerance is below rounding, so AtTau stops only at adjacent floats or next to 0.
	paramTolerance = 1e-17
	// openEndGap is how near AtTau comes to an open end: τ is within tauError of its limit there.
	openEndGap = 1e-12
)

// searchRadii stand in for an infinite end of a range, in turn: τ is costly far
// out for some families, and at 10⁹ it is within about 10⁻⁹ of its limit.
var searchRadii = [...]float64{1e3, 1e6, 1e9}

// Tau returns Kendall's τ of any two coordinates (Proposition 4.7). Without a
// closed form it is an integral, which a very rough generator can keep from
// converging. Tau then returns its best estimate, and CheckedTau says so.
func (c *Copula) Tau() float64 {
	tau, _ := c.CheckedTau()
	return tau
}

// CheckedTau returns Tau, and with it an error if its integral did not converge
// and it may be off by more than 10⁻⁶.
func (c *Copula) CheckedTau() (float64, error) { return c.rotated(radius.CheckedTau(c.g)) }

// Rho returns Spearman's ρ of any two coordinates. Like Tau, it is a best
// estimate if its integral does not converge, and CheckedRho says so.
func (c *Copula) Rho() float64 {
	rho, _ := c.CheckedRho()
	return rho
}

// CheckedRho returns Rho, and with it an error if its integral did not converge
// and it may be off by more than 10⁻⁶.
func (c *Copula) CheckedRho() (float64, error) { return c.rotated(radius.Rho(c.g)) }

// rotated turns a measure of concordance of the generator into that of c.
func (c *Copula) rotated(measure float64, err error) (float64, error) {
	if err != nil {
		err = fmt.Errorf("the generator of %v: %w", c, err)
	}
	return c.family.Rotation.rule().Signed(measure), err
}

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
	c, err := f.solveTau(tau, d)
	if err != nil {
		return nil, err
	}
	if _, err := c.CheckedTau(); err != nil {
		return nil, err
	}
	return c, nil
}

func (f Family) solveTau(tau float64, d int) (*Copula, error) {
	ranges, err := f.Ranges(d)
	if err != nil {
		return nil, err
	}
	if len(ranges) > 1 {
		return nil, fmt.Errorf("%s has %d parameters, which τ alone does not determine", f.Name(), len(ranges))
	}
	if len(ranges) == 0 {
		c, err := f.New(nil, d)
		if err == nil && !(math.Abs(c.Tau()-tau) <= tauError) {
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
	var lo, hi float64
	for _, far := range searchRadii {
		lo, hi = finiteRange(ranges[0], far)
		for _, end := range []float64{lo, hi} {
			if (end == ranges[0].Min || end == ranges[0].Max) && math.Abs(tauAt(end)-tau) <= tauError {
				return f.New([]float64{end}, d)
			}
		}
		// asinh is linear near 0 and logarithmic far out.
		param := func(t float64) float64 { return min(max(math.Sinh(t), lo), hi) }
		if t, ok := numeric.Root(func(t float64) float64 { return tauAt(param(t)) - tau }, math.Asinh(lo), math.Asinh(hi), paramTolerance); ok {
			return f.New([]float64{param(t)}, d)
		}
	}
	a, b := tauAt(lo), tauAt(hi)
	return nil, fmt.Errorf("%s in dimension %d has τ between %.6g and %.6g; got %v", f.Name(), d, min(a, b), max(a, b), tau)
}

// finiteRange returns finite values inside the range: its ends, or values very near
// an open one, or far towards an infinite one.
func finiteRange(p generator.Param, far float64) (lo, hi float64) {
	lo, hi = p.Min, p.Max
	if math.IsInf(lo, -1) {
		lo = min(hi, 0) - far
	}
	if math.IsInf(hi, 1) {
		hi = max(lo, 0) + far
	}
	if p.OpenMin {
		lo += openEndGap
	}
	if p.OpenMax {
		hi -= openEndGap
	}
	return lo, hi
}
