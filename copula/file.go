package copula

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/fitcop/fitcop/internal/model/modelfile"
)

// A modelFile is a header and a description, in one JSON object.
type modelFile struct {
	modelfile.Header
	description
}

// file returns the model file of c.
func (c *Copula) file(columns []string) (modelFile, error) {
	d, err := c.describe(columns)
	return modelFile{modelfile.NewHeader(""), d}, err
}

// Save writes c, and the names of its columns if there are any, to a JSON file
// from which Load gives the same distribution back exactly. The file appears
// whole or not at all.
//
// A family written in Go can be saved only if its generator is a built-in one,
// which is then saved under its own name and parameters, or if its radial law is
// discrete.
func (c *Copula) Save(path string, columns []string) error {
	return modelfile.Save(path, columns, c.file)
}

// Load reads a file that Save wrote, in this release or an earlier one. Of a file that
// package joint wrote, it returns the copula without the margins.
func Load(path string) (c *Copula, columns []string, err error) {
	return modelfile.Load(path, decode)
}

// MarshalJSON returns what Save writes, without names of columns.
func (c Copula) MarshalJSON() ([]byte, error) { return modelfile.Marshal(c.file) }

// UnmarshalJSON reads a model file into a zero Copula, and drops the names of
// its columns. Any other Copula is immutable, so it is an error to decode into
// one; set a pointer to nil before decoding into it again.
func (c *Copula) UnmarshalJSON(text []byte) error {
	return modelfile.Unmarshal(text, c, decode)
}

func decode(text []byte) (*Copula, []string, error) {
	kind, err := modelfile.Kind(text)
	if err != nil {
		return nil, nil, err
	}
	var file modelFile
	if kind == modelfile.Joint {
		var joint struct {
			Copula  *modelFile
			Columns []string
		}
		if err = json.Unmarshal(text, &joint); err == nil && joint.Copula == nil {
			err = errors.New("it has no copula")
		} else if err == nil {
			file = *joint.Copula
			file.Columns = joint.Columns
		}
	} else {
		err = json.Unmarshal(text, &file)
	}
	if kind != modelfile.Joint && kind != "" || file.Kind != "" {
		return nil, nil, fmt.Errorf("the model file holds a copula of the kind %q, which is not Archimedean", cmp.Or(file.Kind, kind))
	}
	if err != nil {
		return nil, nil, fmt.Errorf("damaged model file: %w", err)
	}
	c, err := file.copula()
	return c, file.Columns, err
}
