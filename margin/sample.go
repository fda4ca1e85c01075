package margin

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/num/dominance"
)

// A Sample is one column of amounts, and how they were observed.
type Sample struct {
	// Name, if not empty, begins the errors about the sample.
	Name string
	// Values are the amounts. NaN is a missing value, and is passed over.
	Values []float64
	// Censored is nil, or says for each row that the true value exceeds this one.
	Censored []bool
	// Entry is nil, or gives for each row a point that its value had to reach to be
	// recorded: a deductible, an age at entry. NaN and −Inf mean that there was none.
	Entry []float64
}

// maxAmount bounds the size of a value, so that squares do not overflow.
const maxAmount = 1e150

func (s Sample) named(err error) error {
	if err == nil || s.Name == "" {
		return err
	}
	return fmt.Errorf("%s: %w", s.Name, err)
}

// A row is a value that is not missing. Its entry is −Inf if it has none.
type row struct {
	value, entry float64
	censored     bool
	index        int // in the Sample
}

func (r row) isZero() bool { return r.value == 0 && !r.censored }

// data is a checked copy of a sample.
type data struct {
	rows   []row
	length int     // of the Sample
	signed bool    // some value is negative
	origin float64 // what was taken off the values, if they are excesses
	// recording is nil if every value is exact. Otherwise written has the rows before they were read by it.
	recording *recording
	written   *data
}

func (d *data) count(is func(row) bool) (count float64) {
	for _, r := range d.rows {
		if is(r) {
			count++
		}
	}
	return count
}

// byValue returns the data in ascending order, which spares every tally of it its sorting.
func (d *data) byValue() *data {
	values, order := make([]float64, len(d.rows)), make([]int32, len(d.rows))
	for i, r := range d.rows {
		values[i] = r.value
	}
	new(dominance.Sorter).Order(order, values)
	part := *d
	part.rows = make([]row, len(order))
	for k, i := range order {
		part.rows[k] = d.rows[i]
	}
	return &part
}

// filtered returns the data with the rows that change keeps.
func (d *data) filtered(change func(row) (row, bool)) *data {
	part := *d
	part.rows = make([]row, 0, len(d.rows))
	for _, r := range d.rows {
		if r, keep := change(r); keep {
			part.rows = append(part.rows, r)
		}
	}
	return &part
}

// excesses returns the amounts by which values pass a threshold.
func (d *data) excesses(threshold float64) *data {
	part := d.filtered(func(r row) (row, bool) {
		r.value, r.entry = r.value-threshold, r.entry-threshold
		if r.entry <= 0 {
			r.entry = math.Inf(-1)
		}
		return r, r.value > 0
	})
	part.signed, part.origin = false, threshold
	return part
}

func (s Sample) prepare() (*data, error) {
	n := len(s.Values)
	if s.Censored != nil && len(s.Censored) != n {
		return nil, fmt.Errorf("there are %d values but %d censoring flags", n, len(s.Censored))
	}
	if s.Entry != nil && len(s.Entry) != n {
		return nil, fmt.Errorf("there are %d values but %d entry points", n, len(s.Entry))
	}
	d := &data{rows: make([]row, 0, n), length: n}
	for i, v := range s.Values {
		if math.IsNaN(v) {
			continue
		}
		r := row{value: v, entry: math.Inf(-1), censored: s.Censored != nil && s.Censored[i], index: i}
		if s.Entry != nil && !math.IsNaN(s.Entry[i]) {
			r.entry = s.Entry[i]
		}
		switch {
		case math.Abs(v) > maxAmount:
			return nil, fmt.Errorf("row %d has the value %g; its size must be at most %g", i+1, v, maxAmount)
		case v < r.entry:
			return nil, fmt.Errorf("row %d has the value %g, below its entry point %g", i+1, v, r.entry)
		}
		d.rows, d.signed = append(d.rows, r), d.signed || v < 0
	}
	switch {
	case len(d.rows) == 0:
		return nil, errors.New("there are no values")
	case !slices.ContainsFunc(d.rows, func(r row) bool { return !r.censored }):
		return nil, errors.New("every value is censored")
	}
	return d, nil
}

// sorted returns the data with its rows in an order that does not depend on the sample's.
func (d *data) sorted() *data {
	part := *d
	part.rows = slices.Clone(d.rows)
	slices.SortFunc(part.rows, func(a, b row) int {
		switch {
		case a.value != b.value:
			return cmp.Compare(a.value, b.value)
		case a.censored == b.censored:
			return cmp.Compare(a.entry, b.entry)
		case b.censored:
			return -1
		}
		return 1
	})
	return &part
}

// A tally holds distinct values in ascending order, and how often each occurs. Sums
// over a tally do not depend on the order of the rows.
type tally struct{ x, count []float64 }

// newTally sorts its argument.
func newTally(values []float64) tally {
	slices.Sort(values)
	t := tally{values[:0], make([]float64, 0, len(values))}
	for _, v := range values {
		if last := len(t.x) - 1; last >= 0 && t.x[last] == v {
			t.count[last]++
		} else {
			t.x, t.count = append(t.x, v), append(t.count, 1)
		}
	}
	return t
}

// cell returns the interval that is nearer to value i than to any other. At the ends it
// is symmetric. There must be two values.
func (t tally) cell(i int) (lo, hi float64) {
	below, above := max(i, 1), min(i+1, len(t.x)-1)
	return t.x[i] - (t.x[below]-t.x[below-1])/2, t.x[i] + (t.x[above]-t.x[above-1])/2
}

func (t tally) total() float64 {
	sum := 0.0
	for _, c := range t.count {
		sum += c
	}
	return sum
}

// tallies returns the uncensored values, the censored ones and the finite entry
// points.
func (d *data) tallies() (events, censored, entries tally) {
	var e, c, t []float64
	for _, r := range d.rows {
		if r.censored {
			c = append(c, r.value)
		} else {
			e = append(e, r.value)
		}
		if !math.IsInf(r.entry, -1) {
			t = append(t, r.entry)
		}
	}
	return newTally(e), newTally(c), newTally(t)
}
