package kinds

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/model/modelfile"
)

// A Stored model has a file.
type Stored interface {
	copula.Model
	fmt.Stringer
	json.Marshaler
	json.Unmarshaler
	Save(path string, columns []string) error
}

// Decode reads the file of a copula of any kind, with the names of its columns.
func Decode(text []byte) (model Stored, columns []string, err error) {
	name, err := modelfile.Kind(text)
	kind, known := entry(name)
	switch {
	case err != nil:
		return nil, nil, err
	case name == modelfile.Joint:
		return nil, nil, errors.New("damaged model file: a copula has no margins of its own")
	case !known:
		return nil, nil, modelfile.ErrUnknownKind
	}
	model = kind.Zero()
	var file struct{ Columns []string }
	if err = model.UnmarshalJSON(text); err == nil {
		err = json.Unmarshal(text, &file)
	}
	return model, file.Columns, err
}

// Load decodes the file at path.
func Load(path string) (model Stored, columns []string, err error) {
	return modelfile.Load(path, Decode)
}
