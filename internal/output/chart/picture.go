package chart

import (
	"errors"
	"fmt"
	"math"
)

// A Picture says what to draw.
type Picture struct {
	Title   string
	Caption string  // how to read it; not drawn
	Note    string  // small print under the legend
	Panels  []Panel // row by row
	Diagram Diagram // in place of the panels
	Columns int     // panels in a row; 0 means 1
	Square  bool    // whether panels are as high as they are wide
	SharedY bool    // whether all panels have one vertical range
}

// A Panel is a pair of axes and the series between them.
type Panel struct {
	Title  string
	X, Y   Axis
	Series []Series // in the order of the legend
}

// An Axis takes its range from the series, unless its scale fixes one.
type Axis struct {
	Label string
	Scale Scale
	Shift float64  // for ShiftedLog: the smallest positive value that matters
	Names []string // for Categories
}

// A Scale says how values are placed along an axis.
type Scale int

// The scales.
const (
	Linear     Scale = iota
	Unit             // from 0 to 1
	Log              // the values are natural logarithms, as the numbers may overflow
	ShiftedLog       // logarithmic, with a place for 0
	Categories       // value i stands for Names[i], from the top
	Hidden           // a length of about 1 around the series, without a frame
)

// A Role decides how a series looks.
type Role int

// The roles, from back to front.
const (
	Envelope    Role = iota // the band from Y to Upper
	Backdrop                // faint points of the data
	Bound                   // a solid grey line
	Reference               // a dashed grey line
	Bars                    // from 0 to X, each followed by its label
	DataPoints              // dark points
	ModelPoints             // points in the model's colour
	DataLine                // a dark line, with dots if it has few points
	DataSteps               // a dark line without dots
	ModelLine               // a line in the model's colour
	Text                    // labels, centred on their points
)

// A Series is a sequence of points. The legend lists each name once.
type Series struct {
	Name    string
	Role    Role
	Style   int // which model's colour, or which colour of bar, from 0
	X, Y    []float64
	Upper   []float64 // for an Envelope
	Labels  []string  // for Bars and Text
	Endless bool      // a straight line through two points, across the panel
}

func (p Panel) check() error {
	if len(p.Series) == 0 {
		return errors.New("a panel is empty")
	}
	for _, s := range p.Series {
		if err := s.check(); err != nil {
			return fmt.Errorf("series %q: %w", s.Name, err)
		}
	}
	return nil
}

func (s Series) check() error {
	n := len(s.X)
	if n == 0 || len(s.Y) != n || s.Role == Envelope && len(s.Upper) != n ||
		(s.Role == Bars || s.Role == Text) && len(s.Labels) != n || s.Endless && n != 2 {
		return errors.New("its points are missing or incomplete")
	}
	// Beyond this the decimal exponent of a tick would overflow a 32-bit int.
	const largest = 1e9
	for _, values := range [][]float64{s.X, s.Y, s.Upper} {
		for _, v := range values {
			if math.IsNaN(v) || math.Abs(v) > largest {
				return fmt.Errorf("%v cannot be drawn", v)
			}
		}
	}
	return nil
}
