package frequency

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/fitcop/fitcop/internal/base/lists"
)

// What is too slight for a warning, however many claims prove it.
const (
	slightShare  = 0.05 // of the claims, below a year's smallest
	slightGrowth = 0.01 // a year, in amounts
)

// fewestAmounts lets the logarithms of any loss law pass for normal in a t test.
const fewestAmounts = 20

// yearlyAmounts has each year's positive amounts, ascending.
type yearlyAmounts [][]float64

func (h *History) byYear(amounts []float64) yearlyAmounts {
	years := make(yearlyAmounts, len(h.Years))
	for i, amount := range h.indexed(amounts) {
		if amount > 0 && !math.IsInf(amount, 1) {
			years[h.YearOf[i]] = append(years[h.YearOf[i]], amount)
		}
	}
	for _, year := range years {
		slices.Sort(year)
	}
	return years
}

// from returns the amounts that reach a threshold.
func (a yearlyAmounts) from(threshold float64) yearlyAmounts {
	return lists.Map(a, func(year []float64) []float64 {
		below, _ := slices.BinarySearch(year, threshold)
		return year[below:]
	})
}

func (a yearlyAmounts) counts() []int {
	return lists.Map(a, func(year []float64) int { return len(year) })
}

// movingThreshold returns the years with the highest and the lowest smallest claim, if the first
// lacks small claims beyond chance. A share s of all claims lies below its smallest, and if the years
// were alike, its n claims would avoid those with a chance under (1 − s)ⁿ. Any year might have.
func (a yearlyAmounts) movingThreshold() (high, low int, moves bool) {
	all := slices.Concat(a...)
	slices.Sort(all)
	for y, year := range a {
		if len(year) == 0 {
			continue
		}
		below, _ := slices.BinarySearch(all, year[0])
		share := float64(below) / float64(len(all))
		if below == 0 {
			low = y
		}
		if share > slightShare && float64(len(a))*math.Pow(1-share, float64(len(year))) < veryRare && (!moves || year[0] > a[high][0]) {
			high, moves = y, true
		}
	}
	return high, low, moves
}

// trend regresses the logarithms of the amounts on their years, in which seasons play no part.
// It is nil if they are too few or all alike.
func (a yearlyAmounts) trend() *Test {
	var years, logs []float64
	for y, year := range a {
		for _, amount := range year {
			years, logs = append(years, float64(y)), append(logs, math.Log(amount))
		}
	}
	if len(logs) < fewestAmounts || years[0] == years[len(years)-1] || slices.Min(logs) == slices.Max(logs) {
		return nil
	}
	_, slope := stat.LinearRegression(years, logs, nil, false)
	r, freedom := stat.Correlation(years, logs, nil), float64(len(logs)-2)
	return &Test{math.Expm1(slope), twoSided(r*math.Sqrt(freedom/max(1-r*r, 0)), freedom)}
}
