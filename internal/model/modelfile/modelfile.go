// Package modelfile reads and writes the envelope of a model file: JSON with a format
// and a version. Version 1 holds a copula. Version 2 holds any other model, and
// names its kind. Version 3 adds averaged margins, and models of one column.
package modelfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"

	"github.com/fitcop/fitcop/internal/base/atomicfile"
)

// The versions. A model is written in the oldest one that can hold it, so that
// earlier releases still open it.
const (
	Copula   = 1
	Other    = 2
	Averaged = 3
	newest   = Averaged
)

// Joint is the kind of a copula with margins. Every other kind is a copula's.
const Joint = "joint"

// ErrUnknownKind is the error of a file whose kind has no reader.
var ErrUnknownKind = errors.New("damaged model file: it names no known kind of model")

const (
	format  = "fitcop-model"
	maxSize = 256 << 20 // millions of atoms, yet a wrong path cannot fill memory
)

// A Header starts every model file.
type Header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	Kind    string `json:"kind,omitempty"`
}

// NewHeader returns the header of a kind of model, which is empty for an Archimedean copula.
func NewHeader(kind string) Header {
	if kind == "" {
		return Header{format, Copula, kind}
	}
	return Header{format, Other, kind}
}

// Kind returns the kind of a model file that this release can read. The rest of a
// newer file may have any shape, so the header is read alone.
func Kind(text []byte) (string, error) {
	var h struct {
		Format  string
		Version int
		Kind    json.RawMessage
	}
	switch err := json.Unmarshal(text, &h); {
	case err != nil:
		return "", fmt.Errorf("not a fitcop model file: %w", err)
	case h.Format != format || h.Version < 1:
		return "", errors.New("not a fitcop model file; the command fit can save one")
	case h.Version > newest:
		return "", fmt.Errorf("the model file has format version %d, but this fitcop reads only up to version %d; use a newer fitcop", h.Version, newest)
	case h.Version == Copula:
		return "", nil
	}
	var kind string
	if json.Unmarshal(h.Kind, &kind) != nil || kind == "" {
		return "", ErrUnknownKind
	}
	return kind, nil
}

// A Decoder returns the model in the text of a file, and the names of its columns.
type Decoder[Model any] func(text []byte) (Model, []string, error)

// Load decodes the file at path.
func Load[Model any](path string, decode Decoder[Model]) (none Model, columns []string, err error) {
	text, err := read(path)
	if err != nil {
		return none, nil, err
	}
	model, columns, err := decode(text)
	if err != nil {
		return none, nil, fmt.Errorf("%s: %w", path, err)
	}
	return model, columns, nil
}

// IsZero reports whether a model is nil, or has yet to be decoded into.
func IsZero[Model any](m *Model) bool { return m == nil || reflect.ValueOf(m).Elem().IsZero() }

// Unmarshal decodes into a model that is still zero, since any other is immutable.
func Unmarshal[Model any](text []byte, into *Model, decode Decoder[*Model]) error {
	switch {
	case string(text) == "null": // by the convention of encoding/json
		return nil
	case into == nil:
		return fmt.Errorf("cannot decode into a nil %T", into)
	case !IsZero(into):
		return fmt.Errorf("cannot decode into %v: a model is immutable, so decode into a new one", into)
	}
	decoded, _, err := decode(text)
	if err == nil {
		*into = *decoded
	}
	return err
}

func read(path string) ([]byte, error) {
	source, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = source.Close() }() // it was only read
	return io.ReadAll(io.LimitReader(source, maxSize))
}

// Save stores the file that describe makes of a model and the names of its columns.
func Save[File any](path string, columns []string, describe func(columns []string) (File, error)) error {
	file, err := describe(columns)
	if err != nil {
		return err
	}
	return Write(path, file)
}

// Marshal returns what Save writes, without names of columns.
func Marshal[File any](describe func(columns []string) (File, error)) ([]byte, error) {
	file, err := describe(nil)
	if err != nil {
		return nil, err
	}
	return json.Marshal(file)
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
