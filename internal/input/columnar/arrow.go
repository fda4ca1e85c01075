package columnar

import (
	"context"
	"errors"
	"io"
	"math/big"
	"slices"
	"strings"
	"time"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"
)

const (
	arrowFormat      = "Arrow"
	arrowFileMagic   = "ARROW1\x00\x00"
	arrowStreamMagic = "\xff\xff\xff\xff" // comes before every message
)

// HasArrowMagic reports whether a file starts as an Arrow IPC file (Feather 2) or stream does.
func HasArrowMagic(start string) bool {
	return strings.HasPrefix(start, arrowFileMagic) || strings.HasPrefix(start, arrowStreamMagic)
}

type arrowFile struct {
	*survey
	columns []Column
	paths   [][]int // to each column, through the fields of structs
}

// OpenArrow reads the schema and the sizes of an Arrow IPC file or stream. The library
// unpacks all columns of a batch, visited or not, and they may take at most limit bytes.
func OpenArrow(source *io.SectionReader, limit int64) (_ Table, err error) {
	defer recoverDamage(arrowFormat, &err)
	f := &arrowFile{survey: &survey{source: source, limit: limit, dictionaryViews: map[int64]int{}}}
	if err := f.run(); errors.Is(err, ErrTooLarge) || errors.Is(err, errAfterStream) {
		return nil, err
	} else if err != nil {
		return nil, damaged(arrowFormat, err)
	}
	batches, err := f.batches()
	if err != nil && strings.Contains(err.Error(), "not implemented") { // the library has no error value for it
		return nil, errors.New("this Arrow file has a type that fitcop cannot read, such as integers of 128 bits: write that column as float64, or leave it out")
	} else if err != nil {
		return nil, damaged(arrowFormat, err)
	}
	f.addFields(batches.Schema().Fields(), "", nil)
	return f, nil
}

type batchReader interface {
	Schema() *arrow.Schema
	Read() (arrow.RecordBatch, error)
}

func (f *arrowFile) batches() (batchReader, error) {
	source := io.NewSectionReader(f.source, 0, f.source.Size())
	options := []ipc.Option{ipc.WithAllocator(cappedAllocator{memory.NewGoAllocator(), f.source.Size() + f.unpacked}),
		ipc.WithEnsureNativeEndian(true), ipc.WithBodySizeLimit(f.source.Size()), ipc.WithMetadataSizeLimit(f.source.Size())}
	if f.hasFooter {
		return ipc.NewFileReader(source, options...)
	}
	return ipc.NewReader(source, options...)
}

// A cappedAllocator refuses a buffer far larger than the whole file unpacked. It can do
// so only by a panic, which the library turns into an error.
type cappedAllocator struct {
	memory.Allocator
	whole int64
}

func (a cappedAllocator) check(size int) int {
	if int64(size) > 2*a.whole+harmlessPageBytes { // buffers grow by doubling
		panic("a buffer is larger than the file")
	}
	return size
}

func (a cappedAllocator) Allocate(size int) []byte { return a.Allocator.Allocate(a.check(size)) }
func (a cappedAllocator) Reallocate(size int, b []byte) []byte {
	return a.Allocator.Reallocate(a.check(size), b)
}

func (f *arrowFile) addFields(fields []arrow.Field, prefix string, path []int) {
	for i, field := range fields {
		name, path := prefix+field.Name, append(slices.Clip(path), i)
		if group, ok := field.Type.(*arrow.StructType); ok {
			f.addFields(group.Fields(), name+".", path)
		} else {
			f.columns, f.paths = append(f.columns, Column{Name: name, Kind: arrowKind(field.Type)}), append(f.paths, path)
		}
	}
}

func arrowKind(t arrow.DataType) Kind {
	switch t := t.(type) {
	case *arrow.DictionaryType:
		return arrowKind(t.ValueType)
	case *arrow.RunEndEncodedType:
		return arrowKind(t.Encoded())
	case arrow.ExtensionType:
		return arrowKind(t.StorageType())
	case *arrow.NullType:
		return Null
	case *arrow.BooleanType:
		return Boolean
	case *arrow.Date32Type, *arrow.Date64Type, *arrow.TimestampType, *arrow.Time32Type, *arrow.Time64Type:
		return Date
	case arrow.BinaryDataType, *arrow.FixedSizeBinaryType:
		return Text
	case arrow.DecimalType, *arrow.DurationType:
		return Number
	}
	if arrow.IsInteger(t.ID()) || arrow.IsFloating(t.ID()) || t.ID() == arrow.FLOAT16 {
		return Number
	}
	return List
}

func (f *arrowFile) Columns() []Column { return f.columns }
func (f *arrowFile) Rows() int64       { return f.rows }

