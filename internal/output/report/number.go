package report

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"

	"github.com/fitcop/fitcop/internal/base/digits"
	"github.com/fitcop/fitcop/internal/base/lists"
)

// A Number is a float whose infinities are the JSON strings "Inf" and "-Inf".
// NaN stands for what does not exist, and is null.
type Number float64

var absent = Number(math.NaN())

func (n Number) exists() bool { return !math.IsNaN(float64(n)) }

// MarshalJSON writes the shortest digits that read back exactly.
func (n Number) MarshalJSON() ([]byte, error) {
	switch {
	case !n.exists():
		return []byte("null"), nil
	case math.IsInf(float64(n), 0):
		return strconv.AppendQuote(nil, n.exact()), nil
	}
	return json.Marshal(float64(n))
}

// UnmarshalJSON undoes MarshalJSON.
func (n *Number) UnmarshalJSON(text []byte) error {
	switch string(text) {
	case "null":
		*n = absent
	case `"Inf"`:
		*n = Number(math.Inf(1))
	case `"-Inf"`:
		*n = Number(math.Inf(-1))
	default:
		return json.Unmarshal(text, (*float64)(n))
	}
	return nil
}

// exact returns all the digits, or nothing if n does not exist.
func (n Number) exact() string {
	if !n.exists() {
		return ""
	}
	return string(n.append(nil))
}

// append appends the shortest digits that read back exactly.
func (n Number) append(text []byte) []byte {
	switch size := math.Abs(float64(n)); {
	case math.IsInf(float64(n), 1):
		return append(text, "Inf"...)
	case size >= 1e-5 && size < 1e21:
		return strconv.AppendFloat(text, float64(n), 'f', -1, 64)
	}
	return strconv.AppendFloat(text, float64(n), 'g', -1, 64)
}

// format is strconv's, with a dash for what does not exist.
func (n Number) format(verb byte, precision int) string {
	switch {
	case !n.exists():
		return "-"
	case math.IsInf(float64(n), 1):
		return "Inf"
	}
	text := strconv.FormatFloat(float64(n), verb, precision, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-") // what rounds to zero has no sign
	}
	return text
}

// Between these sizes a number is easier to read without an exponent. Commas extend
// the range for an amount.
const smallestPlain, largestPlain, largestAmount = 1e-4, 1e7, 1e15

// significant rounds to so many digits, and uses an exponent only far from 1.
func (n Number) significant(count int) string {
	if size := math.Abs(float64(n)); size >= smallestPlain && size < largestPlain {
		return digits.Plain(float64(n), count)
	}
	return n.format('g', count)
}

// amount is significant with commas between the thousands.
func (n Number) amount() string {
	if size := math.Abs(float64(n)); size >= smallestPlain && size < largestAmount {
		return digits.Group(digits.Plain(float64(n), shownDigits))
	}
	return n.format('g', shownDigits)
}

// Numbers converts floats; the result is never nil.
func Numbers(values []float64) []Number {
	numbers := make([]Number, len(values))
	for i, v := range values {
		numbers[i] = Number(v)
	}
	return numbers
}

func exactCells(values []float64) []string { return lists.Map(Numbers(values), Number.exact) }
