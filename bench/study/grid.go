package main

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/fitcop/fitcop/copula"
)

// A gridCell is a false model and the size of the samples on which it is tested.
type gridCell struct {
	falseModel
	n int
}

const (
	gridSamples = 500
	studentDF   = 4
)

// The halves of the grid.
const (
	tuning   = iota // may be used to choose anything
	heldBack        // is only for reporting
)

// grid returns the pairs of truth and tested family. They were listed before any
// was measured, and go to the two halves in turn, so their order must stay.
func grid() []gridCell {
	pair := func(truth string, tau float64, tested string, n int) gridCell {
		var draw source
		switch truth {
		case "gaussian":
			draw = gaussian(tau)
		case "t":
			draw = student(tau, studentDF)
		default:
			draw = from(atTau(truth, tau, 2))
		}
		return gridCell{falseModel{fmt.Sprintf("%s, τ = %v", truth, tau), tested, draw}, n}
	}
	bb1 := func(theta, delta float64, tested string, n int) gridCell {
		c := must(copula.New("bb1", []float64{theta, delta}, 2))
		return gridCell{falseModel{fmt.Sprintf("bb1 (%v, %v)", theta, delta), tested, from(c)}, n}
	}
	return []gridCell{
		pair("gaussian", 0.25, "frank", 300), pair("gaussian", 0.5, "frank", 150),
		pair("gaussian", 0.25, "gumbel", 150), pair("gaussian", 0.25, "clayton", 150),
		pair("t", 0.5, "gumbel", 150), pair("t", 0.25, "gumbel", 150),
		pair("t", 0.25, "frank", 150), pair("t", 0.5, "frank", 150),
		pair("gumbel", 0.5, "joe", 150), pair("gumbel", 0.25, "joe", 150),
		pair("joe", 0.25, "gumbel", 150), pair("joe", 0.5, "gumbel", 150),
		pair("gumbel", 0.25, "clayton-180", 150), pair("clayton-180", 0.25, "gumbel", 300),
		pair("clayton", 0.5, "gumbel-180", 150), pair("gumbel-180", 0.4, "clayton", 150),
		pair("joe", 0.25, "clayton-180", 300), pair("clayton", 0.25, "joe-180", 300),
		pair("amh", 0.25, "clayton", 150), pair("clayton", 0.2, "amh", 300),
		pair("frank", 0.25, "amh", 150), pair("amh", 0.25, "frank", 150),
		pair("frank", 0.4, "gumbel-180", 150), pair("frank", 0.25, "gumbel", 300),
		bb1(0.3, 1.5, "gumbel", 150), bb1(0.8, 1.15, "clayton", 150),
	}
}

func half(which int) (cells []gridCell) {
	for i, c := range grid() {
		if i%2 == which {
			cells = append(cells, c)
		}
	}
	return cells
}

func tuned(s study) { s.gridPower("tuning", half(tuning)) }

func untuned(s study) { s.gridPower("untuned", half(heldBack)) }

func (s study) gridPower(name string, cells []gridCell) {
	count := s.samples(gridSamples)
	s.heading(fmt.Sprintf("Share of %d samples in which a false model of the %s half is rejected at 5%% (d = 2, %d replicates)", count, name, replicates),
		append([]string{"Data", "Tested as", "n"}, testNames...)...)
	mean := make([]float64, len(testNames))
	for _, c := range cells {
		shares := s.means(count, rejections(c.n, replicates, c.draw, untied, c.tested))
		s.row([]string{c.name, c.tested, fmt.Sprint(c.n)}, "%.3f", shares...)
		floats.AddScaled(mean, 1/float64(len(cells)), shares)
	}
	s.row([]string{"mean", "", ""}, "%.3f", mean...)
}
