package archfit

import (
	"context"
	"reflect"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/model/ability"
	"github.com/fitcop/fitcop/internal/num/search"
)

// A family is a set of generators in one dimension, with a space to search. It is
// immutable.
type family struct {
	*search.Space
	base generator.Family
	dim  int
	// tunable says that Build makes a fresh generator whose Tune takes the same
	// parameters. A user's Build may hand out a shared one, or translate them.
	tunable bool
}

// Ranges returns those of the family's parameters in dimension d, for a search.
func Ranges(base generator.Family, d int) ([]search.Range, error) {
	params, err := base.Ranges(d)
	return lists.Map(params, func(p generator.Param) search.Range {
		return search.Range{Min: p.Min, Max: p.Max, OpenMin: p.OpenMin, OpenMax: p.OpenMax}
	}), err
}

func newFamily(base generator.Family, d int) (*family, error) {
	ranges, err := Ranges(base, d)
	if err != nil {
		return nil, err
	}
	f := &family{Space: search.NewSpace(ranges), base: base, dim: d}
	if builtIn, err := generator.Lookup(base.Name); err == nil {
		f.tunable = reflect.ValueOf(builtIn.Build).Pointer() == reflect.ValueOf(base.Build).Pointer()
	}
	return f, nil
}

// singleton returns the family whose only member is g.
func singleton(g generator.Generator) *family {
	only := func([]float64, int) (generator.Generator, error) { return g, nil }
	return &family{Space: search.NewSpace(nil), base: generator.Family{Build: only}, dim: g.Dim()}
}

// A member is a generator that a search moves through its family. It belongs to one
// goroutine.
type member struct {
	*family
	ctx    context.Context
	params []float64
	g      generator.Generator
}

func (f *family) newMember(ctx context.Context) *member {
	return &member{family: f, ctx: ctx, params: make([]float64, f.Len())}
}

// at returns the generator at t, valid until the next call, or nil if the
// family refuses it. Once the context is done it refuses all, which ends any search.
func (m *member) at(t []float64) generator.Generator {
	if m.ctx.Err() != nil {
		return nil
	}
	for i := range t {
		m.params[i] = m.Param(i, t[i])
	}
	if tunable, ok := m.g.(ability.Tunable); ok && m.tunable {
		tunable.Tune(ability.Key{}, m.params, m.dim)
		return m.g
	}
	g, err := m.base.Build(m.params, m.dim)
	if err != nil {
		return nil
	}
	m.g = g
	return g
}
