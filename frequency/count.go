// Package frequency holds the laws of the number of claims in a year, and fits them to dates.
package frequency

import (
	"errors"
	"fmt"
	"math"
)

// The families of a Count.
const (
	Poisson = "poisson" // poisson(mean)
	NegBin  = "negbin"  // negbin(mean, size), with the variance mean + mean²/size
	Fixed   = "fixed"   // fixed(n), for rows that are days or months
)

// mostClaims bounds a year's mean count. Beyond it the rounding in one claim's law shows in the total.
const mostClaims = 1e9

const usages = "poisson(mean), negbin(mean, size) or fixed(n)"

var errNoCount = errors.New("the count is empty: get one from New, Parse or Fit")

// A Count is the law of the number N of claims in a year. It is immutable.
type Count struct {
	family     string
	mean, size float64
}

// New returns the count of a family with its parameters.
func New(family string, params ...float64) (*Count, error) {
	usage, known := map[string]string{Poisson: "poisson(mean)", NegBin: "negbin(mean, size)", Fixed: "fixed(n)"}[family]
	switch {
	case !known:
		return nil, fmt.Errorf("there is no count %q; write %s", family, usages)
	case len(params) != 1 && family != NegBin || len(params) != 2 && family == NegBin:
		return nil, fmt.Errorf("that count is written as %s, but got %d parameters", usage, len(params))
	case !(params[0] > 0 && params[0] <= mostClaims):
		return nil, fmt.Errorf("%s: the number of claims must be above 0 and at most %g, not %g", usage, mostClaims, params[0])
	case family == Fixed && params[0] != math.Floor(params[0]):
		return nil, fmt.Errorf("%s: n must be a whole number, not %g", usage, params[0])
	case family != NegBin:
		return &Count{family, params[0], math.Inf(1)}, nil
	case !(params[1] > 0) || math.IsInf(params[1], 1):
		return nil, errors.New(usage + ": the size must be finite and above 0; an infinite one is poisson(mean)")
	}
	return &Count{family, params[0], params[1]}, nil
}

// Family returns Poisson, NegBin or Fixed.
func (c *Count) Family() string { return c.family }

// Params returns what New takes.
func (c *Count) Params() []float64 {
	if c.family == NegBin {
		return []float64{c.mean, c.size}
	}
	return []float64{c.mean}
}

// Mean returns E N.
func (c *Count) Mean() float64 { return c.mean }

// Variance returns that of N.
func (c *Count) Variance() float64 {
	if c.family == Fixed {
		return 0
	}
	return c.mean + c.mean*c.mean/c.size
}

// String writes the count as "negbin(197, 55.4658)".
func (c *Count) String() string {
	if c.family == NegBin {
		return fmt.Sprintf("%s(%.6g, %.6g)", c.family, c.mean, c.size)
	}
	if c.family == Fixed {
		return fmt.Sprintf("%s(%.0f)", c.family, c.mean)
	}
	return fmt.Sprintf("%s(%.7g)", c.family, c.mean)
}
