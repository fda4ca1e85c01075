package datacheck

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

const (
	// A stretch of this many rows shows an autocorrelation of leastAutocorrelation at 10 standard errors.
	stretchRows = 1 << 13
	// fewestSteps is where the normal law starts to serve for the statistic.
	fewestSteps = 20
	// Neighbours are compared with the rows at these lags: far enough for most of an
	// autocorrelation of 0.5 to have died, and too near for a trend to show.
	firstLag, lastLag = 3, 6
	// serialLevel is the chance of a false alarm, for all columns together. It is far
	// below the 2% that is aimed at, since ties make the statistic skewed.
	serialLevel = 0.002
	// Weaker autocorrelation than leastAutocorrelation changes standard errors by under 3%.
	// Rows that alternate must do so more, since sorting within pairs gives −0.17.
	leastAutocorrelation, leastAlternating = 0.15, 0.3
	// usualKurtosis is that of the normal law. Steps between independent ranks have 2.4.
	usualKurtosis = 3
	// sawtooth is the least factor by which the steps along a sorted column outnumber
	// those back, and by which those back are longer. Groups of 3 rows give 2.
	sawtooth = 1.5
)

// serialWarning says if neighbouring rows of the input depend on each other.
// Input that is sorted by a column has lost its order in time, and gets none.
func serialWarning(s *ranked.Sample) string {
	rows := middleStretch(s)
	critical := distuv.UnitNormal.Quantile(1 - serialLevel/float64(2*s.Dim()))
	levels := make([]float64, 0, len(rows))
	count, worst, strongest := 0, 0, 0.0
	for j := range s.Dim() {
		c := s.Recorded(j)
		levels = levels[:0]
		for _, i := range rows {
			if !c.Missing(i) {
				levels = append(levels, float64(c.Level(i)))
			}
		}
		up, down := countSteps(levels)
		if up.sorts(down) || down.sorts(up) {
			return ""
		}
		if up.count+down.count < fewestSteps {
			continue
		}
		// Few steps may carry the variance: those between claims among zeros, or where a
		// trend is noisy. Only they count as evidence.
		effective := min(up.count+down.count, usualKurtosis*effectiveSteps(levels))
		r, standardError := localAutocorrelation(levels), math.Sqrt((1+1.0/(lastLag-firstLag+1))/effective)
		if math.Abs(r) > critical*standardError && (r >= leastAutocorrelation || r <= -leastAlternating) {
			if count++; math.Abs(r) > strongest {
				worst, strongest = j, math.Abs(r)
			}
		}
	}
	if count == 0 {
		return ""
	}
	where := s.Name(worst)
	if count > 1 {
		where = fmt.Sprintf("%d of the %d columns, most of all %s", count, s.Dim(), where)
	}
	return fmt.Sprintf("the rows are serially dependent (in %s), but are taken as independent: intervals are too narrow, tests reject too often, "+
		"and series that wander can look dependent when they are not; of time series, fit the changes or a model's residuals", where)
}

// middleStretch returns the sample's rows for the middle of the input, in the input's order.
func middleStretch(s *ranked.Sample) []int {
	rows := make([]int, min(s.Len(), stretchRows))
	first := (s.Len() - len(rows)) / 2
	for i := range s.Len() {
		if at := s.InputRow(i) - first; at >= 0 && at < len(rows) {
			rows[at] = i
		}
	}
	return rows
}

// steps are the moves from one row to the next in one direction.
type steps struct{ count, length float64 }

func countSteps(levels []float64) (up, down steps) {
	for t := 1; t < len(levels); t++ {
		if step := levels[t] - levels[t-1]; step > 0 {
			up = steps{up.count + 1, up.length + step}
		} else if step < 0 {
			down = steps{down.count + 1, down.length - step}
		}
	}
	return up, down
}

// effectiveSteps is the number of steps over their kurtosis.
func effectiveSteps(levels []float64) float64 {
	squares, fourths := 0.0, 0.0
	for t := 1; t < len(levels); t++ {
		square := (levels[t] - levels[t-1]) * (levels[t] - levels[t-1])
		squares, fourths = squares+square, fourths+square*square
	}
	return squares * squares / fourths
}

// sorts reports whether the column is sorted in this direction, as a whole or
// within groups. A series that drifts has few steps back too, but short ones.
func (s steps) sorts(back steps) bool {
	return s.count > sawtooth*back.count && (back.count == 0 || back.length/back.count > sawtooth*s.length/s.count)
}

// localAutocorrelation is 1 − γ(1)/γ(far), where γ(k) is the mean squared change
// over k rows: von Neumann's ratio, with nearby rows in place of the whole series.
// So it is blind to the trend that sorting by an unused column leaves. It takes
// the linear trend out of levels.
func localAutocorrelation(levels []float64) float64 {
	times := lists.Indices[float64](len(levels))
	_, slope := stat.LinearRegression(times, levels, nil, false)
	for t := range levels {
		levels[t] -= slope * times[t]
	}
	variogram := func(lag int) (sum float64) {
		for t := lag; t < len(levels); t++ {
			sum += (levels[t] - levels[t-lag]) * (levels[t] - levels[t-lag])
		}
		return sum / float64(len(levels)-lag)
	}
	far := 0.0
	for lag := firstLag; lag <= lastLag; lag++ {
		far += variogram(lag) / (lastLag - firstLag + 1)
	}
	return 1 - variogram(1)/far
}
