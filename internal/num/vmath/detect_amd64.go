//go:build !purego

package vmath

import "golang.org/x/sys/cpu"

var active = detect()

func detect() implementation {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return pureGo
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL:
		return avx512
	default:
		return avx2
	}
}
