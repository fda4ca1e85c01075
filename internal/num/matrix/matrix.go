// Package matrix checks and reads the gonum matrices that callers hand in.
package matrix

import (
	"errors"
	"fmt"
	"reflect"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/num/vmath"
)

// Dims returns the size of m, or an error if it is nil or empty.
func Dims(m mat.Matrix) (rows, columns int, err error) {
	if value := reflect.ValueOf(m); m != nil && (value.Kind() != reflect.Pointer || !value.IsNil()) {
		rows, columns = m.Dims()
	}
	if rows == 0 || columns == 0 {
		return 0, 0, errors.New("the matrix is empty")
	}
	return rows, columns, nil
}

// Columns is a matrix kept as a list of equally long columns.
type Columns [][]float64

// Dims returns the numbers of rows and columns.
func (c Columns) Dims() (rows, columns int) {
	if len(c) == 0 {
		return 0, 0
	}
	return len(c[0]), len(c)
}

// At returns one element.
func (c Columns) At(i, j int) float64 { return c[j][i] }

// T returns the transpose.
func (c Columns) T() mat.Matrix { return mat.Transpose{Matrix: c} }

// Read fills dst with column j of m, from the given row on.
func Read(dst []float64, m mat.Matrix, row, j int) {
	switch m := m.(type) {
	case Columns:
		copy(dst, m[j][row:])
	case *mat.Dense:
		raw := m.RawMatrix()
		vmath.Strided(dst, raw.Data[row*raw.Stride+j:], raw.Stride)
	default:
		for i := range dst {
			dst[i] = m.At(row+i, j)
		}
	}
}

// ReadUnit is Read with an error that names the first value outside [0, 1], or
// outside (0, 1) if open is set.
func ReadUnit(values []float64, m mat.Matrix, row, j int, open bool) error {
	Read(values, m, row, j)
	lo, hi, where := 0.0, 1.0, "between 0 and 1"
	if open {
		lo, hi, where = 0x1p-1074, 1-0x1p-53, "strictly between 0 and 1"
	}
	if vmath.Within(values, lo, hi) {
		return nil
	}
	for i, v := range values {
		if !(v >= lo && v <= hi) {
			return fmt.Errorf("row %d, column %d: %v is not %s", row+i+1, j+1, v, where)
		}
	}
	return nil
}

// CountPoints returns the number of rows, if they are points of a copula of dimension d.
func CountPoints(points mat.Matrix, d int) (int, error) {
	n, columns, err := Dims(points)
	if err == nil && columns != d {
		err = fmt.Errorf("a point has %d coordinates, but the copula has dimension %d", columns, d)
	}
	return n, err
}
