package series

import "math"

// Exp returns e^s.
func (s Series) Exp() Series {
	// b = e^s solves b' = s'·b.
	b := Series{math.Exp(s.value), make([]float64, len(s.rest))}
	for i := range b.rest {
		sum := float64(i+1) * s.rest[i] * b.value
		for j, c := range s.rest[:i] {
			sum += float64(j+1) * c * b.rest[i-j-1]
		}
		b.rest[i] = sum / float64(i+1)
	}
	return b
}

// Expm1 returns e^s − 1, keeping its digits where s is near 0.
func (s Series) Expm1() Series { return Series{math.Expm1(s.value), s.Exp().rest} }

// Log returns log s, for a positive value.
func (s Series) Log() Series { return Series{math.Log(s.value), s.logRest()} }

// Log1p returns log(1 + s), for a value above −1, keeping its digits where s
// is near 0.
func (s Series) Log1p() Series { return Series{math.Log1p(s.value), s.AddConst(1).logRest()} }

// logRest solves s·b' = s'.
func (s Series) logRest() []float64 {
	b := make([]float64, len(s.rest))
	for i := range b {
		sum := 0.0
		for j, c := range b[:i] {
			sum += float64(j+1) * c * s.rest[i-j-1]
		}
		b[i] = (s.rest[i] - sum/float64(i+1)) / s.value
	}
	return b
}

// Sqrt returns √s, for a positive value.
func (s Series) Sqrt() Series { return s.Pow(0.5) }

// Pow returns s^p, for a positive value; for a negative one too if p is whole,
// and for 0 if p is whole and not negative.
func (s Series) Pow(p float64) Series {
	if s.value == 0 && p >= 0 && p == math.Trunc(p) {
		// Powers past the order all truncate to 0.
		power := Const(1).padded(1, len(s.rest))
		for range int(min(p, float64(len(s.rest)+1))) {
			power = power.Mul(s)
		}
		return power
	}
	// b = s^p solves s·b' = p·s'·b.
	b := Series{math.Pow(s.value, p), make([]float64, len(s.rest))}
	for i := range b.rest {
		sum := 0.0
		for j, c := range s.rest[:i+1] {
			if c != 0 {
				// Dividing first keeps the product of two tiny numbers in range.
				sum += (p*float64(j+1) - float64(i-j)) * (c / s.value) * b.Coefficient(i-j)
			}
		}
		b.rest[i] = sum / float64(i+1)
	}
	return b
}
