package dominance

// zeroed is scratch.Resize with the contents cleared.
func zeroed[T int32 | uint64 | node | indexWord](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	clear(s[:n])
	return s[:n]
}

// atLeast extends the per-worker scratch to n entries and keeps what the others hold.
func atLeast[T planeWorker | spaceWorker | bitsetWorker | gridWorker](s []T, n int) []T {
	if len(s) < n {
		return append(s, make([]T, n-len(s))...)
	}
	return s
}

// share returns where the given one of parts equal shares of n items starts.
func share(n, part, parts int) int {
	return int(int64(n) * int64(part) / int64(parts))
}

// countsToStarts replaces each count by the sum of those before it.
func countsToStarts(counts []int32) {
	var start int32
	for i, count := range counts {
		counts[i] = start
		start += count
	}
}
