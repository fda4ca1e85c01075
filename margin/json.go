package margin

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
)

// stored is a margin in JSON.
type stored struct {
	Family string    `json:"family"`
	Params []float64 `json:"params,omitempty"`
	Values []float64 `json:"values,omitempty"`
	Masses []float64 `json:"masses,omitempty"`
	// An averaged margin is generalised Pareto from each knot, which is an amount, its cumulative
	// hazard and a shape. Beta is the scale beyond the last.
	Knots    [][]float64 `json:"knots,omitempty"`
	Beta     float64     `json:"beta,omitempty"`
	ZeroMass float64     `json:"zero_mass,omitempty"`
	Tail     *storedTail `json:"tail,omitempty"`
}

type storedTail struct {
	Threshold float64 `json:"threshold"`
	Weight    float64 `json:"weight"`
	Xi        float64 `json:"xi"`
	Beta      float64 `json:"beta"`
}

// MarshalJSON writes "family", then "params", an empirical body's "values" and "masses" or an averaged
// one's "knots" and "beta", and "zero_mass" and "tail" if the margin has them. No digit is lost.
func (m *Margin) MarshalJSON() ([]byte, error) {
	if m.body == nil {
		return nil, errEmpty
	}
	s := stored{Family: m.Family(), Params: m.params, ZeroMass: m.zero}
	if e, ok := m.body.(*empirical); ok {
		s.Values, s.Masses = e.values, e.masses
	}
	if l, ok := m.body.(piecewise); ok {
		for _, k := range l.Knots {
			s.Knots, s.Beta = append(s.Knots, []float64{k.X, k.Hazard, k.Xi}), l.last().beta
		}
	}
	if m.spliced() {
		s.Tail = (*storedTail)(&m.tail)
	}
	return json.Marshal(s)
}

// UnmarshalJSON reads what [Margin.MarshalJSON] wrote, into a zero Margin.
func (m *Margin) UnmarshalJSON(text []byte) error {
	if m.body != nil {
		return errors.New("a margin is immutable; read JSON into a zero Margin")
	}
	var s stored
	if err := json.Unmarshal(text, &s); err != nil {
		return fmt.Errorf("margin: %w", err)
	}
	read, err := s.body()
	if err == nil {
		read, err = read.WithZeros(s.ZeroMass)
	}
	if err == nil && s.Tail != nil {
		read, err = read.WithTail(Tail(*s.Tail))
	}
	if err == nil {
		*m = *read
	}
	return err
}

func (s stored) body() (*Margin, error) {
	// slack allows for the rounding in a sum of millions of masses.
	const slack = 1e-9
	if s.Family == Averaged {
		return s.piecewise()
	}
	if s.Family != empiricalName {
		return New(s.Family, s.Params...)
	}
	if len(s.Values) == 0 || len(s.Values) != len(s.Masses) {
		return nil, fmt.Errorf("empirical: there must be values and as many masses, not %d and %d", len(s.Values), len(s.Masses))
	}
	total := 0.0
	for i, v := range s.Values {
		if v == 0 || math.Abs(v) > maxAmount || i > 0 && v <= s.Values[i-1] {
			return nil, fmt.Errorf("empirical: the values must ascend, leave out 0 and be at most %g in size, but one is %g", maxAmount, v)
		}
		if s.Masses[i] < 0 {
			return nil, fmt.Errorf("empirical: a mass must be at least 0, not %g", s.Masses[i])
		}
		total += s.Masses[i]
	}
	if math.Abs(total-1) > slack {
		return nil, fmt.Errorf("empirical: the masses must add up to 1, not %g", total)
	}
	return Margin{body: newEmpirical(s.Values, s.Masses)}.with(0, noTail)
}

func (s stored) piecewise() (*Margin, error) {
	knots := make([]knot, len(s.Knots))
	for k, numbers := range s.Knots {
		if len(numbers) != 3 {
			return nil, fmt.Errorf("%s: a knot is an amount, a hazard and a shape, but knot %d is %v", Averaged, k+1, numbers)
		}
		knots[k] = knot{X: numbers[0], Hazard: numbers[1], Xi: numbers[2]}
	}
	if err := checkKnots(knots, s.Beta); err != nil {
		return nil, err
	}
	return Margin{body: newPiecewise(knots, s.Beta)}.with(0, noTail)
}
