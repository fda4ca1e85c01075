package generator

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/model/ability"
)

// maxDimension bounds the tables of coefficients, which grow as d².
const maxDimension = 2000

func checkDim(d int) error {
	if d < 2 || d > maxDimension {
		return fmt.Errorf("the dimension must be from 2 to %d, not %d", maxDimension, d)
	}
	return nil
}

// A Family is a parametric set of generators. One defined outside this module
// is fitted, tested and ranked like those of the catalogue.
type Family struct {
	Name string
	// Formula states ψ or the radial law, and Domain the range of the
	// parameters, for people to read. Both may be empty.
	Formula, Domain string
	// Params returns the parameters with their ranges in dimension d. It is
	// nil for a family without parameters.
	Params func(d int) []Param
	// MaxDim is the largest dimension for the family; 0 means no limit.
	MaxDim int
	// SymmetricTo is the largest dimension in which rotating a member gives
	// another member, so that its rotations are no new models; 0 means none.
	SymmetricTo int
	// Build makes the generator. New has checked its arguments.
	Build func(params []float64, d int) (Generator, error)
}

// A Param is a named parameter and its range. An end belongs to the range
// unless it is infinite or marked open.
type Param struct {
	Name             string
	Min, Max         float64
	OpenMin, OpenMax bool
}

// Contains reports whether value lies in the range.
func (p Param) Contains(value float64) bool {
	return !math.IsInf(value, 0) &&
		(value > p.Min || value == p.Min && !p.OpenMin) &&
		(value < p.Max || value == p.Max && !p.OpenMax)
}

// String states the range, as in "-1 ≤ theta < 1".
func (p Param) String() string {
	sign := func(open bool, strict, weak string) string {
		if open {
			return strict
		}
		return weak
	}
	lo, hi := strconv.FormatFloat(p.Min, 'g', -1, 64), strconv.FormatFloat(p.Max, 'g', -1, 64)
	below := p.Name + sign(p.OpenMax, " < ", " ≤ ") + hi
	switch {
	case math.IsInf(p.Min, -1) && math.IsInf(p.Max, 1):
		return "a finite " + p.Name
	case math.IsInf(p.Max, 1):
		return p.Name + sign(p.OpenMin, " > ", " ≥ ") + lo
	case math.IsInf(p.Min, -1):
		return below
	}
	return lo + sign(p.OpenMin, " < ", " ≤ ") + below
}

// Ranges returns the family's parameters in dimension d, or the reason why it
// has no member there.
func (f Family) Ranges(d int) ([]Param, error) {
	switch {
	case f.Build == nil:
		return nil, errors.New("the family has no Build function")
	case checkDim(d) != nil:
		return nil, fmt.Errorf("%s: %w", f.Name, checkDim(d))
	case f.MaxDim > 0 && d > f.MaxDim:
		return nil, fmt.Errorf("%s is a copula only up to dimension %d, not in dimension %d", f.Name, f.MaxDim, d)
	case f.Params == nil:
		return nil, nil
	}
	return f.Params(d), nil
}

// New returns the member with the given parameters in dimension d.
func (f Family) New(params []float64, d int) (Generator, error) {
	ranges, err := f.Ranges(d)
	if err != nil {
		return nil, err
	}
	if len(params) != len(ranges) {
		return nil, fmt.Errorf("%s takes %s; got %d", f.Name, listParams(ranges), len(params))
	}
	for i, p := range ranges {
		if !p.Contains(params[i]) {
			return nil, fmt.Errorf("%s in dimension %d needs %v; got %s = %v", f.Name, d, p, p.Name, params[i])
		}
	}
	g, err := f.Build(params, d)
	if g == nil && err == nil {
		return nil, fmt.Errorf("%s: Build returned neither a generator nor an error", f.Name)
	}
	return g, err
}

func listParams(ranges []Param) string {
	names := lists.Map(ranges, func(p Param) string { return p.Name })
	switch len(names) {
	case 0:
		return "no parameter"
	case 1:
		return "1 parameter (" + names[0] + ")"
	}
	return fmt.Sprintf("%d parameters (%s)", len(names), strings.Join(names, ", "))
}

// builtIn is what the generator of every catalogue family, a *T, can do.
type builtIn[T any] interface {
	*T
	Generator
	ability.Tunable
	ability.Identified
	ability.KnownTails
}

// build is the Build function of a catalogue family whose generator is a *T.
func build[T any, P builtIn[T]](params []float64, d int) (Generator, error) {
	g := P(new(T))
	g.Tune(ability.Key{}, params, d)
	return g, nil
}

// fixed is the Params function of a family whose ranges do not depend on d.
func fixed(params ...Param) func(int) []Param {
	return func(int) []Param { return append([]Param(nil), params...) }
}

func atLeast(name string, lo float64) Param {
	return Param{Name: name, Min: lo, Max: math.Inf(1)}
}

func above(name string, lo float64) Param {
	return Param{Name: name, Min: lo, Max: math.Inf(1), OpenMin: true}
}
