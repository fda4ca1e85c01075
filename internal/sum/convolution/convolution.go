// Package convolution computes risk figures of a sum of lines whose copula has a
// frailty, without simulation.
//
// Given the frailty the lines are independent, so the Laplace transform of their
// sum is a product. The transform is averaged over the frailty, and inverted by a
// filtered Fourier series. That converges fast wherever the law of the sum is
// smooth, however rough the lines are elsewhere; the sum's atoms are taken out
// first and added back exactly. One series serves a window of amounts that are
// within a small factor of each other.
//
// Inside the package every amount is measured from its least value, so lines and
// their sum start at 0.
package convolution

import (
	"context"
	"fmt"
	"math"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/model/frailty"
	"github.com/fitcop/fitcop/internal/sum/aggregate"
	"github.com/fitcop/fitcop/margin"
)

const (
	// defaultTolerance serves a request that names none.
	defaultTolerance = 1e-6
	// Rounding allows no less than tightest. Beyond loosest nothing gets cheaper,
	// and the estimates of the error are less sure.
	tightest, loosest = 1e-10, 1e-3
	// pictureTolerance is what Request.Amounts promises.
	pictureTolerance = 1e-4
	// marginRounding is the relative error allowed for a margin's means.
	marginRounding = 1e-13
)

// Engine is the aggregate.Engine for a copula with a frailty, and no expense shared pro rata.
type Engine struct{}

// Name implements aggregate.Engine.
func (Engine) Name() string { return "convolution" }

func hasFrailty(c aggregate.Archimedean) bool {
	_, ok := frailty.Of(c.Generator())
	rotation := c.Family().Rotation
	return ok && rotation.Flips(0) == rotation.Flips(1)
}

// Figures implements aggregate.Engine.
//
// A figure's error exceeds the tolerance where the work allowed does not reach it:
// next to a jump in the density of the sum, with empirical margins, or where a
// probability is lost in rounding. If a VaR or TVaR has not even two digits, the
// engine is unsuited.
func (Engine) Figures(ctx context.Context, p aggregate.Portfolio, r aggregate.Request) (aggregate.Figures, error) {
	c, ok := p.Copula.(aggregate.Archimedean)
	if !ok || !hasFrailty(c) || len(p.ProRata) > 0 {
		return aggregate.Figures{}, aggregate.ErrUnsuited
	}
	figures, err := compute(ctx, c, p.Margins, p.Covers, r)
	switch {
	case ctx.Err() != nil:
		return aggregate.Figures{}, ctx.Err()
	case err != nil:
		return aggregate.Figures{}, fmt.Errorf("%w: %w", aggregate.ErrUnsuited, err)
	}
	return figures, nil
}

func compute(ctx context.Context, c aggregate.Archimedean, margins []*margin.Margin, covers []*aggregate.Layer, r aggregate.Request) (f aggregate.Figures, err error) {
	m, err := newModel(c, margins, covers, r.Workers)
	if err != nil {
		return f, err
	}
	tolerance := defaultTolerance
	if r.Tolerance > 0 {
		tolerance = min(max(r.Tolerance, tightest), loosest)
	}
	f.Mean = rounded(m.origin + m.total(func(l *line) float64 { return l.between(0, l.span) }))
	levels, err := m.newLevels(ctx, r.Levels, r.Allocate, tolerance)
	if err != nil {
		return f, err
	}
	layers := m.newLayers(r.Layers)
	if err := m.settle(ctx, levels, layers, tolerance); err != nil {
		return f, err
	}
	f.Levels = lists.Map(levels, func(l *level) aggregate.Level { return l.result })
	f.Layers = lists.Map(layers, func(l *layer) aggregate.Value { return l.price(m) })
	f.Exceedance, err = m.exceedances(ctx, r.Amounts)
	return f, err
}

// rounded gives a value that comes from the margins alone its error.
func rounded(value float64) aggregate.Value {
	if math.IsInf(value, 0) {
		return aggregate.Value{Value: value}
	}
	return aggregate.Value{Value: value, Error: marginRounding * math.Abs(value)}
}
