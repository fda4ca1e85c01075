package guess

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/fitcop/fitcop/internal/base/message"
)

const (
	longestCode = 12 // nines; no field of a legacy system is wider
	// A code within the range of the data must be a heap: this many rows, this share
	// of the column, and more than all other values within heapWidth together.
	fewestInHeap = 5
	leastHeap    = 0.002
	heapWidth    = 9
	// Shorter codes than these are common amounts, so they need more evidence.
	leastHeapCode, leastLoneCode = 999, 9999
	shortNegativeCode            = 9 // −1 and −9 may be the end of a scale
)

// codesByExponent lists the sizes of the usual codes, 99, 999.9 and their like,
// by their binary exponent, so that testing a value costs a look-up.
var codesByExponent = sync.OnceValue(func() *[1 << 11][]float64 {
	var codes [1 << 11][]float64
	add := func(code float64) { codes[exponent(code)] = append(codes[exponent(code)], code) }
	add(1)
	for length := 1; length <= longestCode; length++ {
		for _, decimals := range []string{"", ".9", ".99"} {
			code, _ := strconv.ParseFloat(strings.Repeat("9", length)+decimals, 64) // it is a number
			add(code)
		}
	}
	return &codes
})

func exponent(size float64) uint64 { return math.Float64bits(size) >> 52 }

// codeCounts counts the possible codes in a column, and spans its other values.
type codeCounts struct {
	values    []float64
	counts    map[float64]int
	low, high float64
}

// countCodes passes over censored values, since a limit may be 99,999.
func countCodes(values []float64, censored []bool) codeCounts {
	c, codes := codeCounts{values, map[float64]int{}, math.Inf(1), math.Inf(-1)}, codesByExponent()
	for i, v := range values {
		size := math.Abs(v)
		if slices.Contains(codes[exponent(size)], size) && (v < 0 || v >= 99) && (censored == nil || !censored[i]) {
			c.counts[v]++
			continue
		}
		if v < c.low {
			c.low = v
		}
		if v > c.high {
			c.high = v
		}
	}
	return c
}

// near counts the values within width of the code, but not the round number beside it, nor zero.
func (c codeCounts) near(code, width float64) (count int) {
	round := math.Copysign(math.Floor(math.Abs(code))+1, code)
	for _, v := range c.values {
		if math.Abs(v-code) <= width && v != code && v != round && v != 0 {
			count++
		}
	}
	return count
}

// standsOut reports whether a code is out of place among the other values.
func (c codeCounts) standsOut(code float64) bool {
	count, size, span := c.counts[code], math.Abs(code), c.high-c.low
	farOut := code < c.low-span || code > c.high+span
	switch {
	case !(span > 0):
		return false
	case code < 0 && size <= shortNegativeCode:
		const scale = 2 // −1 to 1: a scale that ends at −1 goes on about as densely
		return c.low >= 0 && c.high > shortNegativeCode && count >= fewestCapped && count > scale*c.near(code, scale) ||
			farOut && code != -1 && count > 1
	case code < 0 && c.low >= 0, farOut && (count > 1 || code <= -99 || size >= leastLoneCode):
		return true
	}
	return (size >= leastHeapCode || code <= -99) && count >= fewestInHeap &&
		float64(count) >= leastHeap*float64(len(c.values)) && count > c.near(code, heapWidth)
}

// missingCodes warns of numbers that seem to stand for a missing value, once for each.
func (t Sample) missingCodes() (warnings []message.Message) {
	places := map[float64][]string{}
	for j, values := range t.Columns {
		codes := countCodes(values, t.Flags[j].Censored)
		for code, count := range codes.counts {
			if codes.standsOut(code) {
				places[code] = append(places[code], fmt.Sprintf("%s of %s", message.Plural(count, "row"), t.Names[j]))
			}
		}
	}
	for _, code := range slices.Sorted(maps.Keys(places)) {
		text := strconv.FormatFloat(code, 'f', -1, 64)
		warnings = append(warnings, message.New("%s (in %s) looks like a code for a missing value, but was read as a number: if it is a code, use %v",
			text, message.Listed(places[code]), message.NA.Is(text)))
	}
	return warnings
}
