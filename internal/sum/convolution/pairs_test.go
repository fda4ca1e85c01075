package convolution

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/sum/aggregate"
	"github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/margin"
)

// A pair of lines has its figures as single integrals over the conditional law,
// which knows nothing of frailties or transforms.
type pair struct {
	c       *copula.Copula
	margins []*margin.Margin
	covers  []*aggregate.Layer
}

func pays(cover *aggregate.Layer, x float64) float64 {
	if cover == nil {
		return x
	}
	return cover.Pays(x)
}

// tail returns the chance that line j pays more than y.
func (p pair) tail(j int, y float64) float64 {
	switch cover := p.covers[j]; {
	case cover == nil:
		return p.margins[j].Survival(y)
	case y < 0:
		return 1
	case y >= cover.Limit:
		return 0
	default:
		return p.margins[j].Survival(cover.Attachment + y)
	}
}

// corners returns the payments of line j at which its law is not smooth.
func (p pair) corners(j int) []float64 {
	corners := []float64{0}
	for _, x := range p.margins[j].Kinks() {
		corners = append(corners, pays(p.covers[j], x))
	}
	if p.covers[j] != nil && !p.covers[j].Unlimited() {
		corners = append(corners, p.covers[j].Limit)
	}
	return corners
}

// given returns the chance that one line is in its tail of probability r, if the
// other is at tail probability q. Before rotation that is 1 − ψ′(x + y)/ψ′(x).
func (p pair) given(r, q float64) float64 {
	if r == 0 || r == 1 {
		return r
	}
	rotated := p.c.Family().Rotation != 0
	logU, logX, term := []float64{math.Log1p(-q), math.Log1p(-r)}, make([]float64, 2), make([]float64, 2)
	if rotated {
		logU = []float64{math.Log(q), math.Log(r)}
	}
	p.c.Generator().LogInverse(logX, logU)
	logX[1] = numeric.LogAddExp(logX[0], logX[1])
	p.c.Generator().LogTerms([][]float64{term}, 1, logX)
	logRatio := term[1] - logX[1] - (term[0] - logX[0])
	if rotated {
		return math.Exp(logRatio)
	}
	return -math.Expm1(logRatio)
}

// beyond returns E[f(Y_j); S > s], as an integral over the log odds of line j's tail.
func (p pair) beyond(j int, s float64, f func(float64) float64) float64 {
	cuts := []float64{-150, -80, -40, -30, -20, -15, -10, -7, -4, -2, 0, 2, 5, 10, 20, 35}
	places := p.corners(j)
	for _, y := range p.corners(1 - j) {
		places = append(places, s-y)
	}
	for _, y := range places {
		for _, q := range []float64{p.tail(j, y), p.tail(j, y-1e-13*math.Abs(y)-1e-300)} {
			if odds := math.Log(q / (1 - q)); odds > -150 && odds < 35 {
				cuts = append(cuts, odds)
				for gap := 1e-8; gap < 1; gap *= 10 {
					cuts = append(cuts, odds-gap, odds+gap)
				}
			}
		}
	}
	slices.Sort(cuts)
	return numeric.Integrate(func(dst, odds []float64) {
		for i, t := range odds {
			q := 1 / (1 + math.Exp(-t))
			y := pays(p.covers[j], testkit.Must(p.margins[j].UpperQuantile(q)))
			dst[i] = f(y) * p.given(p.tail(1-j, s-y), q) * q / (1 + math.Exp(t))
		}
	}, cuts, 1e-15, 1e-11).Value
}

func (p pair) exceeds(s float64) float64 {
	return p.beyond(0, s, func(float64) float64 { return 1 })
}

// check compares the figures at one level with the integrals.
func (p pair) check(t *testing.T, level float64, got aggregate.Level) {
	t.Helper()
	const known = 1e-8
	reach := got.VaR.Error + 1e-11*math.Abs(got.VaR.Value) + 1e-200
	ends, q := [2]float64{got.VaR.Value - reach, got.VaR.Value + reach}, 1-level
	tails := [2]float64{p.exceeds(ends[0]), p.exceeds(ends[1])}
	if tails[0] < q*(1-known) || tails[1] > q*(1+known) {
		t.Errorf("VaR at %v = %v, but the tail probabilities at its ends are %v", level, got.VaR, tails)
		return
	}
	if reach > 1e-5*math.Abs(got.VaR.Value)+1e-200 { // too far to interpolate
		root, _ := numeric.Root(func(s float64) float64 { return p.exceeds(s) - q }, ends[0], ends[1], 1e-7*math.Abs(ends[1]))
		ends = [2]float64{root - 1e-6*math.Abs(root), root + 1e-6*math.Abs(root)}
		tails = [2]float64{p.exceeds(ends[0]), p.exceeds(ends[1])}
	}
	part, total := (q-tails[1])/(tails[0]-tails[1]), 0.0
	for j := range 2 {
		amount := func(y float64) float64 { return y }
		share := (part*p.beyond(j, ends[0], amount) + (1-part)*p.beyond(j, ends[1], amount)) / q
		holds(t, fmt.Sprint("share ", j, " at ", level), got.Euler[j], share, known, math.Inf(1))
		total += share
	}
	holds(t, fmt.Sprint("TVaR at ", level), got.TVaR, total, known, 1e-3)
}

// A member is a family and its parameters.
type member struct {
	family string
	params []float64
}

