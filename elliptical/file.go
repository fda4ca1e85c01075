package elliptical

import (
	"cmp"
	"encoding/json"
	"fmt"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/model/modelfile"
)

// A modelFile is the JSON form of a copula. Its kind is the family.
type modelFile struct {
	modelfile.Header
	Dim     int        `json:"dim"`
	Params  []*float64 `json:"params"` // pointers, so that a null is not read as 0
	Columns []string   `json:"columns,omitempty"`
}

func (c *Copula) file(columns []string) (modelFile, error) {
	if c == nil || c.joint == nil {
		return modelFile{}, errNoCopula
	}
	file := modelFile{Header: modelfile.NewHeader(c.family), Dim: c.Dim(), Columns: columns}
	file.Params = lists.Map(c.params, func(p float64) *float64 { return &p })
	return file, file.checkColumns()
}

func (f modelFile) checkColumns() error {
	if len(f.Columns) != 0 && len(f.Columns) != f.Dim {
		return fmt.Errorf("there are %d names for %d columns", len(f.Columns), f.Dim)
	}
	return nil
}

// Save writes c, and the names of its columns if there are any, to a JSON file from
// which Load gives the same distribution back exactly. The file appears whole or not at all.
func (c *Copula) Save(path string, columns []string) error {
	return modelfile.Save(path, columns, c.file)
}

// Load reads a file that Save wrote.
func Load(path string) (c *Copula, columns []string, err error) {
	return modelfile.Load(path, decode)
}

// MarshalJSON returns what Save writes, without names of columns.
func (c Copula) MarshalJSON() ([]byte, error) { return modelfile.Marshal(c.file) }

// UnmarshalJSON reads a model file into a zero Copula, and drops the names of its
// columns. Any other Copula is immutable, so it is an error to decode into one.
func (c *Copula) UnmarshalJSON(text []byte) error {
	return modelfile.Unmarshal(text, c, decode)
}

func decode(text []byte) (*Copula, []string, error) {
	kind, err := modelfile.Kind(text)
	if err != nil {
		return nil, nil, err
	}
	if kind != Gaussian && kind != T {
		return nil, nil, fmt.Errorf("the model file holds a model of the kind %q, not a Gaussian or t copula", cmp.Or(kind, "Archimedean"))
	}
	var file modelFile
	if err := cmp.Or(json.Unmarshal(text, &file), file.checkColumns()); err != nil {
		return nil, nil, fmt.Errorf("damaged model file: %w", err)
	}
	params := make([]float64, len(file.Params))
	for k, p := range file.Params {
		if p == nil {
			return nil, nil, fmt.Errorf("damaged model file: parameter %d is null", k+1)
		}
		params[k] = *p
	}
	c, err := New(kind, params, file.Dim)
	if err != nil {
		return nil, nil, fmt.Errorf("damaged model file: %w", err)
	}
	return c, file.Columns, nil
}
