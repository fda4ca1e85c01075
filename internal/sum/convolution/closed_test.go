package convolution

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/sum/aggregate"
	"github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/margin"
)

// closedForm is the relative error allowed for the special functions below.
const closedForm = 1e-10

var wideLevels = []float64{0.9999, 0.5, 0.9, 0.995}

// invert returns the s > 0 at which a survival function is q.
func invert(survival func(float64) float64, q float64) float64 {
	logS, _ := numeric.Root(func(logS float64) float64 { return survival(math.Exp(logS)) - q }, -100, 300, 1e-14)
	return math.Exp(logS)
}

// Independent gamma lines of one scale have a gamma sum, shared in proportion to shape.
func TestGammaLinesWithPoles(t *testing.T) {
	shapes, total := []float64{0.05, 0.3, 0.3, 0.8}, 1.45
	var margins []*margin.Margin
	for _, shape := range shapes {
		margins = append(margins, law("gamma", shape, 1))
	}
	f := figures(t, testkit.Model("independence", 4), margins, nil, aggregate.Request{Levels: wideLevels, Allocate: true, Tolerance: 1e-7})
	holds(t, "mean", f.Mean, total, closedForm, 1e-12)
	for i, p := range wideLevels {
		s := invert(func(s float64) float64 { return mathext.GammaIncRegComp(total, s) }, 1-p)
		perShape := mathext.GammaIncRegComp(total+1, s) / (1 - p)
		holds(t, "VaR", f.Levels[i].VaR, s, closedForm, 1e-6)
		holds(t, "TVaR", f.Levels[i].TVaR, total*perShape, closedForm, 1e-6)
		for j, shape := range shapes {
			holds(t, "share", f.Levels[i].Euler[j], shape*perShape, closedForm, 1e-6)
		}
	}
}

// Independent normal lines share the excess of the TVaR in proportion to variance.
func TestNormalLinesOfVeryDifferentScale(t *testing.T) {
	means, deviations := []float64{-5000, 3, 0.02}, []float64{1000, 10, 0.001}
	var margins []*margin.Margin
	var mean, deviation float64
	for j := range means {
		margins = append(margins, law("normal", means[j], deviations[j]))
		mean, deviation = mean+means[j], math.Hypot(deviation, deviations[j])
	}
	r := aggregate.Request{Levels: wideLevels, Layers: []aggregate.Layer{{Attachment: mean, Limit: math.Inf(1)}}, Allocate: true, Tolerance: 1e-7}
	f := figures(t, testkit.Model("independence", 3), margins, nil, r)
	holds(t, "layer", f.Layers[0], deviation/math.Sqrt(2*math.Pi), closedForm, 1e-6)
	for i, p := range wideLevels {
		z := distuv.UnitNormal.Quantile(p)
		excess := distuv.UnitNormal.Prob(z) / (1 - p)
		holds(t, "VaR", f.Levels[i].VaR, mean+deviation*z, closedForm, 1e-6)
		holds(t, "TVaR", f.Levels[i].TVaR, mean+deviation*excess, closedForm, 1e-6)
		for j := range means {
			holds(t, "share", f.Levels[i].Euler[j], means[j]+deviations[j]*deviations[j]/deviation*excess, closedForm, 1e-6)
		}
	}
}

