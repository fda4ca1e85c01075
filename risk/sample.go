package risk

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/sum/aggregate"
	"github.com/fitcop/fitcop/joint"
)

// ApplyCovers replaces each row of amounts by what its lines pay under the options' Covers and ProRata.
func ApplyCovers(claims *mat.Dense, opts Options) error {
	if claims == nil || claims.IsEmpty() {
		return errors.New("there are no claims to cover")
	}
	_, d := claims.Dims()
	b := book{Options: Options{Covers: opts.Covers, ProRata: opts.ProRata, Names: opts.Names, Draws: leastDraws}}
	for j := 0; opts.Names == nil && j < d; j++ {
		b.Names = append(b.Names, strconv.Itoa(j+1))
	}
	if err := b.check(d); err != nil {
		return err
	}
	terms := aggregate.Portfolio{Covers: make([]*aggregate.Layer, d), ProRata: b.ProRata}
	for j, cover := range b.Covers {
		terms.Covers[j] = (*aggregate.Layer)(&cover)
	}
	for j, paid := range payments(terms, claims) {
		claims.SetCol(j, paid)
	}
	return nil
}

// payments returns those of the claims, by line.
func payments(terms aggregate.Portfolio, claims *mat.Dense) [][]float64 {
	_, d := claims.Dims()
	columns := lists.Map(lists.Indices[int](d), func(j int) []float64 { return mat.Col(nil, j, claims) })
	terms.Pays(columns)
	return columns
}

// A Year is a simulated one. Its amounts are those after any covers.
type Year struct {
	Claims int
	// Lines has each line's total, and Total is theirs. Largest is the sum of the largest claim, or 0 without a claim.
	Lines          []float64
	Total, Largest float64
	// Ceded is what each treaty pays, and Net the Total less all of that.
	Ceded []float64
	Net   float64
}

// yearsAtOnce bounds the counts in memory. Each such block has its own seed.
const yearsAtOnce = 1 << 12

// StreamYears hands n independent years to emit, in constant memory. emit must not keep a year's
// slices. The count, the covers and the treaties are as in Compute. The draws depend on
// Options.Seed, not on Workers.
func StreamYears(ctx context.Context, model *joint.Model, n int, opts Options, emit func(Year) error) error {
	switch {
	case model == nil || model.Dim() == 0:
		return errors.New("there is no model")
	case n < 0:
		return fmt.Errorf("the number of years must be at least 0, not %d", n)
	case n > 0 && emit == nil:
		return errors.New("there is no function to take the years")
	}
	b, err := newBook(model, opts)
	if err != nil {
		return err
	}
	if b.Count == nil {
		return errors.New("a year needs the number of claims: give a count, or a model that has one")
	}
	l := ledger{treaties: b.Treaties, emit: emit, year: Year{Lines: make([]float64, model.Dim()), Ceded: make([]float64, len(b.Treaties))}}
	terms, seeds := b.portfolio(model), random.New(b.Seed, random.Years, -1) // the replicates of a simulation count from 0
	for left := n; left > 0 && err == nil; left -= yearsAtOnce {
		seed := seeds.Seed()
		if l.counts, err = b.Count.Sample(min(left, yearsAtOnce), seed); err != nil {
			return err
		}
		claims := lists.Sum(l.counts, func(count int) int { return count })
		if err := l.closeFullYears(); err != nil {
			return err
		}
		err = model.Stream(ctx, claims, joint.SampleOptions{Seed: seed, Workers: b.Workers}, func(piece *mat.Dense) error { return l.add(payments(terms, piece)) })
		if err == nil {
			err = ctx.Err() // years without claims never ask
		}
	}
	return err
}

// A ledger deals claims out to years.
type ledger struct {
	treaties []Treaty
	emit     func(Year) error
	counts   []int // of the open year and those after it
	year     Year  // until it is closed, Ceded has the totals in the layers
}

func (l *ledger) add(lines [][]float64) error {
	y := &l.year
	for i := range lines[0] {
		sum := 0.0
		for j, line := range lines {
			y.Lines[j] += line[i]
			sum += line[i]
		}
		for k, t := range l.treaties {
			y.Ceded[k] += t.terms().Pays(sum)
		}
		if y.Claims == 0 || sum > y.Largest {
			y.Largest = sum
		}
		y.Claims, y.Total = y.Claims+1, y.Total+sum
		if err := l.closeFullYears(); err != nil {
			return err
		}
	}
	return nil
}

// closeFullYears emits the open year if it has all its claims, and any after it that have none.
func (l *ledger) closeFullYears() error {
	for y := &l.year; len(l.counts) > 0 && l.counts[0] == y.Claims; l.counts = l.counts[1:] {
		y.Net = y.Total
		for k, t := range l.treaties {
			y.Ceded[k] = t.Cedes(y.Ceded[k])
			y.Net -= y.Ceded[k]
		}
		if err := l.emit(*y); err != nil {
			return err
		}
		clear(y.Lines)
		clear(y.Ceded)
		*y = Year{Lines: y.Lines, Ceded: y.Ceded}
	}
	return nil
}
