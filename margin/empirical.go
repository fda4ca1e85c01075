package margin

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/fitcop/fitcop/internal/num/numeric"
)

const empiricalName = "empirical"

// Empirical returns the Kaplan–Meier estimate of the sample's law, which allows for
// censoring and entry points. It is the law given the least entry point. Mass that is
// left beyond the largest value, if that is censored, is put on that value.
func Empirical(s Sample) (*Margin, error) {
	d, err := s.prepare()
	if err != nil {
		return nil, s.named(err)
	}
	m, _, err := d.empirical(math.Inf(1))
	return m, s.named(err)
}

// A remainder is what the Kaplan–Meier estimate says of the mass beyond a point.
type remainder struct {
	left     float64 // the mass beyond it
	variance float64 // of log left, by Greenwood's formula
}

// empirical returns the Kaplan–Meier estimate, with all its mass beyond upTo put on
// the largest value.
func (d *data) empirical(upTo float64) (*Margin, remainder, error) {
	var atoms []Atom
	limit := remainder{left: 1}
	top := math.Inf(-1)
	for _, r := range d.rows {
		top = max(top, r.value)
	}
	events, censored, entries := d.tallies()
	atRisk := float64(len(d.rows)) - entries.total()
	nextCensored, nextEntry := 0, 0
	for i, x := range events.x {
		if x > upTo {
			break
		}
		for ; nextEntry < len(entries.x) && entries.x[nextEntry] <= x; nextEntry++ {
			atRisk += entries.count[nextEntry]
		}
		for ; nextCensored < len(censored.x) && censored.x[nextCensored] < x; nextCensored++ {
			atRisk -= censored.count[nextCensored]
		}
		count := events.count[i]
		if count == atRisk && x < top {
			return nil, limit, fmt.Errorf("no row is under observation just above %g, so there is no empirical law; fit a family", x)
		}
		atoms = append(atoms, Atom{x, limit.left * count / atRisk})
		limit.left *= (atRisk - count) / atRisk
		limit.variance += count / (atRisk * (atRisk - count))
		atRisk -= count
	}
	if last := len(atoms) - 1; last >= 0 && atoms[last].Value == top {
		atoms[last].Mass += limit.left
	} else if limit.left > 0 {
		atoms = append(atoms, Atom{top, limit.left})
	}
	zero, total := 0.0, 0.0
	var values, masses []float64
	for _, a := range atoms {
		if a.Value == 0 {
			zero = a.Mass
			continue
		}
		values, masses, total = append(values, a.Value), append(masses, a.Mass), total+a.Mass
	}
	if len(values) == 0 {
		return nil, limit, errAllZero
	}
	for i := range masses {
		masses[i] /= total
	}
	m, err := Margin{body: newEmpirical(values, masses)}.with(zero, noTail)
	return m, limit, err
}

// followed returns the Kaplan–Meier estimate of the chance that a row's limit is at
// least x. A row whose value is a limit, but is not censored, says nothing of that limit.
func (d *data) followed() func(x float64) float64 {
	events, censored, entries := d.tallies()
	atRisk := float64(len(d.rows)) - entries.total()
	chance := make([]float64, len(censored.x)+1)
	chance[0] = 1
	nextEvent, nextEntry := 0, 0
	for i, limit := range censored.x {
		for ; nextEntry < len(entries.x) && entries.x[nextEntry] <= limit; nextEntry++ {
			atRisk += entries.count[nextEntry]
		}
		for ; nextEvent < len(events.x) && events.x[nextEvent] <= limit; nextEvent++ {
			atRisk -= events.count[nextEvent]
		}
		chance[i+1] = chance[i] * (1 - censored.count[i]/atRisk)
		atRisk -= censored.count[i]
	}
	return func(x float64) float64 { return chance[sort.SearchFloat64s(censored.x, x)] }
}

var errAllZero = errors.New("every value is 0")

// empirical is a law on finitely many values, none of which is 0.
type empirical struct {
	light
	values, masses []float64
	// At each value: P(X ≤ x), P(X > x), E[X; X ≤ x] and E (X − x)₊.
	cdf, survival, partial, excess []float64
	// guide[k] is the first value whose cdf is in or beyond slot k. It spares a quantile most of its search.
	guide []int
}

func newEmpirical(values, masses []float64) *empirical {
	n := len(values)
	e := &empirical{
		values: values, masses: masses,
		cdf: make([]float64, n), survival: make([]float64, n), partial: make([]float64, n), excess: make([]float64, n),
	}
	cdf, partial := 0.0, 0.0
	for i, v := range values {
		cdf, partial = cdf+masses[i], partial+masses[i]*v
		e.cdf[i], e.partial[i] = cdf, partial
	}
	for i := n - 2; i >= 0; i-- {
		e.survival[i] = e.survival[i+1] + masses[i+1]
		e.excess[i] = e.excess[i+1] + e.survival[i]*(values[i+1]-values[i])
	}
	for i, cdf := range e.cdf {
		for len(e.guide) <= e.slot(cdf) {
			e.guide = append(e.guide, i)
		}
	}
	for len(e.guide) < n+2 {
		e.guide = append(e.guide, n)
	}
	return e
}

// slot returns which of as many equal parts as there are values holds a probability.
func (e *empirical) slot(p float64) int {
	return min(max(int(p*float64(len(e.values))), 0), len(e.values))
}

func (e *empirical) support() (lo, hi float64) { return e.values[0], e.values[len(e.values)-1] }

// last returns the index of the greatest value that is at most x.
func (e *empirical) last(x float64) int {
	i, found := slices.BinarySearch(e.values, x)
	if found {
		return i
	}
	return i - 1
}

func (e *empirical) logTails(x float64) (lower, upper float64) {
	i := e.last(x)
	return numeric.LogOf(e.cdf[i], e.survival[i]), numeric.LogOf(e.survival[i], e.cdf[i])
}

func (*empirical) logDensity(x, _ float64) float64 { return x - math.Inf(1) }

func (e *empirical) quantile(p, _ float64) float64 {
	// fuzz covers the rounding in sums of masses, so that the quantile at k/n is the
	// k-th of n values.
	const fuzz = 1e-11
	k := e.slot(p - fuzz)
	i, _ := slices.BinarySearch(e.cdf[e.guide[k]:e.guide[k+1]], p-fuzz)
	return e.values[min(e.guide[k]+i, len(e.values)-1)]
}

func (e *empirical) mean() float64 { return e.partial[len(e.values)-1] }

func (e *empirical) limitedMean(x float64) float64 {
	i := e.last(x)
	return e.partial[i] + x*e.survival[i]
}

func (e *empirical) excessMean(x float64) float64 {
	i := e.last(x)
	if i == len(e.values)-1 {
		return 0
	}
	return e.excess[i+1] + e.survival[i]*(e.values[i+1]-x)
}
