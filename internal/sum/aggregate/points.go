package aggregate

import (
	"context"
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/sum/tilted"
)

const (
	// With pointCount points a VaR of heavy tails is off by a few per cent, and its change
	// between two models by far less.
	pointCount = 1 << 12
	// A margin is read from a table at logits from −tableMargin to as far beyond the rarest
	// level, in steps that follow a tail of index 1 to 0.2%.
	tableMargin, tableStep = 8, 0.125
)

// Points are weighted draws of one copula, kept so that many margins can be tried on them. All
// get the same errors, so their figures differ smoothly, and in a fraction of a millisecond.
// Points serve one goroutine.
type Points struct {
	logits []float64 // of the table
	// cell and part say where in the table each line of each point lies.
	cell   [][]int32
	part   [][]float64
	weight []float64 // they add up to about 1

	// amounts and terms are those of the last portfolio.
	amounts [][]float64
	terms   []term
	ranker  ranker
}

// NewPoints draws from the portfolio's copula, mostly where its lines are large. rarest is the
// least chance that will be asked about. No seed moves them.
func NewPoints(ctx context.Context, p Portfolio, rarest float64) (*Points, error) {
	lines, err := p.payouts()
	if err != nil {
		return nil, err
	}
	sampler, err := tilted.New(ctx, p.Copula, emphasis(lines))
	if err != nil {
		return nil, err
	}
	d, n := len(lines), pointCount
	s := &Points{cell: scratch.Grid[int32](d, n), part: scratch.Grid[float64](d, n), weight: make([]float64, n), amounts: scratch.Grid[float64](d, n)}
	from, block := 0, make([][]float64, d)
	for stratum, parts := range sampler.Strata() {
		next, length := sampler.Run(stratum, 0, stratum), n/tilted.Parts*parts
		for first := 0; first < length; first += scratch.Block {
			to := from + min(scratch.Block, length-first)
			for j := range block {
				block[j] = s.part[j][from:to]
			}
			if err := next(ctx, block, s.weight[from:to], first); err != nil {
				return nil, err
			}
			from = to
		}
	}
	vmath.Affine(s.weight, s.weight, 1/float64(n), 0)
	for z := -float64(tableMargin); z < 2*tableMargin-math.Log(rarest); z += tableStep {
		s.logits = append(s.logits, z)
	}
	for j, column := range s.part {
		for i, z := range column {
			place := min(max((z+tableMargin)/tableStep, 0), float64(len(s.logits)-2))
			s.cell[j][i], column[i] = int32(place), place-math.Floor(place)
		}
	}
	return s, nil
}

// place sets the points' amounts to what each line pays, and returns the lines' terms.
func (s *Points) place(p Portfolio) ([]term, error) {
	lines, err := p.payouts()
	if err != nil {
		return nil, err
	}
	arena := scratch.Get()
	defer arena.Release()
	table, rises, rise := arena.Floats(len(s.logits)), arena.Floats(len(s.logits)-1), arena.Floats(len(s.weight))
	terms := make([]term, len(lines))
	for j, line := range lines {
		line.amountsAt(table, s.logits)
		vmath.AddScaled(rises, table[1:], -1, table)
		vmath.Gather(rise, rises, s.cell[j])
		vmath.Mul(rise, rise, s.part[j])
		vmath.Gather(s.amounts[j], table, s.cell[j])
		vmath.AddScaled(s.amounts[j], s.amounts[j], 1, rise)
		terms[j] = newTerm(lines, j, nil)
	}
	pay(lines, s.amounts)
	return terms, nil
}

// Figures returns those of the sum, and of each line alone, for a portfolio of the points' copula.
// They have no errors.
func (s *Points) Figures(p Portfolio, r Request) (sum Figures, alone []Figures, err error) {
	terms, err := s.place(p)
	if err != nil {
		return sum, nil, err
	}
	s.terms, alone = terms, make([]Figures, len(terms))
	for j, t := range terms {
		if t.line.loss != noLoss {
			alone[j] = s.figures(terms[j:j+1], s.amounts[j:j+1], Request{Levels: r.Levels})
		} else if alone[j], err = t.line.figures(r.Levels); err != nil {
			return sum, nil, err
		}
	}
	sum, err = s.figures(terms, s.amounts, r).checked()
	return sum, alone, err
}

// Again returns more figures of the last portfolio's sum.
func (s *Points) Again(r Request) Figures { return s.figures(s.terms, s.amounts, r) }

func (s *Points) figures(terms []term, amounts [][]float64, r Request) (f Figures) {
	arena := scratch.Get()
	defer arena.Release()
	n := len(s.weight)
	sums, worst, capped, total := arena.Floats(n), arena.Floats(n), arena.Floats(n), arena.Floats(n)
	clear(sums)
	for j, t := range terms {
		vmath.AddScaled(sums, sums, 1, amounts[j])
		if f.Mean = f.Mean.plus(1, t.mean()); t.unknown {
			f.Mean.Value += vmath.Dot(s.weight, amounts[j])
		}
	}
	sample := s.ranker.rank(sums, s.weight, 1)
	for _, level := range r.Levels {
		rest, at := 1-level, sample.place(1-level)
		clear(worst)
		for _, i := range s.ranker.order[n-1-at:] {
			worst[i] = s.weight[i]
		}
		worst[s.ranker.order[n-1-at]] -= sample[at].chance - rest
		l, c := Level{VaR: Value{Value: sample[at].sum}}, ceilingFor(terms, sample[at].sum)
		for j, excess := range c.excess {
			vmath.Clamp(capped, amounts[j], math.Inf(-1), c.caps[j])
			share := excess.plus(1, Value{Value: vmath.Dot(worst, capped)}).times(1 / rest)
			l.TVaR, l.Euler = l.TVaR.plus(1, share), append(l.Euler, share)
		}
		f.Levels = append(f.Levels, l)
	}
	for _, layer := range r.Layers {
		var c ceiling
		if layer.Unlimited() {
			c = ceilingFor(terms, layer.Attachment)
		}
		c.paid(total, capped, layer, amounts, sums)
		f.Layers = append(f.Layers, c.totalExcess().plus(1, Value{Value: vmath.Dot(s.weight, total)}))
	}
	for _, amount := range r.Amounts {
		f.Exceedance = append(f.Exceedance, Value{Value: sample.chanceAround(amount)})
	}
	return f
}

// chanceAround returns the mean of P(S > s) over the s within a quarter of the amount's distance
// from the median. Few points lie far out, and their steps would make a curve's band jagged.
func (r ranking) chanceAround(amount float64) (mean float64) {
	const places = 16
	reach := math.Abs(amount-r.exceededWith(0.5)) / 4
	for k := range places {
		mean += r.chanceAbove(clearOfTies(amount+reach*(2*float64(k)/(places-1)-1))) / places
	}
	return mean
}
