// Package digits writes a figure with only the digits that its error leaves meaningful.
package digits

import (
	"math"
	"strconv"
	"strings"
)

const (
	// An exact figure is shown with most significant digits, and a very uncertain one with least.
	least, most = 2, 7
	// Outside these sizes a figure takes an exponent.
	smallest, largest = 1e-5, 1e18
)

// Format rounds value at the second significant digit of its error, which may be 0, and
// groups its thousands: 1234567 ± 23000 is 1,235,000. An infinite value is "infinite".
func Format(value, err float64) string {
	switch {
	case math.IsInf(value, 0):
		return "infinite"
	case value == 0:
		return "0"
	}
	exponent := math.Floor(math.Log10(math.Abs(value)))
	count := most
	if wanted := exponent - math.Floor(math.Log10(math.Abs(err))) + 2; wanted < most { // not if the error is NaN
		count = int(max(wanted, least))
	}
	if size := math.Abs(round(value, count)); size < smallest || size >= largest {
		return strconv.FormatFloat(value, 'e', count-1, 64)
	}
	return Group(Plain(value, count))
}

// Plain writes a finite value other than 0 with count significant digits, and no exponent.
func Plain(value float64, count int) string {
	value = round(value, count)
	return strconv.FormatFloat(value, 'f', max(count-1-int(math.Floor(math.Log10(math.Abs(value)))), 0), 64)
}

func round(value float64, count int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'e', count-1, 64), 64) // it was just written
	return rounded
}

// Exact writes an amount that a user gave, such as a limit, with all its digits.
func Exact(value float64) string {
	if math.IsInf(value, 0) {
		return "unlimited"
	}
	return Group(strconv.FormatFloat(value, 'f', -1, 64))
}

// Percent writes a share such as 0.995 as 99.5%.
func Percent(share float64) string {
	const exactDigits = 12 // those that multiplying by 100 leaves alone
	return strconv.FormatFloat(100*share, 'g', exactDigits, 64) + "%"
}

// Group separates the thousands of a number that has no exponent.
func Group(number string) string {
	first, point := len(number)-len(strings.TrimPrefix(number, "-")), strings.IndexByte(number+".", '.')
	for at := point - 3; at > first; at -= 3 {
		number = number[:at] + "," + number[at:]
	}
	return number
}

// Between writes a range whose ends have the given error, as "1,200 to 3,400". The upper end of a
// wide range is known less well, and is rounded by the width.
func Between(lower, upper, err float64) string {
	if math.IsInf(lower, 1) {
		return "infinite"
	}
	if math.IsInf(upper, 1) {
		return Format(lower, err) + " to infinity"
	}
	return Format(lower, err) + " to " + Format(upper, max(err, (upper-lower)/4))
}

// Uncertainty returns the error to format a figure by. The digit that its numerical error
// reaches is the last one shown. If it was estimated from data, the distance to the nearer end
// of its interval counts too. Where it has none, the ends are NaN, and it keeps three digits,
// which few samples of claims can better.
func Uncertainty(value, numerical, lower, upper float64, estimated bool) float64 {
	switch {
	case !estimated:
		return 10 * numerical
	case math.IsNaN(lower):
		return max(10*numerical, math.Abs(value)/10)
	}
	return max(10*numerical, min(value-lower, upper-value))
}
