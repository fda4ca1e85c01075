package sobol

import "math/bits"

// A polynomial over the field of two elements has its coefficient of x^k in bit k.

// nextPrimitive returns the least primitive polynomial above an odd p.
func nextPrimitive(p uint64) uint64 {
	for p += 2; !isPrimitive(p); {
		p += 2
	}
	return p
}

// isPrimitive reports whether x has the order 2^degree − 1 modulo p.
func isPrimitive(p uint64) bool {
	order := uint64(1)<<(bits.Len64(p)-1) - 1
	if powerOfX(order, p) != 1 {
		return false
	}
	for factor := uint64(3); factor*factor <= order; factor += 2 {
		if order%factor == 0 && (powerOfX(factor, p) == 1 || powerOfX(order/factor, p) == 1) {
			return false
		}
	}
	return true
}

func powerOfX(exponent, p uint64) uint64 {
	power := uint64(1)
	for k := bits.Len64(exponent) - 1; k >= 0; k-- {
		power = product(power, power<<(exponent>>k&1), p)
	}
	return power
}

// product returns a·b modulo p, for a of lower degree than p.
func product(a, b, p uint64) (sum uint64) {
	top := bits.Len64(p) - 1
	for ; b != 0; b >>= 1 {
		sum ^= a * (b & 1)
		a <<= 1
		a ^= p * (a >> top)
	}
	return sum
}
