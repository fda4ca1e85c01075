package joint

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/model/draws"
	"github.com/fitcop/fitcop/internal/num/matrix"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/margin"
)

// SampleOptions steer Sample and Stream. The draws depend on Seed, not on Workers.
type SampleOptions struct {
	Seed uint64
	// Given fixes columns, counted from 0, at amounts, and GivenQuantiles at quantiles
	// strictly between 0 and 1. The others are drawn from their conditional law.
	Given, GivenQuantiles map[int]float64
	Workers               int // 0 means all cores
}

// maxRefused is how many draws in a row may miss a given amount: about a second's worth.
const maxRefused = 20_000_000

// Sample returns n independent rows of amounts.
func (m *Model) Sample(ctx context.Context, n int, opts SampleOptions) (*mat.Dense, error) {
	if err := draws.CheckSize(n, m.Dim()); err != nil {
		return nil, err
	}
	cells := make([]float64, 0, n*m.Dim())
	err := m.Stream(ctx, n, opts, func(piece *mat.Dense) error {
		cells = append(cells, piece.RawMatrix().Data...)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return mat.NewDense(n, m.Dim(), cells), nil
}

// A condition is what the given columns ask of the copula's draws. An amount with a
// probability of its own, such as a zero, stands for a range of u, and draws outside
// that range are refused.
type condition struct {
	points map[int]float64
	ranges map[int][2]float64
}

func (m *Model) condition(opts SampleOptions) (condition, error) {
	c := condition{map[int]float64{}, map[int][2]float64{}}
	maps.Copy(c.points, opts.GivenQuantiles)
	for _, j := range slices.Sorted(maps.Keys(opts.Given)) {
		if err := m.checkColumn(j); err != nil {
			return c, err
		}
		x, margin := opts.Given[j], m.margins[j]
		if _, twice := c.points[j]; twice || math.IsNaN(x) {
			return c, draws.ColumnError{Column: j, Fault: "must be given as one amount or as one quantile"}
		}
		switch u, mass := margin.CDF(x), atomAt(margin, x); {
		case mass > 0:
			c.ranges[j] = [2]float64{u - mass, u}
		case u > 0 && u < 1:
			c.points[j] = u
		default:
			return c, draws.ColumnError{Column: j, Fault: fmt.Sprintf("is given as %v, which is beyond the reach of its margin, %v", x, margin)}
		}
	}
	return c, nil
}

// keep moves the rows that meet the condition to the top of u, and counts them.
func (c condition) keep(u *mat.Dense) (kept int) {
	n, _ := u.Dims()
	if len(c.ranges) == 0 {
		return n
	}
rows:
	for i := range n {
		for j, ends := range c.ranges {
			if v := u.At(i, j); v <= ends[0] || v > ends[1] {
				continue rows
			}
		}
		u.SetRow(kept, u.RawRowView(i))
		kept++
	}
	return kept
}

var errEnough = errors.New("enough rows were drawn")

// Stream hands the rows that Sample would return to emit, piece by piece, in constant
// memory. emit may change a piece, but must not keep it.
func (m *Model) Stream(ctx context.Context, n int, opts SampleOptions, emit func(piece *mat.Dense) error) error {
	c, err := m.condition(opts)
	if err != nil {
		return err
	}
	if emit == nil && n > 0 {
		return draws.ErrNoEmit
	}
	left, refused := n, 0
	take := func(u *mat.Dense) error {
		drawn, d := u.Dims()
		kept := min(c.keep(u), left)
		if kept == 0 {
			if refused += drawn; refused > maxRefused {
				return errors.New("the given amounts are too unlikely to be drawn together")
			}
			return nil
		}
		piece := mat.NewDense(kept, d, u.RawMatrix().Data[:kept*d])
		if err := m.toAmounts(piece, opts.Given); err != nil {
			return err
		}
		if err := emit(piece); err != nil {
			return err
		}
		if left, refused = left-kept, 0; left == 0 {
			return errEnough
		}
		return nil
	}
	if err := m.drawUniforms(ctx, n, c, opts, take); !errors.Is(err, errEnough) {
		return err
	}
	return nil
}

func (m *Model) drawUniforms(ctx context.Context, n int, c condition, opts SampleOptions, take func(*mat.Dense) error) error {
	if len(c.ranges) > 0 && n > 0 {
		n = math.MaxInt / 2
	}
	return kinds.Stream(ctx, m.copula, n, copula.SampleOptions{Seed: opts.Seed, Given: c.points, Workers: opts.Workers}, take)
}

func (m *Model) toAmounts(u *mat.Dense, given map[int]float64) error {
	n, _ := u.Dims()
	x, p, rest := make([]float64, n), make([]float64, n), make([]float64, n)
	for j, margin := range m.margins {
		if amount, fixed := given[j]; fixed {
			vmath.Fill(x, amount)
		} else {
			matrix.Read(p, u, 0, j)
			vmath.Affine(rest, p, -1, 1)
			if err := margin.Quantiles(x, p, rest); err != nil {
				return err
			}
		}
		u.SetCol(j, x)
	}
	return nil
}

// atomAt returns P(X = x).
func atomAt(m *margin.Margin, x float64) float64 {
	atoms := m.Atoms()
	if k, found := slices.BinarySearchFunc(atoms, x, func(a margin.Atom, x float64) int { return cmp.Compare(a.Value, x) }); found {
		return atoms[k].Mass
	}
	return 0
}
