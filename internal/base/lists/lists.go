// Package lists makes the slices that package slices does not.
package lists

// Map returns f of each element, or nil if there are none.
func Map[From, To any](elements []From, f func(From) To) []To {
	if len(elements) == 0 {
		return nil
	}
	mapped := make([]To, len(elements))
	for i, element := range elements {
		mapped[i] = f(element)
	}
	return mapped
}

// Count returns how many elements pass the test.
func Count[T any](elements []T, test func(T) bool) (count int) {
	for _, element := range elements {
		if test(element) {
			count++
		}
	}
	return count
}

// Indices returns 0, 1, …, n − 1.
func Indices[T int | int32 | float64](n int) []T {
	indices := make([]T, n)
	for i := range indices {
		indices[i] = T(i)
	}
	return indices
}

// Pairs returns the indices a < b below n, in the order of a matrix's upper triangle by rows.
func Pairs(n int) (pairs [][2]int) {
	for a := range n {
		for b := a + 1; b < n; b++ {
			pairs = append(pairs, [2]int{a, b})
		}
	}
	return pairs
}

// Filter returns the elements that pass the test, or nil if there are none.
func Filter[T any](elements []T, test func(T) bool) (passed []T) {
	for _, element := range elements {
		if test(element) {
			passed = append(passed, element)
		}
	}
	return passed
}

// Sum adds f of the elements, in their order.
func Sum[T any, Number int | float64](elements []T, f func(T) Number) (sum Number) {
	for _, element := range elements {
		sum += f(element)
	}
	return sum
}
