//go:build !purego

package dominance

import "golang.org/x/sys/cpu"

// The assembly is written by internal/asmgen; `go generate ./internal/vmath` runs it.

//go:noescape
func intersectAVX2(out, subsets []bitBlock, picks *tilePicks)

//go:noescape
func intersectAVX512(out, subsets []bitBlock, picks *tilePicks)

// intersect is intersectGo, on the widest registers there are.
func intersect(out, subsets []bitBlock, picks *tilePicks) {
	switch {
	case cpu.X86.HasAVX512F:
		intersectAVX512(out, subsets, picks)
	case cpu.X86.HasAVX2:
		intersectAVX2(out, subsets, picks)
	default:
		intersectGo(out, subsets, picks)
	}
}
