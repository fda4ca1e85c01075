// Package joint is the distribution of amounts: a copula and one margin for each column,
//
//	P(X_1 ≤ x_1, …, X_d ≤ x_d) = C(F_1(x_1), …, F_d(x_d)),
//
// and its fit to data that may be censored, truncated or incomplete.
package joint

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/frequency"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/model/modelfile"
	"github.com/fitcop/fitcop/margin"
)

// A Model is immutable and safe for concurrent use.
type Model struct {
	copula  copula.Model
	margins []*margin.Margin
	count   *frequency.Count
}

// New joins a copula of any kind with a margin for each of its columns. One margin needs
// no copula, and c may then be nil.
func New(c copula.Model, margins []*margin.Margin) (*Model, error) {
	if c == nil && len(margins) == 1 {
		c = kinds.Single{}
	}
	if value := reflect.ValueOf(c); c == nil || value.Kind() == reflect.Pointer && value.IsNil() {
		return nil, errors.New("there is no copula")
	}
	if len(margins) != c.Dim() {
		return nil, fmt.Errorf("there are %d margins for a copula of dimension %d", len(margins), c.Dim())
	}
	if j := slices.IndexFunc(margins, modelfile.IsZero); j >= 0 {
		return nil, fmt.Errorf("column %d has no margin", j+1)
	}
	return &Model{copula: c, margins: slices.Clone(margins)}, nil
}

// Dim returns the number of columns.
func (m *Model) Dim() int { return len(m.margins) }

// Copula returns the copula. That of one column is a uniform variate.
func (m *Model) Copula() copula.Model { return m.copula }

// Margins returns the margins, by column.
func (m *Model) Margins() []*margin.Margin { return slices.Clone(m.margins) }

// WithCount returns the model with the number of rows in a year, which may be nil. A file keeps it.
func (m *Model) WithCount(count *frequency.Count) *Model { return &Model{m.copula, m.margins, count} }

// Count returns the number of rows in a year, or nil.
func (m *Model) Count() *frequency.Count { return m.count }

// String names the copula and the margins.
func (m *Model) String() string { return fmt.Sprintf("%v of %v", m.copula, m.margins) }

func (m *Model) checkColumn(j int) error {
	if j < 0 || j >= m.Dim() {
		return fmt.Errorf("there is no column %d; the model has %d", j+1, m.Dim())
	}
	return nil
}
