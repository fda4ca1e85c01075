package random

// Normals fills dst with standard normal variates.
func (s *Stream) Normals(dst []float64) {
	for i := range dst {
		dst[i] = s.rand.NormFloat64()
	}
}
