package archfit

import (
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/model/radius"
	"github.com/fitcop/fitcop/internal/num/dominance"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// tauSummary is the mean of τ-b over the pairs of columns.
type tauSummary struct {
	workers    int
	counter    dominance.Counter
	sum, pairs float64
}

func newTau() summary { return &tauSummary{workers: 1} }

func (s *tauSummary) size() int     { return 1 }
func (s *tauSummary) unit() float64 { return 0.1 }

func (s *tauSummary) add(ranks [][]int32, _ bool) {
	for a := range ranks {
		for b := range a {
			s.sum += ranked.Pairs(s.counter.Pairs(ranks[b], ranks[a], s.workers)).TauB()
			s.pairs++
		}
	}
}

func (s *tauSummary) finish(dst []float64) float64 {
	dst[0], s.sum, s.pairs = s.sum/s.pairs, 0, 0
	return 0
}

func (s *tauSummary) expect(dst []float64, g generator.Generator) { dst[0] = radius.Tau(g) }

// quickTauSummary takes the model's τ from a fixed rule, which allocates nothing.
type quickTauSummary struct {
	tauSummary
	grid   *grid
	offset float64 // the rule's error at the fitted model
}

func newQuickTau(g *grid, fitted generator.Generator) *quickTauSummary {
	return &quickTauSummary{tauSummary{workers: 1}, g, radius.Tau(fitted) - radius.QuickTau(fitted, g.logW, g.weight)}
}

func (s *quickTauSummary) of(g generator.Generator) float64 {
	return radius.QuickTau(g, s.grid.logW, s.grid.weight) + s.offset
}

func (s *quickTauSummary) expect(dst []float64, g generator.Generator) { dst[0] = s.of(g) }
