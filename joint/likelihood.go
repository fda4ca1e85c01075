package joint

import (
	"encoding/binary"
	"math"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/fit/likelihood"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/margin"
)

// An interval holds the amounts x with lo < x ≤ hi, or only hi if it is a point.
type interval struct {
	lo, hi float64
	point  bool
}

var anything = interval{lo: math.Inf(-1), hi: math.Inf(1)}

// observed returns what is known of a cell. A zero with a mass of its own is all
// of the margin up to 0.
func observed(r margin.Reading, m *margin.Margin) interval {
	switch {
	case r.Lo < r.Hi:
		return interval{lo: r.Lo, hi: r.Hi}
	case r.Hi == 0 && m.ZeroMass() > 0:
		return interval{lo: anything.lo}
	}
	return interval{hi: r.Hi, point: true}
}

// recordable returns the amounts that would have let a cell's row be recorded.
func recordable(r margin.Reading, _ *margin.Margin) interval {
	return interval{lo: math.Nextafter(r.Entry, anything.lo), hi: anything.hi}
}

// readingsOf returns each column's readings, without the rows that any column leaves out.
func readingsOf(data []margin.Sample) (columns [][]margin.Reading, err error) {
	columns = make([][]margin.Reading, len(data))
	leftOut := make([]bool, len(data[0].Values))
	for j, s := range data {
		if columns[j], err = s.Readings(); err != nil {
			return nil, err
		}
		for i, r := range columns[j] {
			leftOut[i] = leftOut[i] || r.LeftOut
		}
	}
	for j, all := range columns {
		columns[j] = all[:0]
		for i, r := range all {
			if !leftOut[i] {
				columns[j] = append(columns[j], r)
			}
		}
	}
	return columns, nil
}

// boxes are rows of intervals, laid out for one rotation.
type boxes struct {
	rows    *likelihood.Rows
	logLik  *likelihood.Function
	columns []boxColumn
}

// A boxColumn ties the nodes of one column to the amounts that they stand for.
type boxColumn struct {
	flipped         bool
	amounts         []float64
	nodes           []int32
	weights         []float64 // how often each amount is an exact value
	cdf, survival   []float64
	logDensityTotal float64
}

func newBoxes(data [][]margin.Reading, margins []*margin.Margin, r copula.Rotation, workers int,
	known func(margin.Reading, *margin.Margin) interval,
) (*boxes, error) {
	n, d := len(data[0]), len(data)
	// Equal rows, such as those of zeros alone, are valued once.
	var firsts []int
	var weights []float64
	var key []byte
	seen := map[string]int{}
	for i := range n {
		key = key[:0]
		for j := range data {
			cell := known(data[j][i], margins[j])
			key = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(key, math.Float64bits(cell.lo)), math.Float64bits(cell.hi))
		}
		k, ok := seen[string(key)]
		if !ok {
			k, seen[string(key)] = len(firsts), len(firsts)
			firsts, weights = append(firsts, i), append(weights, 0)
		}
		weights[k]++
	}
	b := &boxes{rows: likelihood.NewBoxes(n, d), columns: make([]boxColumn, d)}
	b.logLik = likelihood.New(b.rows, workers)
	cells, shapes := make([]interval, d), make([]likelihood.Shape, d)
	for k, i := range firsts {
		for j := range data {
			b.columns[j].flipped = r.Flips(j)
			cells[j], shapes[j] = b.columns[j].orient(known(data[j][i], margins[j]))
		}
		ends, err := b.rows.AddBox(shapes, weights[k])
		if err != nil {
			return nil, err
		}
		for j, cell := range cells {
			switch c := &b.columns[j]; shapes[j] {
			case likelihood.Point:
				c.add(cell.hi, ends[j].Upper, weights[k])
			case likelihood.Between:
				c.add(cell.lo, ends[j].Lower, 0)
				fallthrough
			default:
				c.add(cell.hi, ends[j].Upper, 0)
			}
		}
	}
	return b, nil
}

// orient returns a cell with hi at the larger u before the rotation, and its shape there.
func (c *boxColumn) orient(cell interval) (interval, likelihood.Shape) {
	if cell.point {
		return cell, likelihood.Point
	}
	if c.flipped {
		cell.lo, cell.hi = cell.hi, cell.lo
	}
	if math.IsInf(cell.lo, 0) {
		return cell, likelihood.FromZero
	}
	return cell, likelihood.Between
}

func (c *boxColumn) add(amount float64, node int32, weight float64) {
	c.amounts, c.nodes, c.weights = append(c.amounts, amount), append(c.nodes, node), append(c.weights, weight)
	c.cdf, c.survival = append(c.cdf, 0), append(c.survival, 0)
}

// endOfMargin is rarer than any value of a sample.
const endOfMargin = 1e-9

func (b *boxes) setMargin(j int, m *margin.Margin) {
	c, logU := &b.columns[j], b.rows.LogU()
	m.Tails(c.cdf, c.survival, c.amounts)
	u, rest := c.cdf, c.survival
	if c.flipped {
		u, rest = rest, u
	}
	c.logDensityTotal = 0
	for k, node := range c.nodes {
		if c.weights[k] > 0 && m.Family() == margin.Averaged {
			// It is held, so its density is a constant; and it may end on a value.
			logU[node] = numeric.LogOf(max(u[k], endOfMargin), max(rest[k], endOfMargin))
		} else if logU[node] = numeric.LogOf(u[k], rest[k]); c.weights[k] > 0 {
			c.logDensityTotal += c.weights[k] * m.LogDensity(c.amounts[k])
		}
	}
}

func (b *boxes) at(g generator.Generator) float64 {
	total := b.logLik.At(g)
	for j := range b.columns {
		total += b.columns[j].logDensityTotal
	}
	return total
}

// A jointLikelihood sums over the rows the log-probability of what was observed of each,
// with densities for exact amounts, less that of the row's being recorded at all. It
// belongs to one goroutine.
type jointLikelihood struct{ observed, recordable *boxes }

func newJointLikelihood(data []margin.Sample, margins []*margin.Margin, r copula.Rotation, workers int) (l jointLikelihood, err error) {
	readings, err := readingsOf(data)
	if err != nil {
		return l, err
	}
	if l.observed, err = newBoxes(readings, margins, r, workers, observed); err != nil {
		return l, err
	}
	if l.recordable, err = newBoxes(readings, margins, r, workers, recordable); err != nil {
		return l, err
	}
	for j, m := range margins {
		l.setMargin(j, m)
	}
	return l, nil
}

func (l jointLikelihood) setMargin(j int, m *margin.Margin) {
	l.observed.setMargin(j, m)
	l.recordable.setMargin(j, m)
}

// negativeAt returns −ℓ for a member of the family, or +Inf if it has none.
func (l jointLikelihood) negativeAt(base generator.Family, params []float64) float64 {
	g, err := base.New(params, len(l.observed.columns))
	if err != nil || len(generator.Atoms(g)) > 0 {
		return math.Inf(1)
	}
	if value := l.recordable.at(g) - l.observed.at(g); numeric.Finite(value) {
		return value
	}
	return math.Inf(1)
}
