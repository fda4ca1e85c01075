package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/frequency"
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

// trueYearlyVaR is that of lognormal-100 in risk/testdata/annual_values.csv.
const trueYearlyVaR = 3190.29965439

func yearJob(steps int) job {
	return job{
		name: "year", title: fmt.Sprintf("Yearly VaR of poisson(100) claims of lognormal(0, 2): to 10⁻⁶, against a recursion of %d steps", steps),
		target: 50, request: newRequest("year", "none", steps, 1),
		agreement: within("the logarithm of the VaR", 2/float64(steps)), // about a step and a half
		prepare:   func(context.Context) (*mat.Dense, error) { return nil, nil },
		fitcop:    func(ctx context.Context, _ *mat.Dense) ([]float64, error) { return lognormalYear(ctx) },
	}
}

func lognormalYear(ctx context.Context) ([]float64, error) {
	line, errOfLine := margin.New("lognormal", 0, 2)
	model, errOfModel := joint.New(nil, []*margin.Margin{line})
	count, errOfCount := frequency.New(frequency.Poisson, 100)
	if err := cmp.Or(errOfLine, errOfModel, errOfCount); err != nil {
		return nil, err
	}
	r, err := risk.Compute(ctx, model, risk.Options{Levels: []float64{riskLevel}, Count: count})
	if err != nil {
		return nil, err
	}
	v := r.Annual.Levels[0].VaR.Value
	if math.Abs(v/trueYearlyVaR-1) > riskTolerance {
		return nil, fmt.Errorf("the yearly VaR is %v, not %v", v, trueYearlyVaR)
	}
	return []float64{math.Log(v)}, nil
}
