package chart

import "fmt"

// Curve is a sequence of points with the name it has in the legend.
type Curve struct {
	Name string
	X, Y []float64
}

func (c Curve) check(minPoints int, allowed domain) error {
	if len(c.X) < minPoints {
		return fmt.Errorf("%d points given, at least %d needed", len(c.X), minPoints)
	}
	if err := allowed.check("X", c.X, len(c.X)); err != nil {
		return err
	}
	return allowed.check("Y", c.Y, len(c.X))
}

// domain is the set of values that a coordinate may take.
type domain struct {
	span
	description string
}

var (
	// The slack admits rounding error, and lies well inside the padding of an axis.
	probabilities = domain{span{-1e-6, 1 + 1e-6}, "between 0 and 1"}
	// Beyond these bounds the decimal exponent of a tick would overflow a 32-bit int.
	logarithms = domain{span{-1e9, 1e9}, "a finite logarithm within ±1e9"}
)

func (d domain) check(name string, values []float64, length int) error {
	if len(values) != length {
		return fmt.Errorf("%s has %d values, expected %d", name, len(values), length)
	}
	for i, v := range values {
		if !d.contains(v) {
			return fmt.Errorf("%s[%d] = %v is not %s", name, i, v, d.description)
		}
	}
	return nil
}
