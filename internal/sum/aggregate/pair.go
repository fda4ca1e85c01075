package aggregate

import (
	"context"
	"math"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// maxSplits bounds the work where rounding keeps an integral from its tolerance. A
	// singularity takes about 20 splits.
	maxSplits = 400
	// integralAccuracy is the relative error that rounding in the integrands may leave.
	integralAccuracy = 5e-11
)

// logitCuts are the first panels. They widen as the probability in them falls.
var logitCuts = func() []float64 {
	cuts := []float64{0}
	for _, z := range []float64{3, 7, 12, 19, 28, 40, 60, 90, 135, 200, 300, 450, farLogit} {
		cuts = append(cuts, z, -z)
	}
	slices.Sort(cuts)
	return cuts
}()

// A pair is the sum S = Y₀ + Y₁ of two lines of an Archimedean or elliptical copula. Given one line,
// S exceeds s when the other passes a boundary, so
//
//	P(S > s) = ∫ P(X₁ > boundary | U₀ = u) du,  E[Y₀; S > s] = ∫ y₀(u)·P(X₁ > boundary | U₀ = u) du.
//
// The integrals run over the logit of u. Where one line alone passes s, its margin gives them.
type pair struct {
	ctx   context.Context
	law   radius.Pair
	lines [2]*payout
	flips [2]bool
	// ellipse takes the place of law and flips, if the copula is Gaussian or t.
	ellipse *ellipse
	// breaks are the ascending logits at which each line is not smooth. Integrals are always
	// split at the cuts, which hold the chief ones.
	breaks, cuts [2][]float64
	// spikes are the atoms of R inside its range, if the copula is singular.
	spikes [2][]spike
	// curves are the atoms of R, if they hold all the mass of a copula of two lines.
	curves []generator.Atom
	// proRata says that Y₁ is shared in proportion to line 0. S is then Y₁ only, if expenseOnly.
	proRata, expenseOnly bool
	steps                lossSteps
	// given is the line over which P(S > s) is integrated.
	given int
}

// newPair returns the sum of two columns of the model, or nil if their copula is not known. If
// one is an expense of the other, it is b.
func newPair(ctx context.Context, model copula.Model, lines []*payout, a, b int) *pair {
	p := &pair{ctx: ctx, proRata: lines[b].loss == a, lines: [2]*payout{lines[a], lines[b]}}
	p.findBreaks()
	switch c := model.(type) {
	case Archimedean:
		rotation := c.Family().Rotation
		p.law, p.flips = radius.NewPair(radius.Preferred(c.Generator())), [2]bool{rotation.Flips(a), rotation.Flips(b)}
		p.findKinks()
	case Elliptical:
		p.ellipse = newEllipse(c, a, b)
	default:
		return nil
	}
	if p.proRata {
		p.steps = p.findLossSteps()
	}
	// The boundary moves slowly as the smaller line varies, so the integrand is smoother.
	if !p.proRata && p.lines[1].reach() < p.lines[0].reach() {
		p.given = 1
	}
	return p
}

// boundary returns the amount that the other line must exceed for S > s, if line j has the amount x.
func (p *pair) boundary(j int, s, x float64) float64 {
	y := p.lines[j].pays(x)
	switch {
	case !p.proRata:
		return p.lines[1-j].threshold(s - y)
	case j == 1:
		_, to := p.quietLosses(s, y)
		return p.lines[0].layer().Attachment + to
	case p.expenseOnly:
		y = 0
	}
	if share := p.lines[0].share(x); share > 0 {
		return p.lines[1].threshold((s - y) / share)
	}
	if s < 0 {
		return math.Inf(-1)
	}
	return math.Inf(1)
}

// sureAbove returns the amount of line j above which S > s, whatever the other line is.
func (p *pair) sureAbove(j int, s float64) float64 {
	if !p.proRata {
		return p.lines[j].threshold(s - p.lines[1-j].least)
	}
	_, to := p.quietLosses(s, p.lines[1].least)
	return p.lines[0].layer().Attachment + to
}

// place sets x to the amounts of line j at the logits z, logX to log ψ⁻¹ of the copula's
// coordinate there, and density to du/dz.
func (p *pair) place(j int, x, logX, density, z []float64) {
	sign := -1.0
	if p.flips[j] {
		sign = 1
	}
	// The coordinate is 1/(1 + e^(sign·z)), and du/dz is its square times e^(sign·z).
	vmath.Affine(density, z, sign, 0)
	vmath.Softplus(x, density)
	vmath.Affine(x, x, -1, 0)
	if p.ellipse != nil {
		p.ellipse.atLogits(logX, z)
	} else {
		p.law.Generator.LogInverse(logX, x)
	}
	vmath.AddScaled(density, density, 2, x)
	vmath.Exp(density, density)
	p.lines[j].amountsAt(x, z)
}

// toLogX replaces amounts of line j by log ψ⁻¹ of the copula's coordinate.
func (p *pair) toLogX(j int, x []float64) {
	arena := scratch.Get()
	defer arena.Release()
	u, rest := arena.Floats(len(x)), arena.Floats(len(x))
	p.lines[j].margin.Tails(u, rest, x)
	if p.ellipse != nil {
		p.ellipse.atTails(x, u, rest)
		return
	}
	if p.flips[j] {
		u, rest = rest, u
	}
	for i := range u {
		u[i] = numeric.LogOf(u[i], rest[i])
	}
	p.law.Generator.LogInverse(x, u)
}

