package search

import "slices"

// Within returns the part of the space whose coordinates are at most limit in size. It
// leaves out the plateaus towards open and infinite ends, where a descent sees no slope.
func (s *Space) Within(limit float64) *Space {
	part := &Space{axes: s.axes, lo: slices.Clone(s.lo), hi: slices.Clone(s.hi)}
	for i := range part.lo {
		part.lo[i], part.hi[i] = min(max(s.lo[i], -limit), s.hi[i]), max(min(s.hi[i], limit), s.lo[i])
	}
	return part
}

// Clamp returns the point of the space that is nearest to t.
func (s *Space) Clamp(t []float64) []float64 {
	nearest := make([]float64, len(t))
	for i := range t {
		nearest[i] = min(max(t[i], s.lo[i]), s.hi[i])
	}
	return nearest
}
