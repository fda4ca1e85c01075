package selection

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/pseudoobs"
)

// fitOthers fits the other families, if a likelihood can compare them with the Archimedean
// fit that the order puts first. If not, it says so.
func (r *Result) fitOthers(ctx context.Context, sample *pseudoobs.Sample, order ranking, models []estimate.Result, opts Options) (fitted []estimate.Result) {
	families := slices.Clone(opts.Others)
	if first := order.entries[0]; opts.Criterion == Distance || order.criterion == Distance && (!first.HasLogLik || math.IsInf(first.LogLik, -1)) {
		for _, family := range families {
			r.skip(family.Name, message.New("%s: only a likelihood could compare it, and the ranking is by Kendall distance; %v asks for one",
				family.Name, message.Criterion.Is("bic")))
		}
		return nil
	}
	// Only those ahead of the best model are tested, unless all are.
	if order.criterion != Distance && opts.Test < len(models) && !(*ranked.Sample)(sample).Exact() {
		for i, family := range families {
			if kind, _ := kinds.Lookup(family.Name); !kind.HasBases || coversFlatTrees(sample, opts.Families, family.Bases) {
				families[i].Rival = &models[order.entries[0].index]
			}
		}
	}
	results, errs := estimate.FitOthers(ctx, sample, families, estimate.Options{Method: opts.Method, Workers: opts.Workers})
	for i, result := range results {
		if errs[i] != nil {
			r.skip(families[i].Name, errs[i])
		} else {
			fitted = append(fitted, result)
		}
	}
	return fitted
}

// coversFlatTrees reports whether the candidates hold every family that a tree of one node
// could choose, so that it cannot beat the best of them. nil bases are the default ones.
func coversFlatTrees(sample *pseudoobs.Sample, candidates []copula.Family, bases []generator.Family) bool {
	if bases == nil {
		bases = generator.Standard()
	}
	return len(notAmong(candidates, Candidates(sample, bases))) == 0
}

// beats reports whether one of the others has a lower BIC than every entry.
func beats(others []estimate.Result, order ranking, n int) bool {
	return slices.ContainsFunc(others, func(other estimate.Result) bool {
		return other.Likelihood != nil && !slices.ContainsFunc(order.entries, func(e entry) bool { return BIC.score(e.Quality, n) <= other.Likelihood.BIC })
	})
}

// addOthers ranks the other fits on the scale of the Models.
func (r *Result) addOthers(fitted []estimate.Result) {
	for _, result := range fitted {
		if r.Criterion == Distance {
			r.skip(result.Name(), fmt.Errorf("%s: it has no Kendall distance, and by BIC it is behind the best of those that have", result.Name()))
			continue
		}
		m := Model{Result: result, Score: math.Inf(1)}
		if l := result.Likelihood; l != nil {
			m.Score = map[Criterion]float64{BIC: l.BIC, AIC: l.AIC}[r.Criterion]
		}
		if t, ok := result.Model.(kinds.Nested); ok && len(t.Nodes()) == 1 {
			name := t.Root().Copula.Family().Name()
			if at := slices.IndexFunc(r.Models, func(m Model) bool { return m.Name() == name }); at >= 0 {
				m.SameAs = cmp.Or(r.Models[at].SameAs, name)
			}
		}
		r.Others = append(r.Others, m)
	}
	slices.SortStableFunc(r.Others, func(a, b Model) int { return cmp.Compare(a.Score, b.Score) })
}