// exceeds sets dst to the chance that line j is beyond the point at logX, given the other at
// logGiven, and noise to its error from cancellation.
func (p *pair) exceeds(j int, dst, noise, logGiven, logX []float64) {
	switch {
	case p.ellipse != nil:
		p.ellipse.exceeds(dst, logGiven, logX)
		clear(noise)
	case p.flips[j]:
		p.law.Above(dst, logGiven, logX)
		clear(noise)
	default:
		p.law.Below(dst, noise, logGiven, logX)
	}
}

// follow is place, and also sets logOther to log ψ⁻¹ of the other line's boundary.
func (p *pair) follow(j int, s float64, x, logX, logOther, density, z []float64) {
	p.place(j, x, logX, density, z)
	for i, v := range x {
		logOther[i] = p.boundary(j, s, v)
	}
	p.toLogX(1-j, logOther)
}

// over sets up an integral over the logits of line j up to top, along the boundary of S > s.
// size bounds the integrand's factor beside du at a logit, and is monotone or falls and then rises.
func (p *pair) over(j int, s, top float64, size func(z float64) float64, allowed func(value float64) float64) numeric.Quadrature {
	return numeric.Quadrature{
		Cuts: p.cutsUpTo(j, s, min(top, farLogit)), MaxSplits: maxSplits,
		Bound:   func(a, b float64) float64 { return max(size(a), size(b)) / (1 + math.Exp(max(a, -b))) },
		Break:   func(a, b float64) float64 { return p.breakWithin(j, s, a, b) },
		Allowed: p.untilCancelled(allowed),
	}
}

// untilCancelled allows the error that rounding leaves too, and any once the context is done.
func (p *pair) untilCancelled(allowed func(value float64) float64) func(float64) float64 {
	return func(value float64) float64 {
		if p.ctx.Err() != nil {
			return math.Inf(1)
		}
		return max(allowed(value), integralAccuracy*math.Abs(value))
	}
}

// integrate returns sure + E[f(Y_j); S > s, X_j ≤ top], for a monotone f.
func (p *pair) integrate(j int, s, top float64, sure Value, f func(y float64) float64, size func(z float64) float64, allowed func(float64) float64) Value {
	line := p.lines[j]
	quadrature := p.over(j, s, line.logit(top), size, func(value float64) float64 { return allowed(value + sure.Value) })
	rows := scratch.Grid[float64](5, numeric.PanelNodes)
	x, logX, logOther, factor, noise := rows[0], rows[1], rows[2], rows[3], rows[4]
	value, err := quadrature.ClenshawCurtis(func(dst, z []float64) numeric.Unseen {
		p.follow(j, s, x, logX, logOther, factor, z)
		p.exceeds(1-j, dst, noise, logX, logOther)
		for i, v := range x {
			factor[i] *= f(line.pays(v))
			dst[i] *= factor[i]
			noise[i] *= math.Abs(factor[i])
		}
		unseen := numeric.Unseen{Noise: noise}
		if len(p.law.Kinks) > 0 {
			vmath.LogAddExp(logX, logX, logOther)
			unseen.Missed = graze(z, logX, p.law.Kinks, factor)
		}
		return unseen
	})
	for _, spike := range p.spikes[j] {
		if spike.amount <= top {
			err += spike.blur * math.Abs(f(line.pays(spike.amount)))
		}
	}
	return sure.plus(1, Value{value, err + integralAccuracy*math.Abs(value)})
}

// chance returns P(S > s), to the error that is allowed at its value.
func (p *pair) chance(s float64, allowed func(value float64) float64) Value {
	top, one := p.sureAbove(p.given, s), func(float64) float64 { return 1 }
	sure := p.lines[p.given].margin.Survival(top)
	return p.integrate(p.given, s, top, Value{sure, marginAccuracy * sure}, one, one, allowed).within(0, 1)
}

// moment returns E[min(Y_j, ceiling); S > s], to a relative tolerance.
func (p *pair) moment(j int, s, ceiling, tolerance float64) Value {
	switch {
	case p.proRata && j == 1:
		return p.expenseMoment(s, ceiling, tolerance)
	case p.expenseOnly:
		return Value{}
	}
	line, top := p.lines[j], p.sureAbove(j, s)
	if math.IsInf(line.between(0, ceiling).Value, 1) {
		return unbounded
	}
	capped := func(y float64) float64 { return min(y, ceiling) }
	return p.integrate(j, s, top, line.momentAbove(top, ceiling), capped, line.sizeAt(ceiling), relative(tolerance))
}

// sizeAt returns a function that bounds |min(Y, ceiling)| at a logit. Below the median it
// does without the quantile, which would be slow to find far out.
func (l *payout) sizeAt(ceiling float64) func(z float64) float64 {
	return func(z float64) float64 {
		return max(math.Abs(min(l.pays(l.amountAt(max(z, 0))), ceiling)), -l.least)
	}
}

func relative(tolerance float64) func(value float64) float64 {
	return func(value float64) float64 { return tolerance * math.Abs(value) }
}
