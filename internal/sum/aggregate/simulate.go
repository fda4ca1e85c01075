package aggregate

import (
	"context"

	"github.com/fitcop/fitcop/internal/base/parallel"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/sum/tilted"
)

// DefaultDraws is the work of a simulation that asks for none. Powers of two do best.
const DefaultDraws = 1 << 18

const (
	// replicates is the number of independent randomisations. Fewer would make each more
	// even, and their spread a poorer measure of the error.
	replicates = 8
	// studentQuantile is the 97.5% point of Student's t with replicates − 1 degrees of freedom.
	studentQuantile = 2.3646
	// leastDraws gives every stratum enough points to reach a tail.
	leastDraws = 1 << 10
	// maxRanked is how many draws are sorted to find the VaRs, which takes some tens of MB.
	maxRanked = 1 << 20
	// maxKeptCells is how many amounts are kept for the second pass, in 64 MB, and not drawn again.
	maxKeptCells = 1 << 23
	// evenEmphasis is the part of the tilting that all lines share equally, whatever their size.
	evenEmphasis = 0.25
)

// Simulation is the Engine for any portfolio. It uses quasi-random importance sampling, in
// memory that does not grow with the draws. Their number is rounded up to a multiple of 64.
//
// Only bounded quantities are simulated: each line is capped where it alone would take S past
// the amount in question, and what lies above the cap comes exactly from its margin. So the
// errors hold under an infinite variance too.
type Simulation struct{}

// Name implements Engine.
func (Simulation) Name() string { return "simulation" }

// Figures implements Engine.
func (Simulation) Figures(ctx context.Context, p Portfolio, r Request) (Figures, error) {
	lines, err := p.payouts()
	if err != nil {
		return Figures{}, err
	}
	return simulate(ctx, p, lines, allLines, r)
}

// allLines stands for the whole sum, where one line might be named.
const allLines = -1

// A simulation draws the lines, or one of them, in runs: one for each stratum of each replicate.
type simulation struct {
	ctx     context.Context
	request Request
	sampler tilted.Sampler
	lines   []*payout
	only    int    // the one line that enters the sum, or allLines
	terms   []term // of the sum
	draws   int
}

// A batch is some draws of one run.
type batch struct {
	amounts     [][]float64 // by term
	sum, weight []float64
}

func simulate(ctx context.Context, p Portfolio, lines []*payout, only int, r Request) (Figures, error) {
	sampler, err := tilted.New(ctx, p.Copula, emphasis(lines))
	if err != nil {
		return Figures{}, err
	}
	if r.Draws == 0 {
		r.Draws = DefaultDraws
	}
	const unit = replicates * tilted.Parts
	s := &simulation{ctx: ctx, request: r, sampler: sampler, lines: lines, only: only, draws: (max(r.Draws, leastDraws) + unit - 1) / unit * unit}
	for j := range lines {
		if only == allLines || j == only {
			s.terms = append(s.terms, newTerm(lines, j, expensePair(ctx, p.Copula, lines, j)))
		}
	}
	sample, kept, err := s.rank()
	if err != nil {
		return Figures{}, err
	}
	plan := s.plan(sample)
	tallies := make([]*tally, s.runs())
	err = s.eachRun(func(run int) error {
		tallies[run] = plan.newTally()
		if kept == nil {
			return s.draw(run, s.draws, false, tallies[run].add)
		}
		for _, b := range kept[run] {
			tallies[run].add(b)
		}
		return nil
	})
	if err != nil {
		return Figures{}, err
	}
	figures := s.estimate(plan, sample, tallies)
	if err := ctx.Err(); err != nil {
		return Figures{}, err
	}
	return figures.checked()
}

// emphasis favours the lines that can make the sum large, in proportion to their squared reach.
func emphasis(lines []*payout) []float64 {
	chances, largest := make([]float64, len(lines)), 0.0
	for j, line := range lines {
		chances[j] = line.reach()
		largest = max(largest, chances[j])
	}
	if largest > 0 {
		vmath.Affine(chances, chances, 1/largest, 0)
		vmath.Mul(chances, chances, chances)
	} else {
		vmath.Fill(chances, 1)
	}
	vmath.Affine(chances, chances, (1-evenEmphasis)/vmath.Sum(chances), evenEmphasis/float64(len(lines)))
	return chances
}

func (s *simulation) runs() int { return replicates * len(s.sampler.Strata()) }

func (s *simulation) eachRun(work func(run int) error) error {
	errs := make([]error, s.runs())
	if err := parallel.For(s.ctx, len(errs), s.request.Workers, func(_, run int) { errs[run] = work(run) }); err != nil {
		return err
	}
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

// lengthOf returns how many of so many draws in all fall to a run.
func (s *simulation) lengthOf(run, draws int) int {
	return draws / (replicates * tilted.Parts) * s.sampler.Strata()[run/replicates]
}

// draw hands a run's part of so many draws to use, which may keep the batches only if keep is set.
func (s *simulation) draw(run, draws int, keep bool, use func(batch)) error {
	next := s.sampler.Run(run/replicates, s.request.Seed, run)
	length, d := s.lengthOf(run, draws), len(s.lines)
	var rows [][]float64
	for first := 0; first < length; first += scratch.Block {
		if err := s.ctx.Err(); err != nil {
			return err
		}
		if n := min(scratch.Block, length-first); keep || rows == nil || n < len(rows[0]) {
			rows = scratch.Grid[float64](d+2, n)
		}
		b := batch{amounts: rows[:d], sum: rows[d], weight: rows[d+1]}
		if err := next(s.ctx, b.amounts, b.weight, first); err != nil {
			return err
		}
		for j, line := range s.lines {
			line.amountsAt(b.amounts[j], b.amounts[j])
		}
		pay(s.lines, b.amounts)
		if s.only != allLines {
			b.amounts = b.amounts[s.only : s.only+1]
		}
		clear(b.sum)
		for _, column := range b.amounts {
			vmath.AddScaled(b.sum, b.sum, 1, column)
		}
		use(b)
	}
	return nil
}
