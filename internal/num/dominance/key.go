package dominance

import (
	"math"
	"math/bits"
)

// sortKey maps floats to integers in the same order, and both zeros to 0.
func sortKey(x float64) int64 {
	raw := int64(math.Float64bits(x))
	sign := raw >> 63
	return (raw&math.MaxInt64 ^ sign) - sign
}

func fillKeys(keys []int64, x []float64) {
	keys = keys[:len(x)]
	for i := startKeys(keys, x); i < len(x); i++ {
		keys[i] = sortKey(x[i])
	}
}

// keyRange is the extent of a set of keys.
type keyRange struct {
	low, high int64
	// gap is one less than the smallest non-zero magnitude. Data of both signs leaves nearly all
	// of its key range unused, on the tiny exponents around zero.
	gap uint64
}

func emptyKeyRange() keyRange {
	return keyRange{low: math.MaxInt64, high: math.MinInt64, gap: math.MaxInt64}
}

func (r keyRange) including(key int64) keyRange {
	sign := key >> 63
	return keyRange{min(r.low, key), max(r.high, key), min(r.gap, uint64((key^sign)-sign-1))}
}

// keyScale maps the keys of a range to short codes, never reversing their order.
type keyScale struct {
	origin, gap int64
	shift       uint
}

// scale spreads the range over codes of the given width.
func (r keyRange) scale(width int) keyScale {
	gap := int64(r.gap)
	origin := closeGap(r.low, gap)
	span := uint64(closeGap(r.high, gap) - origin)
	return keyScale{origin, gap, uint(max(bits.Len64(span)-width, 0))}
}

func (s keyScale) code(key int64) uint64 {
	return uint64(closeGap(key, s.gap)-s.origin) >> (s.shift & 63)
}

// closeGap moves key towards zero by gap, stopping there.
func closeGap(key, gap int64) int64 {
	return key - max(min(key, gap), -gap)
}
