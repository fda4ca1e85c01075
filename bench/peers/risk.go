package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
	"github.com/fitcop/fitcop/risk"
)

const (
	riskLevel = 0.995
	// riskNoise is about five times the relative error of a simulated TVaR, times the root of its draws.
	riskNoise = 35
	// riskTolerance is the numerical error that fitcop must state, relative to each figure.
	riskTolerance = 1e-6
)

func riskJob(draws int) job {
	const lines = 10
	r := newRequest("risk", "gumbel", draws, lines)
	return job{
		name: "risk", title: fmt.Sprintf("VaR and TVaR of %d lognormal lines under Gumbel: to 10⁻⁶ and allocated, against %s draws", lines, shape(draws, lines)),
		target: 10, request: r,
		agreement: within("the logarithms of VaR and TVaR", riskNoise/math.Sqrt(float64(draws))),
		prepare:   func(context.Context) (*mat.Dense, error) { return nil, nil },
		fitcop:    func(ctx context.Context, _ *mat.Dense) ([]float64, error) { return lognormalCapital(ctx, r) },
	}
}

// lognormalCapital returns the logarithms of the VaR and the TVaR of standard lognormal lines.
func lognormalCapital(ctx context.Context, job request) (logs []float64, err error) {
	c, err := job.model()
	if err != nil {
		return nil, err
	}
	line, err := margin.New("lognormal", 0, 1)
	if err != nil {
		return nil, err
	}
	model, err := joint.New(c, slices.Repeat([]*margin.Margin{line}, c.Dim()))
	if err != nil {
		return nil, err
	}
	r, err := risk.Compute(ctx, model, risk.Options{Levels: []float64{riskLevel}})
	if err != nil {
		return nil, err
	}
	for _, f := range []risk.Figure{r.Levels[0].VaR, r.Levels[0].TVaR} {
		if f.Error > riskTolerance*f.Value {
			return nil, fmt.Errorf("the figure %v has the error %v", f.Value, f.Error)
		}
		logs = append(logs, math.Log(f.Value))
	}
	return logs, nil
}