func (f *arrowFile) Scan(ctx context.Context, visitors ...Visitor) (err error) {
	defer recoverDamage(arrowFormat, &err)
	batches, err := f.batches()
	if err != nil {
		return damaged(arrowFormat, err)
	}
	for left := f.rows; left > 0; {
		batch, err := batches.Read()
		if err != nil {
			return damaged(arrowFormat, err)
		}
		left -= batch.NumRows()
		for _, visitor := range visitors {
			path := f.paths[visitor.Column]
			column := batch.Column(path[0])
			if int64(column.Len()) != batch.NumRows() || left < 0 {
				return damaged(arrowFormat, errors.New("a column's length differs from the file's"))
			}
			value := valuesOf(column, path[1:])
			for i := range column.Len() {
				if i%valuesPerCheck == 0 && ctx.Err() != nil {
					return ctx.Err()
				}
				if err := visitor.Visit(value(i)); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// valuesOf gives the values of an array by row, or those of the field at the end of a path through its structs.
func valuesOf(a arrow.Array, path []int) func(int) Value {
	var value func(int) Value
	if len(path) > 0 {
		value = valuesOf(a.(*array.Struct).Field(path[0]), path[1:])
	} else {
		value = presentValues(a)
	}
	if len(a.NullBitmapBytes()) == 0 {
		return value
	}
	return func(i int) Value {
		if a.IsNull(i) {
			return Value{}
		}
		return value(i)
	}
}

func presentValues(a arrow.Array) func(int) Value {
	switch a := a.(type) {
	case *array.Dictionary:
		value := valuesOf(a.Dictionary(), nil)
		return func(i int) Value { return value(a.GetValueIndex(i)) }
	case *array.RunEndEncoded:
		value := valuesOf(a.Values(), nil)
		return func(i int) Value { return value(a.GetPhysicalIndex(i)) }
	case array.ExtensionArray:
		return valuesOf(a.Storage(), nil)
	case *array.Null:
		return func(int) Value { return Value{} }
	case *array.Boolean:
		return func(i int) Value { return booleanValue(a.Value(i)) }
	case *array.Float64:
		return func(i int) Value { return doubleValue(a.Value(i)) }
	case *array.Float32:
		return func(i int) Value { return singleValue(a.Value(i)) }
	case *array.Float16:
		return func(i int) Value { return halfValue(a.Value(i).Uint16()) }
	case *array.Int8:
		return signedValues(a.Value)
	case *array.Int16:
		return signedValues(a.Value)
	case *array.Int32:
		return signedValues(a.Value)
	case *array.Int64:
		return signedValues(a.Value)
	case *array.Duration: // a count of its unit, as in Parquet
		return signedValues(a.Value)
	case *array.Uint8:
		return unsignedValues(a.Value)
	case *array.Uint16:
		return unsignedValues(a.Value)
	case *array.Uint32:
		return unsignedValues(a.Value)
	case *array.Uint64:
		return unsignedValues(a.Value)
	case *array.Decimal32:
		return func(i int) Value { return decimalValue(big.NewInt(int64(a.Value(i))), scaleOf(a)) }
	case *array.Decimal64:
		return func(i int) Value { return decimalValue(big.NewInt(int64(a.Value(i))), scaleOf(a)) }
	case *array.Decimal128:
		return func(i int) Value { return decimalValue(a.Value(i).BigInt(), scaleOf(a)) }
	case *array.Decimal256:
		return func(i int) Value { return decimalValue(a.Value(i).BigInt(), scaleOf(a)) }
	case *array.Date32:
		return dateValues(a.Value, day)
	case *array.Date64:
		return dateValues(a.Value, time.Millisecond)
	case *array.Timestamp:
		return dateValues(a.Value, tickOf(a))
	case *array.Time32:
		return dateValues(a.Value, tickOf(a))
	case *array.Time64:
		return dateValues(a.Value, tickOf(a))
	case interface{ Value(int) []byte }:
		return func(i int) Value { return textValue(a.Value(i)) }
	case interface{ Value(int) string }:
		var text []byte
		return func(i int) Value {
			text = append(text[:0], a.Value(i)...)
			return textValue(text)
		}
	}
	return nil // a List, which is never visited
}

func scaleOf(a arrow.Array) int32 { return a.DataType().(arrow.DecimalType).GetScale() }

func tickOf(a arrow.Array) time.Duration {
	return a.DataType().(arrow.TemporalWithUnit).TimeUnit().Multiplier()
}

func signedValues[T ~int8 | ~int16 | ~int32 | ~int64](at func(int) T) func(int) Value {
	return func(i int) Value { return signedValue(int64(at(i))) }
}

func unsignedValues[T uint8 | uint16 | uint32 | uint64](at func(int) T) func(int) Value {
	return func(i int) Value { return unsignedValue(uint64(at(i))) }
}

func dateValues[T ~int32 | ~int64](at func(int) T, tick time.Duration) func(int) Value {
	return func(i int) Value { return dateValue(int64(at(i)), tick) }
}
