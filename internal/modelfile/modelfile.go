// Package modelfile reads and writes the envelope of a model file: JSON with a format
// and a version. Version 1 holds a copula. Version 2 holds one with its margins.
package modelfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/fitcop/fitcop/internal/atomicfile"
)

// The versions. A model is written in the oldest one that can hold it, so that
// earlier releases still open it.
const (
	Copula = 1
	Joint  = 2
	newest = Joint
)

const (
	format  = "fitcop-model"
	maxSize = 256 << 20 // millions of atoms, yet a wrong path cannot fill memory
)

// A Header starts every model file.
type Header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// NewHeader returns the header of a version.
func NewHeader(version int) Header { return Header{format, version} }

// Version returns the version of a model file that this release can read. The rest
// of a newer file may have any shape, so the header is read alone.
func Version(text []byte) (int, error) {
	var h Header
	switch err := json.Unmarshal(text, &h); {
	case err != nil:
		return 0, fmt.Errorf("not a fitcop model file: %w", err)
	case h.Format != format || h.Version < 1:
		return 0, errors.New("not a fitcop model file; the command fit can save one")
	case h.Version > newest:
		return 0, fmt.Errorf("the model file has format version %d, but this fitcop reads only up to version %d; use a newer fitcop", h.Version, newest)
	}
	return h.Version, nil
}

// Read returns the text of a file.
func Read(path string) ([]byte, error) {
	source, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = source.Close() }() // it was only read
	return io.ReadAll(io.LimitReader(source, maxSize))
}

// Write stores a model as indented JSON, whole or not at all.
func Write[File any](path string, file File) error {
	text, err := json.MarshalIndent(file, "", "  ")
	if err != nil {
		return err
	}
	if len(text) >= maxSize {
		return fmt.Errorf("the model takes %d MiB, and a model file holds at most %d", len(text)>>20, maxSize>>20)
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := w.Write(append(text, '\n'))
		return err
	})
}
