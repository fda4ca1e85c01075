package selection

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/fit/likelihood"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/tree"
)

// The default leaves the others out where they would take minutes.
const (
	// A correlation matrix grows as d², and the search for a tree faster still.
	mostColumnsForOthers = 30
	// A row with a tied, censored or empty cell is simulated many times over. This many
	// cells in such rows take some ten seconds, and most of a gigabyte.
	mostBoxedCells = 250_000
	// Two columns have no tree, and need few simulations while their cells show this share of
	// the information. That holds up to 82% zeros in both.
	leastShown = 0.1
)

// tooCostly says why the default leaves the others out, or is empty.
func tooCostly(s *ranked.Sample) string {
	if s.Dim() > mostColumnsForOthers {
		return fmt.Sprintf("there are over %d columns", mostColumnsForOthers)
	}
	left := mostBoxedCells / s.Dim()
	if s.Len() <= left || !s.Incomplete() || s.Dim() == 2 && shown(s, 0)*shown(s, 1) >= leastShown {
		return ""
	}
	for i := range s.Len() {
		for j := range s.Dim() {
			if lo, hi := likelihood.Span(s, i, j); lo < hi {
				left--
				break
			}
		}
	}
	if left < 0 {
		return fmt.Sprintf("over %d rows have ties, censoring or empty cells, which makes them slow", mostBoxedCells/s.Dim())
	}
	return ""
}

// shown returns the mean share of its margin that a cell of column j rules out.
func shown(s *ranked.Sample, j int) float64 {
	covered := 0.0
	for i := range s.Len() {
		lo, hi := likelihood.Span(s, i, j)
		covered += hi - lo
	}
	return 1 - covered/float64(s.Len())
}

// OtherCandidates returns the families that Select fits by default beside the Archimedean
// ones: gaussian and t, and a tree if there are more than two columns. There are none beyond
// 30 columns, or beyond 250,000/d rows with ties, censoring or empty cells, or for a nil sample.
// Two columns have that limit only if nearly all is hidden, as by over 82% zeros in both.
func OtherCandidates(sample *pseudoobs.Sample) []estimate.Other {
	if sample == nil {
		return nil
	}
	families, _ := defaultOthers((*ranked.Sample)(sample))
	return families
}

// defaultOthers returns OtherCandidates, or a warning that says why there are none.
func defaultOthers(s *ranked.Sample) (families []estimate.Other, warnings []string) {
	if reason := tooCostly(s); reason != "" {
		return nil, []string{"tree, gaussian and t were not tried, as " + reason + "; name them to fit them"}
	}
	all := []estimate.Other{{Name: kinds.Tree}, {Name: elliptical.Gaussian}, {Name: elliptical.T}}
	if s.Dim() == 2 {
		return all[1:], nil
	}
	return all, nil
}

// fitOthers fits the other families, if a likelihood can compare them with the Archimedean
// fit that the order puts first. If not, it says so.
func (r *Result) fitOthers(ctx context.Context, sample *pseudoobs.Sample, order ranking, models []estimate.Result, opts Options) (fitted []estimate.Result) {
	families, byDefault := opts.Others, opts.Others == nil && opts.Families == nil && opts.Criterion != Distance
	if byDefault {
		var warnings []string
		families, warnings = defaultOthers((*ranked.Sample)(sample))
		r.Warnings = append(r.Warnings, warnings...)
	}
	if first := order.entries[0]; opts.Criterion == Distance || order.criterion == Distance && (!first.HasLogLik || math.IsInf(first.LogLik, -1)) {
		for _, family := range families {
			r.skipOther(family.Name, "only a likelihood could compare it, and the ranking is by Kendall distance; the option Criterion \"bic\" asks for one")
		}
		return nil
	}
	// Only those ahead of the best model are tested, unless all are.
	if order.criterion != Distance && opts.Test < len(models) && !(*ranked.Sample)(sample).Exact() {
		families = slices.Clone(families)
		for i, family := range families {
			if family.Name != kinds.Tree || coversFlatTrees(sample, opts.Families, family.Bases) {
				families[i].Rival = &models[order.entries[0].index]
			}
		}
	}
	results, errs := estimate.FitOthers(ctx, sample, families, estimate.Options{Method: opts.Method, Workers: opts.Workers})
	for i, result := range results {
		if errs[i] != nil {
			r.Skipped = append(r.Skipped, Skipped{families[i].Name, errs[i].Error()})
		} else {
			fitted = append(fitted, result)
		}
	}
	return fitted
}

// coversFlatTrees reports whether the candidates hold every family that a tree of one node
// could choose, so that it cannot beat the best of them. Either list may be nil, for the default.
func coversFlatTrees(sample *pseudoobs.Sample, candidates []copula.Family, bases []generator.Family) bool {
	if bases == nil {
		if candidates == nil {
			return true
		}
		bases = generator.Standard()
	}
	if candidates == nil {
		candidates = Candidates(sample, generator.Standard())
	}
	return !slices.ContainsFunc(Candidates(sample, bases), func(f copula.Family) bool {
		return !slices.ContainsFunc(candidates, func(c copula.Family) bool { return c.Name() == f.Name() })
	})
}

func (r *Result) skipOther(name, reason string) {
	r.Skipped = append(r.Skipped, Skipped{name, name + ": " + reason})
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
			r.skipOther(result.Name(), "it has no Kendall distance, and by BIC it is behind the best of those that have")
			continue
		}
		m := Model{Result: result, Score: math.Inf(1)}
		if l := result.Likelihood; l != nil {
			m.Score = map[Criterion]float64{BIC: l.BIC, AIC: l.AIC}[r.Criterion]
		}
		if t, ok := result.Model.(*tree.Tree); ok && len(t.Nodes()) == 1 {
			name := t.Root().Copula.Family().Name()
			if at := slices.IndexFunc(r.Models, func(m Model) bool { return m.Name() == name }); at >= 0 {
				m.SameAs = cmp.Or(r.Models[at].SameAs, name)
			}
		}
		r.Others = append(r.Others, m)
	}
	slices.SortStableFunc(r.Others, func(a, b Model) int { return cmp.Compare(a.Score, b.Score) })
}

// Ranking returns Models and Others in one list, best first. A tree of one node, which is
// the same as one of the Models, is never first.
func (r *Result) Ranking() []Model {
	all := slices.Concat(r.Models, r.Others)
	place := func(m Model) float64 {
		if m.SameAs != "" {
			return max(m.Score, r.Models[0].Score)
		}
		return m.Score
	}
	slices.SortStableFunc(all, func(a, b Model) int { return cmp.Compare(place(a), place(b)) })
	return all
}

// Best returns the best model of all kinds.
func (r *Result) Best() Model { return r.Ranking()[0] }

// othersToTest returns those of the Others that Options.Test asks for.
func (r *Result) othersToTest(count int) (models []*Model) {
	all := count >= len(r.Models)+len(r.Others)
	for i := range r.Others {
		if m := &r.Others[i]; all || len(models) < count && m.SameAs == "" && m.Score < r.Models[0].Score {
			models = append(models, m)
		}
	}
	return models
}
