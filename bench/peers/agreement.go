package main

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/kendall"
	"github.com/fitcop/fitcop/pseudoobs"
)

// An agreement says how near two answers must be. The zero value is for work that differs.
type agreement struct {
	what string
	// tolerances are absolute, one for each value; the last serves all that remain.
	tolerances []float64
	// summarise, if set, turns an answer into the values to compare.
	summarise func([]float64) ([]float64, error)
}

func within(what string, tolerances ...float64) agreement {
	return agreement{what: what, tolerances: tolerances}
}

func (a agreement) String() string {
	if a.tolerances == nil {
		return "none: the work differs"
	}
	limits := lists.Map(a.tolerances, func(tolerance float64) string { return fmt.Sprintf("%.2g", tolerance) })
	return a.what + ", within " + strings.Join(limits, ", ")
}

func (a agreement) values(answer []float64) ([]float64, error) {
	if a.summarise == nil {
		return answer, nil
	}
	return a.summarise(answer)
}

// check compares the values of fitcop's answer with a peer's whole answer.
func (a agreement) check(ours, answer []float64) error {
	if a.tolerances == nil {
		return nil
	}
	theirs, err := a.values(answer)
	if err != nil {
		return err
	}
	if len(ours) != len(theirs) {
		return fmt.Errorf("%d values against fitcop's %d", len(theirs), len(ours))
	}
	for i := range ours {
		gap := math.Abs(ours[i] - theirs[i])
		if math.IsNaN(gap) || gap > a.tolerances[min(i, len(a.tolerances)-1)] {
			return fmt.Errorf("value %d is %v against fitcop's %v (%v)", i, theirs[i], ours[i], a)
		}
	}
	return nil
}

// sameLaw compares independent samples. The difference in each summary has a standard
// error below 1/√n.
func sameLaw(n, d int) agreement {
	a := within("τ and joint tails of the outer columns, and the margins at each decile", 5/math.Sqrt(float64(n)))
	a.summarise = func(draws []float64) ([]float64, error) {
		if len(draws) != n*d {
			return nil, fmt.Errorf("%d values for %s draws", len(draws), shape(n, d))
		}
		return summariseDraws(mat.NewDense(n, d, draws))
	}
	return a
}

func summariseDraws(draws *mat.Dense) ([]float64, error) {
	const deciles = 10
	n, d := draws.Dims()
	share := 1 / float64(n)
	margins := make([]float64, d*deciles)
	outer := mat.NewDense(n, 2, nil)
	var lowerTail, upperTail float64 // these tell apart families with the same τ
	for i := range n {
		row := draws.RawRowView(i)
		for j, u := range row {
			if math.IsNaN(u) || u < 0 || u > 1 {
				return nil, fmt.Errorf("a draw of %v", u)
			}
			margins[j*deciles+min(int(u*deciles), deciles-1)] += share
		}
		first, last := row[0], row[d-1]
		outer.SetRow(i, []float64{first, last})
		if max(first, last) < 0.1 {
			lowerTail += share
		}
		if min(first, last) > 0.9 {
			upperTail += share
		}
	}
	for column := range slices.Chunk(margins, deciles) {
		floats.CumSum(column, column)
	}
	sample, err := pseudoobs.New(outer, pseudoobs.Options{})
	if err != nil {
		return nil, err
	}
	return append([]float64{kendall.Tau(sample, 0)[0][1], lowerTail, upperTail}, margins...), nil
}
