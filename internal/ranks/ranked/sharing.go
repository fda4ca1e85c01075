package ranked

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/scratch"
)

const (
	// sharedTheta stands for one limit in all columns. Their hazards then differ by
	// about 0.001.
	sharedTheta = 1000
	// The comparisons of rows, over all pairs of columns, are capped at about 50 ms
	// of work by taking evenly spaced rows, but never fewer than leastCompared.
	maxComparisons, leastCompared = 1e7, 200
)

// A concordance counts the pairs of rows whose limits can be ordered in each of two
// columns. Under a gamma frailty the odds of concordance are 1 + θ, whatever the
// values that hide the other limits (Clayton 1978; Oakes 1982).
type concordance struct{ concordant, discordant float64 }

func (c concordance) plus(other concordance) concordance {
	return concordance{c.concordant + other.concordant, c.discordant + other.discordant}
}

func (c concordance) theta() float64 {
	if c.concordant <= c.discordant {
		return 0
	}
	return min(c.concordant/c.discordant-1, sharedTheta)
}

// gain returns the binomial log-likelihood of the counts at theta, over that at 0.
func (c concordance) gain() float64 {
	theta := c.theta()
	return c.concordant*math.Log1p(theta) - (c.concordant+c.discordant)*math.Log1p(theta/2)
}

// limitOrder returns −1 or 1 if the limit of row i is known to be below or above that
// of row k, and else 0.
func (c *Column) limitOrder(i, k int) int {
	switch {
	case c.level[i] < c.level[k] && c.censored[i] && !c.Missing(i):
		return -1
	case c.level[k] < c.level[i] && c.censored[k] && !c.Missing(k):
		return 1
	}
	return 0
}

func compareLimits(a, b *Column, stride int) (counts concordance) {
	for i := stride / 2; i < len(a.level); i += stride {
		for k := i + stride; k < len(a.level); k += stride {
			if order := a.limitOrder(i, k); order != 0 {
				switch order * b.limitOrder(i, k) {
				case 1:
					counts.concordant++
				case -1:
					counts.discordant++
				}
			}
		}
	}
	return counts
}

// groupLimits sorts the censored columns into groups with one θ each. It joins the
// two groups that gain most by it, for as long as any do.
func groupLimits(columns []Column) []limitGroup {
	var groups []limitGroup
	for j := range columns {
		if columns[j].hasLimits() {
			groups = append(groups, limitGroup{columns: []int{j}})
		}
	}
	count := len(groups)
	if count < 2 {
		return groups
	}
	compared := max(int(math.Sqrt(4*maxComparisons/float64(count*(count-1)))), leastCompared)
	stride := (len(columns[0].level) + compared - 1) / compared
	counts := scratch.Grid[concordance](count, count) // the diagonal is within a group
	for a := range count {
		for b := range a {
			counts[a][b] = compareLimits(&columns[groups[a].columns[0]], &columns[groups[b].columns[0]], stride)
			counts[b][a] = counts[a][b]
		}
	}
	for {
		into, from, most := 0, 0, 0.0
		for a := range count {
			for b := range a {
				apart := counts[a][a].gain() + counts[b][b].gain()
				if gain := counts[a][a].plus(counts[b][b]).plus(counts[a][b]).gain() - apart; gain > most && counts[a][b].theta() > 0 {
					into, from, most = b, a, gain
				}
			}
		}
		if most == 0 {
			return slices.DeleteFunc(groups, func(g limitGroup) bool { return g.columns == nil })
		}
		within := counts[into][into].plus(counts[from][from]).plus(counts[into][from])
		for k := range count {
			counts[into][k] = counts[into][k].plus(counts[from][k])
			counts[k][into], counts[from][k], counts[k][from] = counts[into][k], concordance{}, concordance{}
		}
		counts[into][into], counts[into][from], counts[from][into] = within, concordance{}, concordance{}
		groups[into].columns, groups[into].theta = append(groups[into].columns, groups[from].columns...), within.theta()
		groups[from].columns = nil
	}
}
