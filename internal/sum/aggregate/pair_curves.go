package aggregate

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// roundedLogit is how far a curve can be followed towards the end r of the support, unless
// log r = 0: beyond it r·w rounds to r.
const roundedLogit = 30

// expenseMomentOnCurves is expenseMoment for a copula whose mass lies on the curves
// X = r·(1 − w, w), with w uniform and r an atom of R. One integral along each curve does
// what nested ones could do only by visiting every pair of atoms.
func (p *pair) expenseMomentOnCurves(s, ceiling, tolerance float64) (sum Value) {
	var marks, chiefs [2][]float64 // as log ψ⁻¹
	for j, line := range p.lines {
		marks[j] = slices.Clone(line.marks)
		p.toLogX(j, marks[j])
		chiefs[j] = slices.Clone(chief(marks[j]))
		slices.Sort(marks[j])
	}
	reach := float64(farLogit)
	if p.flips[1] && radius.LogEnd(p.law.Generator) != 0 {
		reach = roundedLogit
	}
	for _, atom := range p.curves {
		c := curve{p, atom.LogRadius, s, ceiling, scratch.Grid[float64](2, numeric.PanelNodes)}
		cuts := append(slices.Clone(logitCuts), reach)
		for j := range chiefs {
			for _, logX := range chiefs[j] {
				cuts = append(cuts, c.placeOf(j, logX))
			}
		}
		// Each curve may use up its own part of the tolerance, and an equal part of the others' so far.
		spare := math.Abs(sum.Value) / atom.Mass / float64(len(p.curves))
		value, err := numeric.Quadrature{
			Cuts: tidyCuts(cuts, reach), Bound: c.bound, MaxSplits: maxSplits,
			Break:   func(a, b float64) float64 { return c.breakWithin(marks, a, b) },
			Allowed: p.untilCancelled(func(value float64) float64 { return tolerance * (math.Abs(value) + spare) / 2 }),
		}.ClenshawCurtis(c.integrand)
		sum = sum.plus(atom.Mass, Value{value, err + integralAccuracy*math.Abs(value)})
	}
	// Under a tail index next to 1, some of the mean lies beyond the ends.
	sum.Error += math.Abs(p.lines[1].momentAbove(p.lines[1].amountAt(reach), ceiling).Value)
	return sum
}

// A curve is where R = r. Its variable is t, the logit of w.
type curve struct {
	*pair
	logR, s, ceiling float64
	rows             [][]float64
}

// along returns the amounts of line j at the places t. They last until the next call for j.
func (c curve) along(j int, t []float64) []float64 {
	x := c.rows[j][:len(t)]
	vmath.Affine(x, t, float64(1-2*j), 0)
	vmath.Softplus(x, x)
	vmath.Affine(x, x, -1, c.logR)
	c.toLogits(j, x)
	c.lines[j].amountsAt(x, x)
	return x
}

// placeOf returns the t at which line j has the given log ψ⁻¹, or NaN.
func (c curve) placeOf(j int, logX float64) float64 {
	return float64(2*j-1) * (logX - c.logR - numeric.Log1mExp(logX-c.logR))
}

// paid returns S and the expense in it at the places t.
func (c curve) paid(t []float64) (sums, expenses []float64) {
	sums, expenses = c.along(0, t), c.along(1, t)
	for i, loss := range sums {
		expenses[i] = c.lines[1].pays(expenses[i]) * c.lines[0].share(loss)
		if sums[i] = expenses[i]; !c.expenseOnly {
			sums[i] += c.lines[0].pays(loss)
		}
	}
	return sums, expenses
}

func (c curve) integrand(dst, t []float64) numeric.Unseen {
	sums, expenses := c.paid(t)
	for i, z := range t {
		odds := math.Exp(-math.Abs(z))
		expenses[i] = min(expenses[i], c.ceiling) * odds / ((1 + odds) * (1 + odds))
		if dst[i] = 0; sums[i] > c.s {
			dst[i] = expenses[i]
		}
	}
	return numeric.Unseen{Missed: graze(t, sums, []float64{c.s}, expenses)}
}

func (c curve) bound(a, b float64) (size float64) {
	for _, x := range c.along(1, []float64{a, b}) {
		size = max(size, math.Abs(min(c.lines[1].pays(x), c.ceiling)))
	}
	return size / (1 + math.Exp(max(a, -b)))
}

func (c curve) breakWithin(marks [2][]float64, a, b float64) float64 {
	for j := range marks {
		sign := float64(1 - 2*j)
		if logX := middleWithin(marks[j], c.logR-numeric.Softplus(sign*a), c.logR-numeric.Softplus(sign*b)); !math.IsNaN(logX) {
			return c.placeOf(j, logX)
		}
	}
	return crossing([]float64{c.s}, a, b, func(t float64) float64 {
		sums, _ := c.paid([]float64{t})
		return sums[0]
	})
}