// Independent exponential lines with zeros add up to a binomial mixture of gamma laws.
func TestZeros(t *testing.T) {
	const d = 6
	for _, zeros := range []float64{0.4, 0.999} {
		mixed := func(f func(k float64) float64) (sum float64) {
			for k := 1.0; k <= d; k++ {
				sum += distuv.Binomial{N: d, P: 1 - zeros}.Prob(k) * f(k)
			}
			return sum
		}
		survival := func(s float64) float64 {
			return mixed(func(k float64) float64 { return mathext.GammaIncRegComp(k, s) })
		}
		margins := slices.Repeat([]*margin.Margin{testkit.Must(law("exponential", 1).WithZeros(zeros))}, d)
		r := aggregate.Request{Levels: wideLevels, Amounts: []float64{-1, 0, 1e-3, 9}, Allocate: true, Tolerance: 1e-7}
		f := figures(t, testkit.Model("independence", d), margins, nil, r)
		for i, p := range wideLevels {
			s := 0.0
			if survival(0) > 1-p {
				s = invert(survival, 1-p)
			}
			tvar := mixed(func(k float64) float64 { return k * mathext.GammaIncRegComp(k+1, s) }) / (1 - p)
			holds(t, "VaR", f.Levels[i].VaR, s, closedForm, 1e-6)
			holds(t, "TVaR", f.Levels[i].TVaR, tvar, closedForm, 1e-6)
			holds(t, "share", f.Levels[i].Euler[d-1], tvar/d, closedForm, 1e-6)
		}
		holds(t, "P(S > −1)", f.Exceedance[0], 1, 0, 0)
		for i, s := range r.Amounts[1:] {
			holds(t, fmt.Sprint("P(S > ", s, ")"), f.Exceedance[i+1], survival(s), closedForm, pictureTolerance)
		}
	}
}

// Lomax(α, 1) lines under clayton-180(1/α) have a beta-prime sum.
func TestInfiniteMeansAndFarLayers(t *testing.T) {
	const d = 4
	for _, alpha := range []float64{0.2, 0.9, 1, 1.05, 3} {
		survival := func(s float64) float64 { return mathext.RegIncBeta(alpha, d, 1/(1+s)) }
		far := 50 * invert(survival, 1e-4)
		r := aggregate.Request{Levels: wideLevels, Allocate: true, Tolerance: 1e-7, Layers: []aggregate.Layer{
			{Attachment: 0, Limit: 10}, {Attachment: 3, Limit: 0.01}, {Attachment: 5, Limit: 1000},
			{Attachment: far, Limit: far}, {Attachment: 1, Limit: math.Inf(1)},
		}}
		t.Run(fmt.Sprint("α = ", alpha), func(t *testing.T) {
			f := figures(t, testkit.Model("clayton-180", d, 1/alpha), slices.Repeat([]*margin.Margin{law("lomax", alpha, 1)}, d), nil, r)
			beyond := func(s float64) float64 { // E[S; S > s]
				if alpha <= 1 {
					return math.Inf(1)
				}
				return d / (alpha - 1) * mathext.RegIncBeta(alpha-1, d+1, 1/(1+s))
			}
			holds(t, "mean", f.Mean, beyond(0), closedForm, 1e-12)
			for i, p := range wideLevels {
				s := invert(survival, 1-p)
				holds(t, "VaR", f.Levels[i].VaR, s, closedForm, 1e-6)
				holds(t, "TVaR", f.Levels[i].TVaR, beyond(s)/(1-p), closedForm, 1e-6)
				holds(t, "share", f.Levels[i].Euler[0], beyond(s)/(1-p)/d, closedForm, 1e-6)
			}
			for i, l := range r.Layers {
				want := beyond(l.Attachment) - l.Attachment*survival(l.Attachment)
				if !l.Unlimited() {
					want = numeric.Integrate(func(dst, s []float64) {
						for k := range s {
							dst[k] = survival(s[k])
						}
					}, []float64{l.Attachment, l.Attachment + l.Limit}, 0, 1e-12).Value
				}
				holds(t, fmt.Sprint("layer ", l), f.Layers[i], want, closedForm, 1e-5)
			}
		})
	}
}

// An outcome is a point of a discrete model.
type outcome struct {
	amounts   []float64
	sum, mass float64
}

