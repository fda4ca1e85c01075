package plots

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/fit/kinds"
)

// A need is what a picture asks of the first model.
type need int

const (
	draws need = iota // which every model has
	split             // into a radius and a direction
	pairs             // more than one pair of columns
	nodes             // those of a Kendall tree
)

// check returns an error that completes "does not apply to", unless the model meets the need.
func (n need) check(model copula.Model) error {
	_, isArchimedean := model.(kinds.Generated)
	_, isTree := model.(kinds.Nested)
	switch {
	case n == split && isTree:
		return fmt.Errorf("a tree, which has no single radius and direction; %q and %q show its nodes", NodeK, NodeQQ)
	case n == split && !isArchimedean:
		return fmt.Errorf("the %s copula: it needs the radius and direction of an Archimedean one", kinds.Name(model))
	case n == nodes && !isTree:
		return fmt.Errorf("the %s copula: it needs a Kendall tree", kinds.Name(model))
	case n == pairs && model.Dim() < 3:
		return errors.New("two columns: it needs three or more")
	}
	return nil
}

// absent reports whether the model is nil, or a nil pointer such as a tree's Result.Copula.
func absent(model copula.Model) bool {
	v := reflect.ValueOf(model)
	return model == nil || v.Kind() == reflect.Pointer && v.IsNil()
}
