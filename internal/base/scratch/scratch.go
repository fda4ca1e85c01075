// Package scratch lends temporary slices, so that hot loops allocate nothing.
package scratch

import "sync"

// Block is the number of rows to work on at a time: few enough that the
// temporaries of one step stay in the first-level cache.
const Block = 512

// An Arena hands out slices that stay valid until Release.
type Arena struct {
	floats     []float64
	rows       [][]float64
	usedFloats int
	usedRows   int
}

var pool = sync.Pool{New: func() any { return new(Arena) }}

// Get returns an empty Arena.
func Get() *Arena { return pool.Get().(*Arena) }

// Release gives the Arena and all its slices back.
func (a *Arena) Release() {
	a.usedFloats, a.usedRows = 0, 0
	pool.Put(a)
}

// Floats returns n floats with arbitrary contents.
func (a *Arena) Floats(n int) []float64 { return carve(&a.floats, &a.usedFloats, n) }

// Rows returns count slices of n floats each, with arbitrary contents.
func (a *Arena) Rows(count, n int) [][]float64 {
	rows := carve(&a.rows, &a.usedRows, count)
	for i := range rows {
		rows[i] = a.Floats(n)
	}
	return rows
}

// Window returns the elements lo to hi of each of rows, without copying them.
func (a *Arena) Window(rows [][]float64, lo, hi int) [][]float64 {
	window := carve(&a.rows, &a.usedRows, len(rows))
	for i, row := range rows {
		window[i] = row[lo:hi]
	}
	return window
}

// Wrap returns row as a list of one row.
func (a *Arena) Wrap(row []float64) [][]float64 {
	rows := carve(&a.rows, &a.usedRows, 1)
	rows[0] = row
	return rows
}

func carve[T any](store *[]T, used *int, n int) []T {
	end := *used + n
	if end > len(*store) {
		*store = make([]T, 2*end)
	}
	part := (*store)[*used:end:end]
	*used = end
	return part
}

// Resize returns s with length n and arbitrary contents, reusing its storage
// if it can.
func Resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}

// Grid allocates count slices of n zero values.
func Grid[T any](count, n int) [][]T {
	rows, store := make([][]T, count), make([]T, count*n)
	for i := range rows {
		rows[i] = store[i*n : (i+1)*n : (i+1)*n]
	}
	return rows
}
