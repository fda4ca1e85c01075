// Package vmath applies elementary functions to slices. In every function dst
// is at least as long as the inputs, and may be one of them.
//
// An element's result depends on neither its position nor the slice's length.
// AVX2 and AVX-512 give the same bits. The pure-Go twins, which serve other
// processors and -tags purego, can differ from them in the last digits of
// exponentials and logarithms, and in nothing else.
package vmath

//go:generate go run -C ../asmgen . -dir ../vmath

// An implementation is a family of kernels. A processor that runs one runs
// all those before it.
type implementation int

const (
	pureGo implementation = iota
	avx2
	avx512
)

// chunk bounds the elements of one call to assembly, which cannot be
// preempted. It is a multiple of every kernel's step.
const chunk = 1 << 14

// first returns s[:n], and panics if s is shorter, whatever its capacity.
// Assembly checks no bounds.
func first(s []float64, n int) []float64 { return s[:len(s):len(s)][:n] }
