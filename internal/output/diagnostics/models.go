package diagnostics

import (
	"fmt"
	"strings"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/selection"
)

// ModelOf returns the candidate's distribution, of which a caller may set either field.
func ModelOf(m selection.Model) copula.Model { return kinds.ModelOf(m.Copula, m.Model) }

func (in Input) best() copula.Model { return ModelOf(in.Models[0]) }

// A shown model has the same style in every picture.
type shown struct {
	kinds.Generated // nil if the model has no generator
	model           copula.Model
	style           int
}

func show(model copula.Model, style int) shown {
	c, _ := model.(kinds.Generated)
	return shown{c, model, style}
}

// leading returns the best count distinct models, and the nonparametric one if there is one.
func (in Input) leading(count int) []shown {
	var models []shown
	rank := 0
	for _, m := range in.Models {
		if m.SameAs != "" && rank > 0 {
			continue
		}
		if next := show(ModelOf(m), min(rank, maxCurves)); rank < count || isNonparametric(next.model) {
			models = append(models, next)
		}
		rank++
	}
	return models
}

func isNonparametric(model copula.Model) bool {
	return strings.HasPrefix(kinds.Name(model), string(estimate.Nonparametric))
}

func (m shown) line(x, y []float64) chart.Series {
	return chart.Series{Name: label(m.model), Role: chart.ModelLine, Style: m.style, X: x, Y: y}
}

// label names a model with its parameters, or with what stands for them if they are many.
func label(model copula.Model) string {
	var details []string
	member := kinds.Of(model)
	if many, ok := member.(kinds.Abridged); ok {
		details = many.Abridge()
	} else {
		details = lists.Map(member.Params(), func(p float64) string { return fmt.Sprintf("%.4g", p) })
	}
	if len(details) == 0 {
		return member.Name()
	}
	return member.Name() + " (" + strings.Join(lists.Map(details, trueMinus), ", ") + ")"
}

func trueMinus(number string) string { return strings.Replace(number, "-", "−", 1) }
