// Package frailty integrates over the frailty V of a completely monotone
// generator, ψ(x) = E e^(−xV), by one method for every family.
//
// The law of V may be discrete, nearly constant or without any moment. But with
// G ~ Gamma(k), the density of log(G/V) is k·t_k, which is smooth and which the
// generator gives to full precision. A filter takes the blur of G out again, up
// to the highest frequency that evenly spaced values of log V can carry. The
// weights that result, some of them negative, integrate any function of log V
// that is smooth on the scale of that spacing.
package frailty

import (
	"errors"
	"math"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// ErrOutOfReach means that a rule would be too long, or its weights not finite.
var ErrOutOfReach = errors.New("the frailty is spread too widely to integrate over")

// maxNodes is passed only by dependence that is all but perfect.
const maxNodes = 20000

// A logTerm sets dst[i] to log t_k(x_i), for one k.
type logTerm func(dst, logX []float64)

// A Law is the law of a frailty. It is not safe for concurrent use.
type Law struct {
	termOfOrder func(k int) (logTerm, error)
	terms       [Rungs]logTerm // made when first needed
	constant    bool
	logValue    float64 // of a constant V
}

// Of returns the frailty of g, if g is in the catalogue and has one.
func Of(g generator.Generator) (*Law, bool) {
	law := &Law{termOfOrder: higherTerms(g)}
	if law.termOfOrder == nil {
		return nil, false
	}
	law.logValue, law.constant = constantValue(g)
	return law, true
}

// higherTerms returns a source of g's terms of any order, or nil.
func higherTerms(g generator.Generator) func(k int) (logTerm, error) {
	if own, ok := g.(ability.FrailtyTerms); ok {
		if !own.HasFrailty(ability.Key{}) {
			return nil
		}
		return func(k int) (logTerm, error) {
			return func(dst, logX []float64) { own.LogTermOfOrder(ability.Key{}, dst, k, logX) }, nil
		}
	}
	member, ok := g.(ability.Identified)
	if !ok || generator.MaxDim(g) != generator.Unlimited {
		return nil
	}
	id := member.Identity()
	family, err := generator.Lookup(id.Family)
	if err != nil {
		return nil
	}
	return func(k int) (logTerm, error) {
		wider, err := family.Build(id.Params, k)
		return func(dst, logX []float64) { wider.LogTerms([][]float64{dst}, k, logX) }, err
	}
}

// constantValue returns log V if V is constant, which is independence. Otherwise
// log ψ is strictly convex, so two points tell.
func constantValue(g generator.Generator) (logV float64, constant bool) {
	const rounding = 1e-14
	logU, logX := []float64{-1e-6, -30}, make([]float64, 2)
	g.LogInverse(logX, logU)
	near, far := math.Log(-logU[0])-logX[0], math.Log(-logU[1])-logX[1]
	return far, math.Abs(near-far) <= rounding
}

// A Rule gives E f(V) ≈ Σ Weights[i]·f(e^LogV[i]). LogV ascends.
type Rule struct{ LogV, Weights []float64 }

// Rule returns the nodes with from ≤ log V ≤ to of the rule whose spacing is
// Step(rung). A constant V has its one node, wherever that is.
func (l *Law) Rule(rung int, from, to float64) (Rule, error) {
	if l.constant {
		return Rule{[]float64{l.logValue}, []float64{1}}, nil
	}
	step, filter := Step(rung), filters[rung]()
	first, last := math.Floor(from/step), math.Ceil(to/step)
	if !(last >= first && last-first < maxNodes) {
		return Rule{}, ErrOutOfReach
	}
	if l.terms[rung] == nil {
		term, err := l.termOfOrder(filter.order)
		if err != nil {
			return Rule{}, err
		}
		l.terms[rung] = term
	}
	count := int(last-first) + 1
	logX := make([]float64, (count-1)*samplesPerStep+len(filter.taps))
	logOrder := math.Log(float64(filter.order))
	for i := range logX {
		logX[i] = logOrder - (first-reach+float64(i)/samplesPerStep)*step
	}
	term := make([]float64, len(logX))
	for i := 0; i < len(logX); i += scratch.Block {
		end := min(i+scratch.Block, len(logX))
		l.terms[rung](term[i:end], logX[i:end])
	}
	vmath.Exp(term, term)
	rule := Rule{make([]float64, count), make([]float64, count)}
	for i := range count {
		rule.LogV[i] = (first + float64(i)) * step
		rule.Weights[i] = vmath.Dot(filter.taps, term[i*samplesPerStep:])
	}
	if !numeric.Finite(rule.Weights...) {
		return Rule{}, ErrOutOfReach
	}
	return rule, nil
}
