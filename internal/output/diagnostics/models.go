package diagnostics

import (
	"fmt"
	"strings"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/elliptical"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/selection"
	"github.com/fitcop/fitcop/tree"
)

// ModelOf returns the candidate's distribution, of which a caller may set either field.
func ModelOf(m selection.Model) copula.Model {
	if m.Copula != nil {
		return m.Copula
	}
	return m.Model
}

func (in Input) best() copula.Model { return ModelOf(in.Models[0]) }

// A shown model has the same style in every picture.
type shown struct {
	*copula.Copula // nil unless the model is Archimedean
	model          copula.Model
	style          int
}

func show(model copula.Model, style int) shown {
	c, _ := model.(*copula.Copula)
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
		if next := show(ModelOf(m), min(rank, maxCurves)); rank < count || isNonparametric(next.Copula) {
			models = append(models, next)
		}
		rank++
	}
	return models
}

func isNonparametric(c *copula.Copula) bool {
	return c != nil && strings.HasPrefix(c.Family().Name(), string(estimate.Nonparametric))
}

func (m shown) line(x, y []float64) chart.Series {
	return chart.Series{Name: label(m.model), Role: chart.ModelLine, Style: m.style, X: x, Y: y}
}

// label names a model with its parameters, or with what stands for them if they are many.
func label(model copula.Model) string {
	var details []string
	switch m := model.(type) {
	case *tree.Tree:
		details = []string{"1 node"}
		if count := len(m.Nodes()); count > 1 {
			details[0] = fmt.Sprintf("%d nodes", count)
		}
	case *elliptical.Copula:
		if m.Dim() == 2 {
			details = append(details, signed("%.4g", m.Correlation().At(0, 1)))
		}
		if m.Name() != elliptical.Gaussian {
			details = append(details, fmt.Sprintf("df %.3g", m.DF()))
		}
	default:
		for _, p := range kinds.Params(model) {
			details = append(details, signed("%.4g", p))
		}
	}
	if len(details) == 0 {
		return kinds.Name(model)
	}
	return kinds.Name(model) + " (" + strings.Join(details, ", ") + ")"
}

// signed formats v with a true minus sign.
func signed(format string, v float64) string {
	return strings.Replace(fmt.Sprintf(format, v), "-", "−", 1)
}
