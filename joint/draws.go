package joint

import (
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/sobol"
	"github.com/fitcop/fitcop/internal/num/special"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/margin"
)

const (
	// Each of copulaDraws copulas is joined with marginDraws sets of margins. Margins matter more
	// to a sum, and cost less. So many evenly spread draws place a 2.5% point to a few parts in a thousand.
	copulaDraws, marginDraws = 32, 16
	// sharedVariates are more than an averaged margin takes, and the first tailVariates pick its tail.
	sharedVariates, tailVariates = 40, 2
	// sharedMisfit is the part of a tail's error that all columns have in common, even if they are
	// independent: the same laws and prior serve them all. Without it, one of many lines would
	// nearly always draw a very heavy tail, and the sum's interval would lie above the truth.
	sharedMisfit = 0.5
)

// A sampler makes the draws of a fit. Its variates are fixed, so that no seed moves an interval.
type sampler struct {
	copulas []copula.Model // copulaDraws of them
	points  sobol.Sequence // the shared variates, and then the coordinates of Moved
	// correlation is that of the columns' sampling errors, which come from the same rows.
	correlation float64
}

// Draws returns how many models Draw has: 512, or 0 if nothing was estimated.
func (r *Result) Draws() int {
	if r.sampler == nil {
		return 0
	}
	return copulaDraws * marginDraws
}

// Draw returns model number i of Draws equally likely ones that the data allows. They differ in
// the margins' tails, families and parameters, and in the copula's family and parameters. So
// the middle 95% of a figure over them is its interval. Runs of 16 have the same copula.
func (r *Result) Draw(i int) (*Model, error) {
	if i < 0 || i >= r.Draws() {
		return nil, fmt.Errorf("the fit has %d draws, so none has the number %d", r.Draws(), i)
	}
	normals := r.sampler.normals(i, sharedVariates+r.Free())
	m := &Model{copula: r.sampler.copulas[i/marginDraws], margins: make([]*margin.Margin, len(r.Columns))}
	var together []float64
	if r.covariance != nil {
		together = r.covariance.moved(normals[sharedVariates:])
	}
	for j, c := range r.Columns {
		rng := random.New(0, random.Moves, i*len(r.Columns)+j)
		next := r.sampler.variates(normals[:sharedVariates], rng)
		fit, chosen := c.pick(next[0])
		var err error
		switch {
		case fit.Margin.Family() == margin.Averaged:
			m.margins[j], err = fit.Draw(func() (z float64) { z, next = next[0], next[1:]; return z })
		case chosen && together != nil:
			if m.margins[j], err = r.covariance.margin(together, j); err == nil {
				break
			}
			fallthrough // to a draw that stops short of what is no law
		default:
			m.margins[j], err = fit.Draw(func() float64 { return normalAt(rng.Uniform()) })
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", c.Name, err)
		}
	}
	return m, nil
}

func normalAt(p float64) float64 { return special.NormalQuantile(p, 1-p) }

func (s *sampler) normals(i, count int) []float64 {
	z := make([]float64, count)
	for k := range z {
		s.points.Fill(z[k:k+1], k, i)
		z[k] = normalAt(z[k])
	}
	return z
}

// variates returns one column's normal variates, each correlated with its like in the other columns.
func (s *sampler) variates(shared []float64, rng *random.Stream) []float64 {
	own := make([]float64, len(shared))
	rng.Normals(own)
	for k, z := range own {
		correlation := s.correlation
		if k < tailVariates {
			correlation += sharedMisfit * (1 - correlation)
		}
		own[k] = math.Sqrt(correlation)*shared[k] + math.Sqrt(1-correlation)*z
	}
	return own
}

// newSampler sets the draws up, if anything is uncertain. copulas is nil if the model's own is the only one.
func (r *Result) newSampler(copulas []copula.Model) {
	uncertain := func(c Column) bool { return c.Free() > 0 || len(c.weighed) > 1 || c.Margin.Family() == margin.Averaged }
	if copulas == nil && !slices.ContainsFunc(r.Columns, uncertain) {
		return
	}
	if copulas == nil {
		copulas = slices.Repeat([]copula.Model{r.Model.copula}, copulaDraws)
	}
	r.sampler = &sampler{copulas: copulas, points: sobol.New(sharedVariates+r.Free(), 0, 0)}
	if r.Model.Dim() == 1 {
		r.sampler.correlation = 1
	} else if !r.Unpaired {
		r.sampler.correlation = math.Sin(math.Pi / 2 * max(kinds.MeanDependence(r.Model.copula).Tau, 0))
	}
}

// bicWeights returns the probabilities of models, in proportion to e^(−BIC/2).
func bicWeights(bic []float64) []float64 {
	weights := make([]float64, len(bic))
	vmath.Affine(weights, bic, -0.5, slices.Min(bic)/2)
	vmath.Exp(weights, weights)
	vmath.Affine(weights, weights, 1/vmath.Sum(weights), 0)
	return weights
}

// pickByWeight returns the index whose share of the unit interval holds p.
func pickByWeight(weights []float64, p float64) int {
	for k, weight := range weights[:len(weights)-1] {
		if p -= weight; p < 0 {
			return k
		}
	}
	return len(weights) - 1
}