// outcomes lists a model with discrete margins, by differences of the copula's CDF.
func outcomes(c *copula.Copula, margins []*margin.Margin, covers []*aggregate.Layer) (all []outcome) {
	rotated := c.Family().Rotation != 0
	unrotated := testkit.Must(copula.FromGenerator("unrotated", c.Generator(), 0))
	var sizes []int
	for _, m := range margins {
		sizes = append(sizes, len(m.Atoms()))
	}
	for _, choice := range combin.Cartesian(sizes) {
		var o outcome
		for j, k := range choice {
			o.amounts = append(o.amounts, pays(covers[j], margins[j].Atoms()[k].Value))
			o.sum += o.amounts[j]
		}
		for corner := range 1 << len(margins) {
			sign, u := 1.0, make([]float64, len(margins))
			for j, k := range choice {
				x := margins[j].Atoms()[k].Value
				if corner>>j&1 == 1 {
					x, sign = justBelow(x), -sign
				}
				if u[j] = margins[j].CDF(x); rotated {
					u[j], sign = margins[j].Survival(x), -sign
				}
			}
			o.mass += sign * testkit.Must(unrotated.CDF(testkit.Point(u...)))[0]
		}
		all = append(all, o)
	}
	sortDown(all)
	return all
}

func sortDown(all []outcome) {
	slices.SortFunc(all, func(a, b outcome) int { return cmp.Compare(b.sum, a.sum) })
}

// With discrete margins every VaR is on an atom, of which the shares take a part.
func TestDiscreteLinesUnderEveryFamily(t *testing.T) {
	var margins []*margin.Margin
	for _, values := range [][]float64{{0, 0, 0, 0, 1, 1, 2, 7}, {-1, 0, 0, 1, 3}, {0, 0, 0, 2, 2, 4, 5.5, 30, 40}} {
		margins = append(margins, testkit.Must(margin.Empirical(margin.Sample{Values: values})))
	}
	covers, levels := []*aggregate.Layer{nil, nil, {Attachment: 1, Limit: 5}}, []float64{0.51, 0.83, 0.97}
	layer := aggregate.Layer{Attachment: 2, Limit: 4.5}
	for i := range 2 * len(members) {
		c := testkit.Model(members[i/2].family+[]string{"", "-180"}[i%2], 3, members[i/2].params...)
		t.Run(c.String(), func(t *testing.T) {
			const known = 1e-9 // the accuracy of the CDF
			f := figures(t, c, margins, covers, aggregate.Request{Levels: levels, Layers: []aggregate.Layer{layer}, Amounts: []float64{3}, Allocate: true, Tolerance: 1e-6})
			all := outcomes(c, margins, covers)
			expect := func(f func(outcome) float64) (sum float64) {
				for _, o := range all {
					sum += o.mass * f(o)
				}
				return sum
			}
			chance := func(sign int, s float64) float64 {
				return expect(func(o outcome) float64 { return indicator(cmp.Compare(o.sum, s) == sign) })
			}
			holds(t, "layer", f.Layers[0], expect(func(o outcome) float64 { return layer.Pays(o.sum) }), known, 1e-6)
			holds(t, "P(S > 3)", f.Exceedance[0], chance(1, 3), known, pictureTolerance)
			for k, p := range levels {
				s := all[slices.IndexFunc(all, func(o outcome) bool { return chance(-1, o.sum) < p })].sum
				part := (1 - p - chance(1, s)) / chance(0, s)
				holds(t, "VaR", f.Levels[k].VaR, s, 0, 1e-6)
				holds(t, "TVaR", f.Levels[k].TVaR, s+expect(func(o outcome) float64 { return max(o.sum-s, 0) })/(1-p), known, 1e-6)
				for j := range margins {
					share := expect(func(o outcome) float64 { return o.amounts[j] * (indicator(o.sum > s) + part*indicator(o.sum == s)) })
					holds(t, "share", f.Levels[k].Euler[j], share/(1-p), known, 1e-6)
				}
			}
		})
	}
}

func indicator(event bool) float64 {
	if event {
		return 1
	}
	return 0
}
