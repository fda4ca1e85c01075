package random

// The purposes of quasi-random points. They stand apart from the run of the others, so
// that either list can grow without changing a result.
const (
	Directions Purpose = 1<<16 + iota
	Scrambling
	PlainDraws
)
