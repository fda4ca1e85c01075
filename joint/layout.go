package joint

import (
	"math"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/num/search"
	"github.com/fitcop/fitcop/margin"
)

// A layout puts all estimated quantities of a model in one vector: each margin's free
// coordinates, in its standard errors about its own fit, and then the copula's.
type layout struct {
	*search.Space
	margins []margin.Result
	starts  []int        // of each margin's coordinates, and last of the copula's
	copula  copula.Model // whose family the coordinates are of
	given   bool         // the copula has no coordinates
}

func newLayout(margins []margin.Result, c copula.Model, given bool) (*layout, error) {
	l := &layout{margins: margins, starts: []int{0}, copula: c, given: given}
	var ranges []search.Range
	for _, m := range margins {
		for range m.Free() {
			ranges = append(ranges, search.Range{Min: math.Inf(-1), Max: math.Inf(1)})
		}
		l.starts = append(l.starts, len(ranges))
	}
	if !given {
		own, err := kinds.Ranges(c)
		if err != nil {
			return nil, err
		}
		ranges = append(ranges, own...)
	}
	l.Space = search.NewSpace(ranges)
	return l, nil
}

// first returns the index of the copula's first coordinate.
func (l *layout) first() int { return l.starts[len(l.margins)] }

// origin returns the point with the margins at their own fits, and the copula's parameters.
func (l *layout) origin(params []float64) []float64 {
	if l.given {
		params = nil
	}
	return l.Coords(append(make([]float64, l.first()), params...))
}

func (l *layout) margin(t []float64, j int) (*margin.Margin, error) {
	return l.margins[j].Moved(l.Params(t)[l.starts[j]:l.starts[j+1]])
}

func (l *layout) copulaParams(t []float64) []float64 {
	if l.given {
		return kinds.Params(l.copula)
	}
	return l.Params(t)[l.first():]
}

func (l *layout) copulaAt(t []float64) (copula.Model, error) {
	if l.given {
		return l.copula, nil
	}
	return kinds.WithParams(l.copula, l.copulaParams(t))
}

func (l *layout) model(t []float64) (*Model, error) {
	c, err := l.copulaAt(t)
	if err != nil {
		return nil, err
	}
	m := &Model{copula: c, margins: make([]*margin.Margin, len(l.margins))}
	for j := range m.margins {
		if m.margins[j], err = l.margin(t, j); err != nil {
			return nil, err
		}
	}
	return m, nil
}
