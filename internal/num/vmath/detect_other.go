//go:build !amd64 || purego

package vmath

var active = pureGo
