package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/datasets"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/gof"
	"github.com/fitcop/fitcop/kendall"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/selection"
)

// A job is one row of the comparison.
type job struct {
	name, title string
	target      float64 // times faster than the fastest peer
	request     request
	// perReplicate has times divided by the request's replicates.
	perReplicate bool
	// prepare is not timed. It returns the data that all sides get, if there is any.
	prepare   func(context.Context) (*mat.Dense, error)
	fitcop    func(context.Context, *mat.Dense) ([]float64, error)
	agreement agreement
}

const (
	seed          = 1
	kendallPoints = 100
	lossRows      = 1500
)

var (
	// Each of these gives τ = 1/2.
	thetas      = map[string]float64{"gumbel": 2, "clayton": 2, "frank": 5.736}
	familyNames = []string{"clayton", "gumbel", "frank", "joe", "bb1", "bb6", "bb7", "bb8"}
)

func peerJobs(shrink int, command *builtCommand) []job {
	jobs := []job{
		kendallJob(10_000/shrink, 2),
		kendallJob(10_000/shrink, 5),
		kendallJob(10_000/shrink, 10),
		testJob(200 / shrink),
		selectJob(100_000/shrink, estimate.Kendall),
		selectJob(100_000/shrink, estimate.PseudoLikelihood),
		discreteJob(100_000 / shrink),
		densityJob(1_000_000/shrink, 2),
		densityJob(100_000/shrink, 10),
	}
	for _, family := range []string{"gumbel", "clayton", "frank"} {
		jobs = append(jobs, drawJob(family, 1_000_000/shrink, 2), drawJob(family, 1_000_000/shrink, 10))
	}
	jobs = append(jobs, treeJobs(1000/min(shrink, 2))...)
	return append(jobs, tauJob(1_000_000/shrink), marginsJob(100_000/shrink), riskJob(1_000_000/shrink), readmeJob(max(50/shrink, 1), command))
}

func newRequest(task, family string, rows, columns int) request {
	return request{task: task, family: family, theta: thetas[family], rows: rows, columns: columns}
}

func (r request) model() (*copula.Copula, error) {
	return copula.New(r.family, []float64{r.theta}, r.columns)
}

func (r request) draw(ctx context.Context) (*mat.Dense, error) {
	model, err := r.model()
	if err != nil {
		return nil, err
	}
	return model.Sample(ctx, r.rows, copula.SampleOptions{Seed: seed})
}

func lossData(context.Context) (*mat.Dense, error) {
	loss, err := datasets.Lookup("loss")
	if err != nil {
		return nil, err
	}
	return loss.Matrix()
}

// onRanks puts the ranking inside the timed work.
func onRanks(
	work func(context.Context, *pseudoobs.Sample) ([]float64, error),
) func(context.Context, *mat.Dense) ([]float64, error) {
	return func(ctx context.Context, data *mat.Dense) ([]float64, error) {
		sample, err := pseudoobs.New(data, pseudoobs.Options{Seed: seed})
		if err != nil {
			return nil, err
		}
		return work(ctx, sample)
	}
}

func kendallJob(n, d int) job {
	r := newRequest("kn", "gumbel", n, d)
	return job{
		name: fmt.Sprintf("kn-%d", d), title: "K_n, " + shape(n, d), target: map[bool]float64{false: 500, true: 1000}[d == 10], request: r, prepare: r.draw,
		agreement: within("K_n at 100 points", 1e-12),
		fitcop: onRanks(func(_ context.Context, sample *pseudoobs.Sample) (values []float64, err error) {
			empirical := kendall.Estimate(sample, kendall.Options{})
			values = make([]float64, kendallPoints)
			for i := range values {
				if values[i], err = empirical.At((float64(i) + 0.5) / kendallPoints); err != nil {
					return nil, err
				}
			}
			return values, nil
		}),
	}
}

func lossTestRequest(replicates int) request {
	return request{task: "gof", family: "gumbel", rows: lossRows, columns: 2, replicates: replicates}
}

func testJob(replicates int) job {
	return job{
		name:   "gof",
		title:  fmt.Sprintf("The tests of Gumbel on LOSS/ALAE against one, per replicate of %d", replicates),
		target: 200, request: lossTestRequest(replicates), perReplicate: true, prepare: lossData,
		agreement: within("θ alone, as estimators and statistics differ", 0.03),
		fitcop: onRanks(func(ctx context.Context, sample *pseudoobs.Sample) ([]float64, error) {
			gumbel, err := copula.LookupFamily("gumbel")
			if err != nil {
				return nil, err
			}
			fit, err := estimate.Fit(ctx, sample, gumbel, estimate.Options{})
			if err != nil {
				return nil, err
			}
			_, err = gof.Test(ctx, sample, fit, gof.Options{Replicates: replicates, Seed: seed})
			return fit.Copula.Params(), err
		}),
	}
}

