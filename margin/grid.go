package margin

import (
	"cmp"
	"math"
	"slices"
)

// A grid holds the amounts to which a column was rounded. It is found from the gaps between the
// values, so it need not be round: indexing and a change of currency keep it.
type grid struct {
	// Without digits, the amounts are anchor plus the multiples of step. With them, they are
	// step times the numbers of so many significant digits.
	step, anchor float64
	digits       int
}

const (
	// gridSlack is the part of a cell by which a value may miss its grid, as it does if it was
	// converted and then written in cents.
	gridSlack = 0.01
	// offGrid of the values may miss the grid, and then stand for their cell like the others. Where
	// adjusters round as they please, far more do, and the many exact values hold a fit in place.
	offGrid = 0.2
	// leastPoints of a grid must be taken, since any two values lie on one.
	leastPoints = 4
	// The commonest values, so many of them, show the step even among strays.
	commonest = 16
	// With more than mostDigits, no cell is wide enough to matter.
	mostDigits = 2
)

// cell returns the grid's amount that is nearest to x, and the interval that rounds to it.
func (g grid) cell(x float64) (point, lo, hi float64) {
	if g.digits == 0 {
		k := math.Round((x - g.anchor) / g.step)
		return g.anchor + k*g.step, g.anchor + (k-0.5)*g.step, g.anchor + (k+0.5)*g.step
	}
	if x == 0 {
		return 0, 0, 0
	}
	first := math.Pow10(g.digits - 1)
	step := g.step * math.Pow10(int(math.Floor(math.Log10(math.Abs(x)/g.step)))) / first
	k := math.Round(math.Abs(x) / step)
	inner, outer := (k-0.5)*step, (k+0.5)*step
	switch k { // at a power of ten the step changes
	case first:
		inner = (k - 0.05) * step
	case 10 * first:
		outer = (k + 5) * step
	}
	if x < 0 {
		return -k * step, -outer, -inner
	}
	return k * step, inner, outer
}

func (g grid) holds(x float64) bool {
	point, lo, hi := g.cell(x)
	return math.Abs(x-point) <= gridSlack*(hi-lo)
}

// edgeFrom returns the first end of a cell at or above x.
func (g grid) edgeFrom(x float64) float64 {
	_, lo, hi := g.cell(x)
	if x-lo <= gridSlack*(hi-lo) {
		return lo
	}
	return hi
}

// findGrid returns the grid that holds nearly all the values, or nil. Without ties there is
// no sign of rounding, and no harm from it.
func findGrid(t tally) *grid {
	if len(t.x) < leastPoints || t.total()-float64(len(t.x)) < leastHeap {
		return nil
	}
	common := t.commonest(commonest)
	mode := common.x[slices.Index(common.count, slices.Max(common.count))]
	var best *grid
	fewest := math.Inf(1)
	for _, step := range []float64{leastGap(common.x), leastGap(t.x)} {
		if math.IsInf(step, 1) {
			continue
		}
		for digits := range mostDigits + 1 {
			g := grid{step, mode, digits}
			if digits == 0 {
				g.refine(t)
			}
			// A fixed step also holds amounts of few digits, whose cells are wider once they reach that far.
			strays, ok := g.strays(t)
			if ok && (strays < fewest || strays == fewest && best.digits == 0 && digits > 0 && t.beyond(step*math.Pow10(digits)*(1+gridSlack)) >= leastHeap) {
				best, fewest = &g, strays
			}
		}
		if best != nil {
			break
		}
	}
	return best
}

// refine measures a fixed step over ever longer distances, since an error in it adds up.
func (g *grid) refine(t tally) {
	for _, x := range t.x {
		if k := math.Round((x - g.anchor) / g.step); k > 0 && g.holds(x) {
			g.step = (x - g.anchor) / k
		}
	}
}

// strays counts the values off the grid, and reports whether they are few enough. The anchor
// is on it by construction, and so is no evidence.
func (g grid) strays(t tally) (count float64, few bool) {
	all, points := t.total(), 0
	if i, ok := slices.BinarySearch(t.x, g.anchor); ok {
		all -= t.count[i]
	}
	for i, x := range t.x {
		if g.holds(x) {
			points++
		} else if count += t.count[i]; count > offGrid*all {
			return count, false
		}
	}
	return count, points >= leastPoints
}

// commonest returns the most frequent of the tied values, at most so many.
func (t tally) commonest(most int) (common tally) {
	var tied []int
	for i, count := range t.count {
		if count > 1 {
			tied = append(tied, i)
		}
	}
	slices.SortStableFunc(tied, func(i, k int) int { return cmp.Compare(t.count[k], t.count[i]) })
	for _, i := range slices.Sorted(slices.Values(tied[:min(most, len(tied))])) {
		common.x, common.count = append(common.x, t.x[i]), append(common.count, t.count[i])
	}
	return common
}

// beyond counts the values above x.
func (t tally) beyond(x float64) float64 {
	from, _ := slices.BinarySearch(t.x, math.Nextafter(x, largest))
	return tally{count: t.count[from:]}.total()
}

// leastGap returns that between ascending values, or +Inf. Differences in the last bits are no gaps.
func leastGap(x []float64) float64 {
	gap := math.Inf(1)
	for i := 1; i < len(x); i++ {
		if d := x[i] - x[i-1]; d > multipleSlack*math.Abs(x[i]) {
			gap = min(gap, d)
		}
	}
	return gap
}
