package aggregate

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// nearDraws is how many draws on each side of a VaR show how the lines share it. They
	// are a part nearPart of the draws beyond it, if that is more.
	nearDraws, nearPart = 8, 0.05
	// tieRounding is the relative distance within which sums of the same atoms may differ.
	tieRounding = 1e-13
)

// A plan says what the second pass adds up, now that the VaRs are roughly known.
type plan struct {
	terms   []term
	levels  []levelPlan
	layers  []Layer
	open    []ceiling // by layer, for the unlimited ones
	amounts []float64 // ascending
}

type levelPlan struct {
	ceiling
	valueAtRisk      float64
	nearFrom, nearTo float64
}

func clearOfTies(s float64) float64 { return s + tieRounding*math.Abs(s) }

func (s *simulation) plan(sample ranking) *plan {
	p := &plan{terms: s.terms, layers: s.request.Layers, open: make([]ceiling, len(s.request.Layers))}
	for _, level := range s.request.Levels {
		at := sample.place(1 - level)
		near := max(nearDraws, int(nearPart*float64(min(at, len(sample)-at))))
		p.levels = append(p.levels, levelPlan{
			ceilingFor(s.terms, sample[at].sum), sample[at].sum, sample[min(at+near, len(sample)-1)].sum, sample[max(at-near, 0)].sum,
		})
	}
	for i, layer := range p.layers {
		if layer.Unlimited() {
			p.open[i] = ceilingFor(s.terms, layer.Attachment)
		}
	}
	for _, amount := range s.request.Amounts {
		p.amounts = append(p.amounts, clearOfTies(amount))
	}
	slices.Sort(p.amounts)
	return p
}

// A region holds the sums, over the draws in some event, of the weight and of the weight
// times each capped term.
type region struct {
	weight float64
	terms  []float64
}

// The events at each level: S is beyond the VaR, equal to it, or near it.
const (
	beyond = iota
	tied
	near
	events
)

// A tally holds the weighted sums over one run.
type tally struct {
	*plan
	unknownMean float64
	regions     [][events]region // by level
	paid        []float64        // by layer
	exceeding   []float64        // by how many of the amounts S exceeds
}

func (p *plan) newTally() *tally {
	t := &tally{plan: p, regions: make([][events]region, len(p.levels)), paid: make([]float64, len(p.layers)), exceeding: make([]float64, len(p.amounts)+1)}
	for i := range t.regions {
		for event := range events {
			t.regions[i][event].terms = make([]float64, len(p.terms))
		}
	}
	return t
}

func (t *tally) add(b batch) {
	arena := scratch.Get()
	defer arena.Release()
	capped, total := arena.Floats(len(b.sum)), arena.Floats(len(b.sum))
	weights := arena.Rows(events, len(b.sum))
	for k, level := range t.levels {
		level.sortOut(weights, b)
		for event, weight := range weights {
			t.regions[k][event].weight += vmath.Sum(weight)
		}
		for j, column := range b.amounts {
			vmath.Clamp(capped, column, math.Inf(-1), level.caps[j])
			for event, weight := range weights {
				t.regions[k][event].terms[j] += vmath.Dot(weight, capped)
			}
		}
	}
	for k, layer := range t.layers {
		t.open[k].paid(total, capped, layer, b.amounts, b.sum)
		t.paid[k] += vmath.Dot(b.weight, total)
	}
	for j, term := range t.terms {
		if term.unknown {
			t.unknownMean += vmath.Dot(b.weight, b.amounts[j])
		}
	}
	if len(t.amounts) > 0 {
		for i, sum := range b.sum {
			below, _ := slices.BinarySearch(t.amounts, sum)
			t.exceeding[below] += b.weight[i]
		}
	}
}

// sortOut sets each event's row to the weights of the draws in it, and 0 for the others.
func (l levelPlan) sortOut(weights [][]float64, b batch) {
	for _, row := range weights {
		clear(row)
	}
	tiedFrom, tiedTo := -clearOfTies(-l.valueAtRisk), clearOfTies(l.valueAtRisk)
	for i, sum := range b.sum {
		if sum > tiedTo {
			weights[beyond][i] = b.weight[i]
		} else if sum >= tiedFrom {
			weights[tied][i] = b.weight[i]
		}
		if sum >= l.nearFrom && sum <= l.nearTo {
			weights[near][i] = b.weight[i]
		}
	}
}