func selectJob(n int, method estimate.Method) job {
	r := newRequest("select", "gumbel", n, 2)
	by, tolerances := "pseudo-likelihood", []float64{0, 1e-3, 0.01}
	if method == estimate.Kendall {
		// The peers maximise the likelihood, so these differ by sampling error.
		by, tolerances = "Kendall distance", []float64{0, 4 / math.Sqrt(float64(n)), 5}
	}
	return job{
		name: "select-" + string(method), title: fmt.Sprintf("Fit and rank 8 families by %s, %s", by, shape(n, 2)),
		target: 30, request: r, prepare: r.draw,
		agreement: within("the winner, its θ and its log-likelihood", tolerances...),
		fitcop:    onRanks(selectBest(method)),
	}
}

// discreteJob records only the fifth of its margin that each value lies in.
func discreteJob(n int) job {
	const levels = 5
	r := newRequest("discrete", "gumbel", n, 2)
	return job{
		name: "select-discrete", title: fmt.Sprintf("The same with %d levels a column", levels), target: 100, request: r,
		agreement: within("the winner, its θ and its log-likelihood", 0, 1e-3, 0.01),
		prepare: func(ctx context.Context) (*mat.Dense, error) {
			draws, err := r.draw(ctx)
			if err == nil {
				draws.Apply(func(_, _ int, u float64) float64 { return math.Floor(levels * u) }, draws)
			}
			return draws, err
		},
		fitcop: onRanks(selectBest(estimate.PseudoLikelihood)),
	}
}

func selectBest(method estimate.Method) func(context.Context, *pseudoobs.Sample) ([]float64, error) {
	return func(ctx context.Context, sample *pseudoobs.Sample) ([]float64, error) {
		options := selection.Options{Method: method, Criterion: selection.BIC}
		for _, name := range familyNames {
			family, err := copula.LookupFamily(name)
			if err != nil {
				return nil, err
			}
			options.Families = append(options.Families, family)
		}
		result, err := selection.Select(ctx, sample, options)
		if err != nil {
			return nil, err
		}
		best := result.Models[0]
		if len(result.Skipped) > 0 || best.Likelihood == nil {
			return nil, fmt.Errorf("the ranking by BIC is incomplete; skipped: %v", result.Skipped)
		}
		index := slices.Index(familyNames, best.Copula.Family().Name())
		return []float64{float64(index), best.Copula.Params()[0], best.Likelihood.LogLik}, nil
	}
}

func densityJob(n, d int) job {
	r := newRequest("logdensity", "gumbel", n, d)
	return job{
		name: fmt.Sprintf("density-%d", d), title: "Gumbel log-density, " + shape(n, d),
		target: 10, request: r, prepare: r.draw, agreement: within("every value", 1e-8),
		fitcop: func(_ context.Context, points *mat.Dense) ([]float64, error) {
			model, err := r.model()
			if err != nil {
				return nil, err
			}
			return model.LogDensity(points)
		},
	}
}

func drawJob(family string, n, d int) job {
	r := newRequest("draw", family, n, d)
	return job{
		name: fmt.Sprintf("draw-%s-%d", family, d), title: fmt.Sprintf("Draws of %s, %s", family, shape(n, d)),
		target: 3, request: r, agreement: sameLaw(n, d),
		prepare: func(context.Context) (*mat.Dense, error) { return nil, nil },
		fitcop: func(ctx context.Context, _ *mat.Dense) ([]float64, error) {
			draws, err := r.draw(ctx)
			if err != nil {
				return nil, err
			}
			return draws.RawMatrix().Data, nil
		},
	}
}

func tauJob(n int) job {
	r := newRequest("tau", "gumbel", n, 2)
	return job{
		name: "tau", title: "Sample τ, " + shape(n, 2), target: 7, request: r, prepare: r.draw,
		agreement: within("τ", 1e-9),
		fitcop: onRanks(func(_ context.Context, sample *pseudoobs.Sample) ([]float64, error) {
			return []float64{kendall.Tau(sample, 0)[0][1]}, nil
		}),
	}
}

func readmeJob(replicates int, command *builtCommand) job {
	return job{
		name:   "readme",
		title:  fmt.Sprintf("`select dataset:loss --out DIR`, whole process, against %d replicates of one test", replicates),
		target: 1, request: lossTestRequest(replicates),
		prepare: func(ctx context.Context) (*mat.Dense, error) {
			if err := command.build(ctx); err != nil {
				return nil, err
			}
			return lossData(ctx)
		},
		fitcop: func(ctx context.Context, _ *mat.Dense) ([]float64, error) {
			_, err := command.run(ctx, "select", "dataset:loss", "--out", command.freshFolder())
			return nil, err
		},
	}
}
