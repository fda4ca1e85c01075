package risk

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/digits"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/sum/aggregate"
	"github.com/fitcop/fitcop/joint"
)

// leastDraws leaves each of the simulation's independent parts some points.
const leastDraws = 1 << 10

var defaultLevels = []float64{0.95, 0.99, 0.995}

// A book is a model's lines with their terms, and the figures that are wanted of them.
type book struct {
	Options
	model  *joint.Model
	covers []*aggregate.Layer // by line
}

func newBook(model *joint.Model, opts Options) (*book, error) {
	d := model.Dim()
	b := &book{Options: opts, model: model, covers: make([]*aggregate.Layer, d)}
	if b.Draws = cmp.Or(b.Draws, aggregate.DefaultDraws); b.Levels == nil {
		b.Levels = defaultLevels
	}
	for j := 0; opts.Names == nil && j < d; j++ {
		b.Names = append(b.Names, fmt.Sprint(j+1))
	}
	if b.History != nil {
		b.Count = cmp.Or(b.Count, b.History.Count)
	}
	b.Count = cmp.Or(b.Count, model.Count())
	if err := cmp.Or(b.check(d), CheckTreaties(b.Treaties)); err != nil {
		return nil, err
	}
	for j, cover := range b.Covers {
		b.covers[j] = (*aggregate.Layer)(&cover)
	}
	return b, nil
}

// Check returns an error unless the limit is positive, and the attachment finite and at least 0.
func (l Layer) Check() error {
	if !(l.Limit > 0) || !(l.Attachment >= 0) || math.IsInf(l.Attachment, 1) {
		return fmt.Errorf("a layer needs a limit above 0 and a finite attachment of at least 0; got %v xs %v", l.Limit, l.Attachment)
	}
	return nil
}

// String writes the layer as "500,000 xs 250,000".
func (l Layer) String() string { return digits.Exact(l.Limit) + " xs " + digits.Exact(l.Attachment) }

func (b *book) check(d int) error {
	switch {
	case len(b.Names) != d:
		return fmt.Errorf("there are %d names for %d lines", len(b.Names), d)
	case b.Draws < leastDraws:
		return fmt.Errorf("a simulation needs at least %d draws, not %d", leastDraws, b.Draws)
	case b.Count != nil && b.Count.Mean() == 0:
		return errors.New("the count is empty; make one with frequency.New")
	case b.Count == nil && len(b.Treaties) > 0:
		return errors.New("a treaty is priced for a year, so it needs the number of claims: give a count, or dates to fit one to")
	case !numeric.Finite(b.Amounts...):
		return fmt.Errorf("an amount must be finite; got %v", b.Amounts)
	}
	for _, level := range b.Levels {
		if !(level > 0 && level < 1) {
			return fmt.Errorf("a level lies strictly between 0 and 1, as 0.995 does; got %v", level)
		}
	}
	lines := slices.Concat(slices.Collect(maps.Keys(b.Covers)), slices.Collect(maps.Keys(b.ProRata)), slices.Collect(maps.Values(b.ProRata)))
	for _, j := range slices.Sorted(slices.Values(lines)) {
		if j < 0 || j >= d {
			return fmt.Errorf("there is no line %d; the model has %d", j+1, d)
		}
	}
	layers := slices.Clone(b.Layers)
	for j := range d {
		if cover, covered := b.Covers[j]; covered {
			layers = append(layers, cover)
		}
		if err := b.checkProRata(j); err != nil {
			return err
		}
	}
	for _, layer := range layers {
		if err := layer.Check(); err != nil {
			return err
		}
	}
	return nil
}

func (b *book) checkProRata(expense int) error {
	loss, shared := b.ProRata[expense]
	_, covered := b.Covers[loss]
	_, chained := b.ProRata[loss]
	switch {
	case !shared:
	case chained:
		return fmt.Errorf("%s cannot be shared pro rata with %s, which is itself an expense", b.Names[expense], b.Names[loss])
	case !covered:
		return message.New("%s is shared pro rata with %s, which has no cover; give it one with %v", b.Names[expense], message.Column(b.Names[loss]), message.Covers)
	}
	return nil
}

func (b *book) portfolio(model *joint.Model) aggregate.Portfolio {
	return aggregate.Portfolio{Copula: model.Copula(), Margins: model.Margins(), Covers: b.covers, ProRata: b.ProRata}
}
