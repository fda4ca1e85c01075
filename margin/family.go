package margin

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A family is a parametric law, with the chart on which it is fitted.
type family struct {
	name   string
	params []parameter
	signed bool // it has negative values
	build  func(params []float64) law
	chart  chart
}

// A parameter lies between min and max, which belong to its range.
type parameter struct {
	name     string
	min, max float64
}

const (
	// smallest and largest bound amounts, and leave room for sums and ratios.
	smallest, largest = 1e-300, 1e300
	// Beyond these, a shape cannot be told from its limit.
	minShape, maxShape = 1e-12, 1e12
	// maxSpecialShape bounds the shapes of the incomplete gamma and beta functions,
	// whose cost grows and whose digits dwindle with the shape's root.
	maxSpecialShape = 1e8
)

func scaleParam(name string) parameter    { return parameter{name, smallest, largest} }
func locationParam(name string) parameter { return parameter{name, -largest, largest} }
func shapeParam(name string) parameter    { return parameter{name, minShape, maxShape} }
func specialParam(name string) parameter  { return parameter{name, minShape, maxSpecialShape} }

func (p parameter) check(owner string, value float64) error {
	switch {
	case math.IsNaN(value):
		return fmt.Errorf("%s: %s must be a number, not NaN", owner, p.name)
	case value <= 0 && p.min > 0:
		return fmt.Errorf("%s: %s must be above 0, not %g", owner, p.name, value)
	case value < p.min:
		return fmt.Errorf("%s: %s must be at least %g, not %g", owner, p.name, p.min, value)
	case value > p.max:
		return fmt.Errorf("%s: %s must be at most %g, not %g", owner, p.name, p.max, value)
	}
	return nil
}

// A chart maps a box of coordinates to a family's parameters. Coordinates are
// relative to the data's frame, so a fit does not depend on the unit of money, and
// are chosen so that the paths to the family's limits are straight.
type chart struct {
	lo, hi []float64
	starts func(f frame) [][]float64
	params func(c []float64, f frame) []float64
}

// A frame holds the mean and the standard deviation of the values, and of their
// logarithms if all are positive.
type frame struct{ centre, spread, logCentre, logSpread float64 }

// wide bounds a logarithmic coordinate that needs no other bound: e^40 times the
// data's own scale is beyond what 16 digits can tell from infinity.
const wide = 40

func startAt(starts ...[]float64) func(frame) [][]float64 {
	return func(frame) [][]float64 { return starts }
}

var families = []*family{
	exponentialFamily, gammaFamily, lognormalFamily, weibullFamily, lomaxFamily,
	loglogisticFamily, burrFamily, gb2Family, normalFamily, gompertzFamily,
}

// Families returns the names of the parametric families.
func Families() []string {
	names := make([]string, len(families))
	for i, f := range families {
		names[i] = f.name
	}
	return names
}

func lookup(name string) (*family, error) {
	i := slices.IndexFunc(families, func(f *family) bool { return f.name == name })
	if i < 0 {
		return nil, fmt.Errorf("there is no parametric margin %q; the families are %s", name, strings.Join(Families(), ", "))
	}
	return families[i], nil
}

func (f *family) paramNames() []string {
	names := make([]string, len(f.params))
	for i, p := range f.params {
		names[i] = p.name
	}
	return names
}

// law checks the parameters and returns their law.
func (f *family) law(params []float64) (law, error) {
	if len(params) != len(f.params) {
		return nil, fmt.Errorf("%s takes the parameters (%s), but got %d", f.name, strings.Join(f.paramNames(), ", "), len(params))
	}
	for i, p := range f.params {
		if err := p.check(f.name, params[i]); err != nil {
			return nil, err
		}
	}
	l := f.build(params)
	if l.tailIndex() > 1 && !(math.Abs(l.mean()) <= math.MaxFloat64) {
		return nil, fmt.Errorf("%s: the mean overflows; it must be at most %.2g", notation(f.name, params), math.MaxFloat64)
	}
	return l, nil
}

func notation(name string, params []float64) string {
	texts := make([]string, len(params))
	for i, p := range params {
		texts[i] = fmt.Sprintf("%.6g", p)
	}
	return name + "(" + strings.Join(texts, ", ") + ")"
}
