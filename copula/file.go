package copula

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"reflect"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/atomicfile"
)

const (
	fileFormat  = "fitcop-model"
	fileVersion = 1
	maxFileSize = 64 << 20
)

// A modelFile is the JSON form of a copula: a built-in family with parameters,
// or the atoms of a discrete radial law.
type modelFile struct {
	Format  string     `json:"format"`
	Version int        `json:"version"`
	Family  string     `json:"family"`
	Dim     int        `json:"dim"`
	Params  []*float64 `json:"params"`
	Columns []string   `json:"columns,omitempty"`
	Atoms   []fileAtom `json:"atoms,omitempty"`
}

type fileAtom struct {
	LogRadius *float64 `json:"log_radius"`
	Mass      *float64 `json:"mass"`
}

// Save writes c, and the names of its columns if there are any, to a JSON file
// from which Load gives both back exactly. The file appears whole or not at all.
// A generator written in Go can be saved only if its radial law is discrete.
func (c *Copula) Save(path string, columns []string) error {
	if len(columns) != 0 && len(columns) != c.Dim() {
		return fmt.Errorf("there are %d names for %d columns", len(columns), c.Dim())
	}
	file := modelFile{Format: fileFormat, Version: fileVersion, Family: c.family.Name(), Dim: c.Dim(), Params: []*float64{}, Columns: columns}
	if twin, err := New(file.Family, c.params, c.Dim()); err == nil && reflect.TypeOf(twin.psi) == reflect.TypeOf(c.psi) {
		for i := range c.params {
			file.Params = append(file.Params, &c.params[i])
		}
	} else {
		mass := 0.0
		for _, atom := range generator.Atoms(c.psi) {
			file.Atoms, mass = append(file.Atoms, fileAtom{&atom.LogRadius, &atom.Mass}), mass+atom.Mass
		}
		if math.Abs(mass-1) > 1e-12 {
			return fmt.Errorf("%s is neither built in nor discrete, so no file can describe it", file.Family)
		}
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
		return file, errors.New("not a fitcop model file; 'fitcop fit --save' writes one")
	case head.Version > fileVersion:
		return file, fmt.Errorf("the model file has format version %d, but this fitcop reads only up to version %d; use a newer fitcop", head.Version, fileVersion)
	}
	if err := json.Unmarshal(text, &file); err != nil {
		return file, fmt.Errorf("damaged model file: %w", err)
	}
	return file, nil
}

func (file modelFile) copula() (*Copula, error) {
	if len(file.Columns) != 0 && len(file.Columns) != file.Dim {
		return nil, fmt.Errorf("damaged model file: the dimension is %d, but the number of columns is %d", file.Dim, len(file.Columns))
	}
	if file.Atoms == nil {
		var params []float64
		for _, p := range file.Params {
			if p == nil {
				return nil, errors.New("damaged model file: a parameter is null")
			}
			params = append(params, *p)
		}
		return New(file.Family, params, file.Dim)
	}
	atoms := make([]generator.Atom, len(file.Atoms))
	for i, atom := range file.Atoms {
		if atom.LogRadius == nil || atom.Mass == nil {
			return nil, fmt.Errorf("damaged model file: atom %d lacks its log_radius or its mass", i+1)
		}
		atoms[i] = generator.Atom{LogRadius: *atom.LogRadius, Mass: *atom.Mass}
	}
	g, err := generator.Discrete(atoms, file.Dim)
	if err != nil {
		return nil, fmt.Errorf("damaged model file: %w", err)
	}
	name, rotation := cutRotation(file.Family)
	return FromGenerator(name, g, rotation)
}
