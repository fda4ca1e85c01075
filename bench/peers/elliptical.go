package main

import (
	"context"
	"encoding/csv"
	"fmt"
	"os/exec"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/internal/fit/ellipticalfit"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/pseudoobs"
)

const uraniumRows, uraniumColumns = 655, 7

// studentJobs returns the fit of a t copula to the uranium data, which R's package copula
// holds. So there is no such job without R.
func studentJobs(rscript string) []job {
	if exec.Command(rscript, "-e", `stopifnot(nzchar(system.file(package = "copula")))`).Run() != nil {
		return nil
	}
	return []job{{
		name: "t", title: fmt.Sprintf("Rank, and fit a t copula by pseudo-likelihood to uranium, %s", shape(uraniumRows, uraniumColumns)),
		target: 100, request: request{task: "t", family: elliptical.T, rows: uraniumRows, columns: uraniumColumns},
		// R's optimiser leaves df uncertain in the second decimal.
		agreement: within("the log-likelihood, df and the correlations", 0.001, 0.1, 0.001),
		prepare:   func(ctx context.Context) (*mat.Dense, error) { return uranium(ctx, rscript) },
		fitcop:    fitStudent,
	}}
}

func uranium(ctx context.Context, rscript string) (*mat.Dense, error) {
	const script = `data(uranium, package = "copula"); write.table(uranium, sep = ",", row.names = FALSE, col.names = FALSE)`
	text, err := exec.CommandContext(ctx, rscript, "-e", script).Output()
	if err != nil {
		return nil, fmt.Errorf("reading uranium from R's package copula: %w", err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil || len(rows) != uraniumRows || len(rows[0]) != uraniumColumns {
		return nil, fmt.Errorf("uranium in R's package copula is not a table of %s", shape(uraniumRows, uraniumColumns))
	}
	data := mat.NewDense(uraniumRows, uraniumColumns, nil)
	for i, row := range rows {
		for j, field := range row {
			if data.RawRowView(i)[j], err = strconv.ParseFloat(field, 64); err != nil {
				return nil, err
			}
		}
	}
	return data, nil
}

// fitStudent returns the log-likelihood, df and the correlations, with average ranks for ties.
func fitStudent(ctx context.Context, data *mat.Dense) ([]float64, error) {
	sample, err := pseudoobs.New(data, pseudoobs.Options{Ties: pseudoobs.Average})
	if err != nil {
		return nil, err
	}
	fit, err := ellipticalfit.Estimator((*ranked.Sample)(sample), elliptical.T, modelfit.PseudoLikelihood).Fit(ctx, 0)
	if err != nil {
		return nil, err
	}
	params := fit.Estimate().Params
	last := len(params) - 1
	return append([]float64{fit.Quality().LogLik, params[last]}, params[:last]...), nil
}
