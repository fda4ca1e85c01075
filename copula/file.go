package copula

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/fitcop/fitcop/internal/atomicfile"
)

const (
	fileFormat  = "fitcop-model"
	fileVersion = 1
	maxFileSize = 64 << 20 // over half a million atoms, yet a wrong path cannot fill memory
)

// A modelFile is a header and a description, in one JSON object.
type modelFile struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	description
}

// file returns the model file of c.
func (c *Copula) file(columns []string) (modelFile, error) {
	d, err := c.describe(columns)
	return modelFile{Format: fileFormat, Version: fileVersion, description: d}, err
}

// Save writes c, and the names of its columns if there are any, to a JSON file
// from which Load gives the same distribution back exactly. The file appears
// whole or not at all.
//
// A family written in Go can be saved only if its generator is a built-in one,
// which is then saved under its own name and parameters, or if its radial law is
// discrete.
func (c *Copula) Save(path string, columns []string) error {
	file, err := c.file(columns)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(file)
	})
}

// Load reads a file that Save wrote, in this release or an earlier one.
func Load(path string) (c *Copula, columns []string, err error) {
	source, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = source.Close() }() // it was only read
	text, err := io.ReadAll(io.LimitReader(source, maxFileSize))
	if err != nil {
		return nil, nil, err
	}
	file, err := decodeModel(text)
	if err == nil {
		c, err = file.copula()
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	return c, file.Columns, nil
}

// MarshalJSON returns what Save writes, without names of columns.
func (c Copula) MarshalJSON() ([]byte, error) {
	file, err := c.file(nil)
	if err != nil {
		return nil, err
	}
	return json.Marshal(file)
}

// UnmarshalJSON reads a model file into a zero Copula, and drops the names of
// its columns. Any other Copula is immutable, so it is an error to decode into
// one; set a pointer to nil before decoding into it again.
func (c *Copula) UnmarshalJSON(text []byte) error {
	switch {
	case string(text) == "null": // by the convention of encoding/json
		return nil
	case c == nil:
		return errors.New("cannot decode into a nil *Copula")
	case !c.isZero():
		return fmt.Errorf("cannot decode into %v: a copula is immutable, so decode into a new one", c)
	}
	file, err := decodeModel(text)
	if err != nil {
		return err
	}
	decoded, err := file.copula()
	if err != nil {
		return err
	}
	*c = *decoded
	return nil
}

func decodeModel(text []byte) (file modelFile, err error) {
	// The rest of a newer file may have any shape, so the version is read alone.
	var head struct {
		Format  string
		Version int
	}
	if err := json.Unmarshal(text, &head); err != nil {
		return file, fmt.Errorf("not a fitcop model file: %w", err)
	}
	switch {
	case head.Format != fileFormat || head.Version < 1:
		return file, errors.New("not a fitcop model file; the command fit can save one")
	case head.Version > fileVersion:
		return file, fmt.Errorf("the model file has format version %d, but this fitcop reads only up to version %d; use a newer fitcop", head.Version, fileVersion)
	}
	if err := json.Unmarshal(text, &file); err != nil {
		return file, fmt.Errorf("damaged model file: %w", err)
	}
	return file, nil
}
