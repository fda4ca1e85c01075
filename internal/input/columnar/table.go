// Package columnar decodes the formats that store typed columns: Parquet, a folder
// of Parquet parts, and Arrow. It knows nothing of which columns are variables.
package columnar

import (
	"context"
	"errors"
	"fmt"
)

// A Table is an open file or folder, of which only the description has been read.
type Table interface {
	Columns() []Column
	Rows() int64
	// Scan gives each visitor its column's values, one for every row and in order, and
	// may be called again. Columns take turns in stretches of any length. A List cannot be visited.
	Scan(ctx context.Context, visitors ...Visitor) error
}

// A Visitor receives a column's values. Their text is valid only during the call.
type Visitor struct {
	Column int
	Visit  func(Value) error
}

// A Column describes one column. The fields of a struct are columns, with names such as claim.paid.
type Column struct {
	Name      string
	Kind      Kind
	Unpacked  int64 // the bytes that are unpacked to visit it, where the format states them
	Partition bool  // folders are named after its values
}

// A Kind is what a column holds, whatever the width or the encoding.
type Kind string

// The kinds, as messages name them.
const (
	Number  Kind = "numbers"
	Text    Kind = "text"
	Date    Kind = "dates" // and times
	Boolean Kind = "true and false"
	List    Kind = "lists" // and whatever else has no single value in a row
	Null    Kind = "nothing"
)

// ErrTooLarge says that decoding would take more than the bytes that were allowed.
var ErrTooLarge = errors.New("too large when unpacked")

var errOverstated = errors.New("a stated size is larger than the file")

// valuesPerCheck are visited between two looks at the context, which take a lock.
const valuesPerCheck = 1024

// mostRows is beyond any limit on rows, and keeps sums of stated counts from overflowing.
const mostRows = 1 << 40

// deepestNesting bounds recursion through a schema, as Arrow's own libraries do.
const deepestNesting = 64

// damaged quotes the cause, which may hold bytes of the file.
func damaged(format string, cause error) error {
	return fmt.Errorf("the %s file is damaged or cut short: %.120q", format, cause.Error())
}

// recoverDamage, when deferred, turns a library's panic on a damaged file into an error.
func recoverDamage(format string, err *error) {
	if cause := recover(); cause != nil {
		*err = damaged(format, fmt.Errorf("%v", cause))
	}
}