// members run from τ = 0.001 to 0.9, and along the edges of the families.
var members = []member{
	{"independence", nil},
	{"clayton", []float64{0.002}}, {"clayton", []float64{1}}, {"clayton", []float64{18}},
	{"gumbel", []float64{1.001}}, {"gumbel", []float64{1.6}}, {"gumbel", []float64{10}},
	{"frank", []float64{0.009}}, {"frank", []float64{5}}, {"frank", []float64{38}},
	{"joe", []float64{1.002}}, {"joe", []float64{2}}, {"joe", []float64{19}},
	{"amh", []float64{0.005}}, {"amh", []float64{0.95}},
	{"bb1", []float64{1e-7, 2}}, {"bb1", []float64{1, 1.5}},
	{"bb6", []float64{1.5, 1.5}}, {"bb7", []float64{2, 1e-7}}, {"bb7", []float64{1.5, 2}},
	{"bb8", []float64{1e6, 5e-6}}, {"bb8", []float64{3, 0.7}},
	{"gamma-simplex", []float64{0.4}}, {"gamma-simplex", []float64{1.9}},
}

// awkwardLine draws a margin, perhaps with zeros or a spliced tail, and perhaps a cover.
func awkwardLine(rng *rand.Rand) (*margin.Margin, *aggregate.Layer) {
	scale := math.Pow(10, 3*rng.Float64()*rng.Float64())
	choices := []*margin.Margin{
		law("normal", scale, 2*scale), law("lognormal", math.Log(scale), 0.1+2*rng.Float64()),
		law("weibull", 0.3+2*rng.Float64(), scale), law("gamma", 0.2+rng.Float64(), scale),
		law("lomax", 1.3+3*rng.Float64(), scale),
	}
	m := choices[rng.IntN(len(choices))]
	quantile := func(q float64) float64 { return testkit.Must(m.UpperQuantile(q)) }
	if m.Family() != "normal" {
		if rng.IntN(2) == 0 {
			m = testkit.Must(m.WithZeros([]float64{0.3, 0.9, 0.999}[rng.IntN(3)]))
		}
		if weight := (1 - m.ZeroMass()) / 10; rng.IntN(4) == 0 {
			m = testkit.Must(m.WithTail(margin.Tail{Threshold: quantile(weight), Weight: 0.8 * weight, Xi: 0.4, Beta: quantile(weight)}))
		}
	}
	if rng.IntN(3) > 0 {
		return m, nil
	}
	attachment := max(0, quantile(rng.Float64()*(1-m.ZeroMass())))
	return m, &aggregate.Layer{Attachment: attachment, Limit: quantile(0.2 * rng.Float64() * (1 - m.ZeroMass()))}
}

func TestAwkwardPairsAreWithinTheirErrors(t *testing.T) {
	levels := []float64{0.5, 0.95, 0.995, 0.9999}
	for i := range 2 * len(members) {
		rng, m := rand.New(rand.NewPCG(1, uint64(i))), members[i/2%len(members)]
		p := pair{c: testkit.Model(m.family+[]string{"", "-180"}[i%2], 2, m.params...)}
		for range 2 {
			law, cover := awkwardLine(rng)
			p.margins, p.covers = append(p.margins, law), append(p.covers, cover)
		}
		tolerance := []float64{1e-4, 1e-6}[rng.IntN(2)]
		t.Run(fmt.Sprint(i, p.c, p.margins, p.covers[0], p.covers[1], tolerance), func(t *testing.T) {
			f := figures(t, p.c, p.margins, p.covers, aggregate.Request{Levels: levels, Allocate: true, Tolerance: tolerance})
			for k, level := range levels {
				p.check(t, level, f.Levels[k])
			}
		})
	}
}

// The small line's whole tail lies within one panel of the large line's window.
func TestASmallLineBesideALargeOne(t *testing.T) {
	const level = 0.995
	p := pair{testkit.Model("gamma-simplex-180", 2, 1.9), parseMargins("gamma(0.78 17);lognormal(5.5 1.8)", 2), make([]*aggregate.Layer, 2)}
	for _, tolerance := range []float64{1e-4, 1e-6} {
		r := aggregate.Request{Levels: []float64{level}, Allocate: true, Tolerance: tolerance}
		p.check(t, level, figures(t, p.c, p.margins, nil, r).Levels[0])
	}
}

// A picture's amounts span the whole law, and pass the atoms that a cover makes.
func TestExceedancesOfPairs(t *testing.T) {
	margins := []*margin.Margin{testkit.Must(law("lognormal", 18, 1.5).WithZeros(0.6)), testkit.Must(law("weibull", 0.7, 1e8).WithZeros(0.3))}
	covers, amounts := []*aggregate.Layer{{Attachment: 1e7, Limit: 2e8}, nil}, []float64{0, 1e3, 1e7, 1.9e8, 2.1e8, 1e9, 4e9}
	for _, family := range []string{"joe", "joe-180", "clayton"} {
		p := pair{testkit.Model(family, 2, 2), margins, covers}
		for i, got := range figures(t, p.c, margins, covers, aggregate.Request{Amounts: amounts}).Exceedance {
			holds(t, fmt.Sprint(p.c, ": P(S > ", amounts[i], ")"), got, p.exceeds(amounts[i]), 1e-8, 2*pictureTolerance)
		}
	}
}
