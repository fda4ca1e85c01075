//go:build !amd64 || purego

package dominance

func intersect(out, subsets []bitBlock, picks *tilePicks) { intersectGo(out, subsets, picks) }
