package tree

import (
	"cmp"
	"encoding/json"
	"fmt"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/model/modelfile"
)

const fileKind = "tree"

type modelFile struct {
	modelfile.Header
	Dim     int      `json:"dim"`
	Tree    string   `json:"tree"` // the notation, with positions
	Columns []string `json:"columns,omitempty"`
}

func (t *Tree) file(columns []string) (modelFile, error) {
	if t.Dim() == 0 {
		return modelFile{}, errNoTree
	}
	if len(columns) != 0 && len(columns) != t.Dim() {
		return modelFile{}, fmt.Errorf("there are %d names for %d columns", len(columns), t.Dim())
	}
	root := t.Root()
	err := root.useCatalogue()
	return modelFile{modelfile.NewHeader(fileKind), t.Dim(), root.Format(nil), columns}, err
}

// useCatalogue replaces each copula by the built-in one that its own file would hold, since
// a family's name and parameters are whatever its author chose.
func (n *Node) useCatalogue() error {
	if n.Copula == nil {
		return nil
	}
	text, err := n.Copula.MarshalJSON()
	if err != nil {
		return err
	}
	n.Copula = new(copula.Copula)
	err = n.Copula.UnmarshalJSON(text)
	for j := 0; j < len(n.Children) && err == nil; j++ {
		err = n.Children[j].useCatalogue()
	}
	return err
}

// Save writes t, and the names of its columns if there are any, to a JSON file from which
// Load gives the same distribution back exactly. The file appears whole or not at all. Every
// node's generator must be a built-in one.
func (t *Tree) Save(path string, columns []string) error {
	return modelfile.Save(path, columns, t.file)
}

// Load reads a file that Save wrote.
func Load(path string) (t *Tree, columns []string, err error) {
	return modelfile.Load(path, decode)
}

// MarshalJSON returns what Save writes, without names of columns.
func (t Tree) MarshalJSON() ([]byte, error) { return modelfile.Marshal(t.file) }

// UnmarshalJSON reads a model file into a zero Tree, and drops the names of its columns.
// Any other Tree is immutable, so it is an error to decode into one.
func (t *Tree) UnmarshalJSON(text []byte) error {
	return modelfile.Unmarshal(text, t, decode)
}

func decode(text []byte) (t *Tree, columns []string, err error) {
	kind, err := modelfile.Kind(text)
	if err != nil {
		return nil, nil, err
	}
	if kind != fileKind {
		return nil, nil, fmt.Errorf("the model file holds a model of the kind %q, which is not a tree", cmp.Or(kind, "Archimedean"))
	}
	var file modelFile
	if err = json.Unmarshal(text, &file); err == nil {
		t, err = file.tree()
	}
	if err != nil {
		return nil, nil, fmt.Errorf("damaged model file: %w", err)
	}
	return t, file.Columns, nil
}

func (f modelFile) tree() (*Tree, error) {
	root, err := Parse(f.Tree, nil)
	if err != nil {
		return nil, err
	}
	switch leaves := len(root.Columns()); {
	case leaves != f.Dim:
		return nil, fmt.Errorf("the dimension is %d, but the tree has %d leaves", f.Dim, leaves)
	case len(f.Columns) != 0 && len(f.Columns) != f.Dim:
		return nil, fmt.Errorf("the dimension is %d, but the number of columns is %d", f.Dim, len(f.Columns))
	}
	return New(root)
}
