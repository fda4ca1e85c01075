package joint

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/frequency"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/model/modelfile"
	"github.com/fitcop/fitcop/margin"
)

// ErrNoMargins is wrapped by the error of loading a file that holds only a copula.
var ErrNoMargins = errors.New("the model file holds a copula without margins")

type file struct {
	modelfile.Header
	Columns []string         `json:"columns,omitempty"`
	Copula  json.RawMessage  `json:"copula,omitempty"` // one column has none
	Margins []*margin.Margin `json:"margins"`
	Count   *frequency.Count `json:"count,omitempty"`
}

func (m *Model) file(columns []string) (file, error) {
	if len(columns) != 0 && len(columns) != m.Dim() {
		return file{}, fmt.Errorf("there are %d names for %d columns", len(columns), m.Dim())
	}
	header := modelfile.NewHeader(modelfile.Joint)
	if m.Dim() == 1 || m.count != nil || slices.ContainsFunc(m.margins, func(m *margin.Margin) bool { return m.Family() == margin.Averaged }) {
		header.Version = modelfile.Averaged
	}
	if m.Dim() == 1 {
		return file{header, columns, nil, m.margins, m.count}, nil
	}
	saveable, ok := m.copula.(json.Marshaler)
	if !ok {
		return file{}, fmt.Errorf("no file can describe the copula %v", m.copula)
	}
	text, err := saveable.MarshalJSON()
	return file{header, columns, text, m.margins, m.count}, err
}

// Save writes m, and the names of its columns if there are any, to a model file,
// from which Load gives both back exactly. The file appears whole or not at all.
func (m *Model) Save(path string, columns []string) error {
	f, err := m.file(columns)
	if err != nil {
		return err
	}
	return modelfile.Write(path, f)
}

// Load reads a file that Save wrote, in this release or an earlier one.
func Load(path string) (m *Model, columns []string, err error) {
	return modelfile.Load(path, decode)
}

// MarshalJSON returns what Save writes, without names of columns.
func (m Model) MarshalJSON() ([]byte, error) {
	f, err := m.file(nil)
	if err != nil {
		return nil, err
	}
	return json.Marshal(f)
}

// UnmarshalJSON reads a model file into a zero Model. Any other is immutable.
func (m *Model) UnmarshalJSON(text []byte) error {
	return modelfile.Unmarshal(text, m, decode)
}

func decode(text []byte) (*Model, []string, error) {
	switch kind, err := modelfile.Kind(text); {
	case err != nil:
		return nil, nil, err
	case kind != modelfile.Joint:
		return nil, nil, ErrNoMargins
	}
	var f file
	if err := json.Unmarshal(text, &f); err != nil {
		return nil, nil, fmt.Errorf("damaged model file: %w", err)
	}
	var c copula.Model
	if f.Copula != nil {
		var err error
		if c, _, err = kinds.Decode(f.Copula); err != nil {
			return nil, nil, err
		}
	}
	m, err := New(c, f.Margins)
	if err != nil {
		return nil, nil, fmt.Errorf("damaged model file: %w", err)
	}
	return m.WithCount(f.Count), f.Columns, nil
}
