package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/margin"
)

var (
	marginNames = []string{"exponential", "gamma", "lognormal", "weibull", "lomax", "loglogistic", "burr", "gb2"}
	// claimParams are a Burr law's, with a tail index of 2.4. Every family has a maximum on its samples.
	claimParams = []float64{2, 1.2, 10_000}
	// policyLimits censor about one claim in fourteen.
	policyLimits = []float64{10_000, 25_000, 50_000, 100_000, 250_000}
)

// logLikTolerance is far below any lead that decides a ranking. R's optim stops at a
// relative change of 1e-8, which is 0.01 of these log-likelihoods.
const logLikTolerance = 0.1

func marginsJob(n int) job {
	return job{
		name: "margins", title: fmt.Sprintf("Fit 8 margins, with standard errors, to censored claims and their flags, %s", shape(n, 2)),
		target: 50, request: request{task: "margins", family: "burr", rows: n, columns: 2},
		agreement: within("the 8 log-likelihoods", logLikTolerance),
		prepare:   func(context.Context) (*mat.Dense, error) { return censoredClaims(n) },
		fitcop:    fitMargins,
	}
}

// censoredClaims returns rows of an amount and a flag, which is 1 where the amount is a policy's limit.
func censoredClaims(n int) (*mat.Dense, error) {
	law, err := margin.New("burr", claimParams...)
	if err != nil {
		return nil, err
	}
	rng, claims := rand.New(rand.NewPCG(seed, 0)), mat.NewDense(n, 2, nil)
	for i := range n {
		amount, err := law.Quantile(rng.Float64())
		if err != nil {
			return nil, err
		}
		row := []float64{amount, 0}
		if limit := policyLimits[i%len(policyLimits)]; amount > limit {
			row = []float64{limit, 1}
		}
		claims.SetRow(i, row)
	}
	return claims, nil
}

// fitMargins returns the log-likelihoods in the order of marginNames.
func fitMargins(ctx context.Context, claims *mat.Dense) ([]float64, error) {
	sample := margin.Sample{Name: "claim", Values: mat.Col(nil, 0, claims)}
	sample.Censored = lists.Map(mat.Col(nil, 1, claims), func(flag float64) bool { return flag == 1 })
	specs := lists.Map(marginNames, func(name string) margin.Spec { return margin.Spec{Family: name} })
	ranking, err := margin.Select(ctx, sample, margin.Options{Specs: specs})
	if err != nil {
		return nil, err
	}
	if len(ranking.Fits) != len(marginNames) {
		return nil, fmt.Errorf("the ranking is incomplete; skipped: %v", ranking.Skipped)
	}
	logLiks := make([]float64, len(marginNames))
	for _, fit := range ranking.Fits {
		logLiks[slices.Index(marginNames, fit.Margin.Family())] = fit.LogLik
	}
	return logLiks, nil
}
