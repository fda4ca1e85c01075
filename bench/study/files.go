package main

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/datafile"
)

// A file is a table as a user keeps it. A row has d values, and then perhaps a
// flag for each, under a name that says nothing.
type file struct {
	rows       [][]float64
	d          int
	undeclared bool // the flags are not declared
	rng        *rand.Rand
}

// newFile starts from standard normal margins.
func newFile(uniforms *mat.Dense, seed uint64) *file {
	n, d := uniforms.Dims()
	f := &file{d: d, rng: rand.New(rand.NewPCG(seed, 2))}
	for i := range n {
		f.rows = append(f.rows, uniforms.RawRowView(i))
	}
	each(distuv.UnitNormal.Quantile)(f)
	return f
}

func (f *file) csv() (text []byte) {
	for j := range f.rows[0] {
		text = fmt.Appendf(text, "x%d,", j+1)
	}
	for _, row := range f.rows {
		text[len(text)-1] = '\n'
		for _, v := range row {
			text = append(strconv.AppendFloat(text, v, 'f', -1, 64), ',')
		}
	}
	return text[:len(text)-1]
}

func (f *file) options() datafile.Options {
	opts := datafile.Options{Censored: map[string]string{}, Decimal: "point", Missing: "keep"}
	for j := f.d; j < len(f.rows[0]) && !f.undeclared; j++ {
		opts.Censored[fmt.Sprint("x", j-f.d+1)] = fmt.Sprint("x", j+1)
	}
	return opts
}

// A recording is a way to keep data.
type recording struct {
	name  string
	steps []func(*file)
}

func keep(name string, steps ...func(*file)) recording { return recording{name, steps} }

var cleanRecordings = []recording{
	keep("continuous"),
	keep("whole amounts", amounts),
	keep("60% zeros", zeros(0.6)),
	keep("5 levels", levels(5)),
	keep("40 levels", levels(40)),
	keep("round amounts", amounts, roundRows(1)),
	keep("round amounts in 30% of rows", amounts, roundRows(0.3)),
	keep("whole gains and losses", each(func(z float64) float64 { return math.Round(50 * z) })),
	keep("a limit, not declared", amounts, each(func(x float64) float64 { return min(x, 10_000) })),
	keep("censored at policy limits", amounts, policyLimits),
	keep("censored at random", censorAt(0.5, false)),
	keep("one end of observation", censorAt(0, true)),
	keep("the same, 90% censored", censorAt(-1.8, true)),
	keep("the same, in whole years", censorAt(0, true), each(func(z float64) float64 { return math.Round(70 + 8*z) })),
	keep("10% of cells empty", func(f *file) { replace(0.1, math.NaN(), f.d)(f) }),
	keep("sorted by a column", sorted(math.MaxInt, first)),
	keep("sorted downwards, with zeros", zeros(0.3), sorted(math.MaxInt, func(row []float64) float64 { return -row[1] })),
	keep("sorted, 5 levels", levels(5), sorted(math.MaxInt, first)),
	keep("sorted in groups of 5", sorted(5, first)),
	keep("sorted in groups of 25", amounts, roundRows(1), sorted(25, first)),
	keep("sorted by an unused total", amounts, sorted(math.MaxInt, floats.Sum)),
}

var faults = []struct {
	recording
	guard guard
}{
	{keep("reversed, one end of observation", censorAt(0, true), reverse), reversedFlag},
	{keep("reversed, policy limits", amounts, policyLimits, reverse), reversedFlag},
	{keep("reversed, censored at random", censorAt(0.5, false), reverse), reversedFlag},
	{keep("flags of policy limits, not declared", amounts, policyLimits, func(f *file) { f.undeclared = true }), flagColumn},
	{keep("5% of a column is −99", amounts, replace(0.05, -99, 1)), sentinel},
	{keep("5% is 9999, within the range", amounts, replace(0.05, 9999, 1)), sentinel},
	{keep("20% of rows are copies", amounts, copies(0.2)), duplicates},
	{keep("the same, with 30% zeros", zeros(0.3), copies(0.2)), duplicates},
	{keep("random walks", autoregress(1)), serial},
	{keep("AR(1) at 0.5", autoregress(0.5)), serial},
}

func each(record func(float64) float64) func(*file) {
	return func(f *file) {
		for _, row := range f.rows {
			for j, v := range row[:f.d] {
				row[j] = record(v)
			}
		}
	}
}

// amounts are whole and lognormal, with a median of 3,000.
var amounts = each(func(z float64) float64 { return math.Ceil(3000 * math.Exp(1.5*z)) })

func zeros(share float64) func(*file) {
	cut := distuv.UnitNormal.Quantile(share)
	return each(func(z float64) float64 { return max(z-cut, 0) })
}

func levels(count float64) func(*file) {
	return each(func(z float64) float64 { return math.Floor(count * distuv.UnitNormal.CDF(z)) })
}

// roundRows leaves one significant digit in a share of the rows.
func roundRows(share float64) func(*file) {
	return func(f *file) {
		for _, row := range f.rows {
			if f.rng.Float64() < share {
				for j, v := range row {
					unit := math.Pow10(int(math.Log10(v)))
					row[j] = unit * math.Round(v/unit)
				}
			}
		}
	}
}

func (f *file) censor(shared bool, draw func() float64) {
	for i, row := range f.rows {
		limit, flags := draw(), make([]float64, f.d)
		for j, v := range row {
			if !shared {
				limit = draw()
			}
			row[j], flags[j] = min(v, limit), indicator(v > limit)
		}
		f.rows[i] = slices.Concat(row, flags)
	}
}

func censorAt(mean float64, shared bool) func(*file) {
	return func(f *file) { f.censor(shared, func() float64 { return mean + f.rng.NormFloat64() }) }
}

func policyLimits(f *file) {
	limits := []float64{5000, 10_000, 25_000}
	f.censor(false, func() float64 { return limits[f.rng.IntN(len(limits))] })
}

func reverse(f *file) {
	for _, row := range f.rows {
		for j := f.d; j < len(row); j++ {
			row[j] = 1 - row[j]
		}
	}
}

func first(row []float64) float64 { return row[0] }

func sorted(groupSize int, key func(row []float64) float64) func(*file) {
	return func(f *file) {
		for group := range slices.Chunk(f.rows, min(groupSize, len(f.rows))) {
			slices.SortStableFunc(group, func(a, b []float64) int { return cmp.Compare(key(a), key(b)) })
		}
	}
}

// replace puts the code in a share of the cells of the first few columns.
func replace(share, code float64, columns int) func(*file) {
	return func(f *file) {
		for _, row := range f.rows {
			for j := range columns {
				if f.rng.Float64() < share {
					row[j] = code
				}
			}
		}
	}
}

func copies(share float64) func(*file) {
	return func(f *file) {
		originals := int((1 - share) * float64(len(f.rows)))
		for i := originals; i < len(f.rows); i++ {
			f.rows[i] = f.rows[f.rng.IntN(originals)]
		}
	}
}

func autoregress(weight float64) func(*file) {
	return func(f *file) {
		for i := 1; i < len(f.rows); i++ {
			floats.AddScaled(f.rows[i], weight, f.rows[i-1])
		}
	}
}
