package columnar

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"
	"github.com/apache/arrow-go/v18/arrow/memory"
)

type arrowColumn struct {
	of          arrow.DataType
	json, cells string
}

var arrowColumns = []arrowColumn{
	{arrow.PrimitiveTypes.Float64, `[1.5, null]`, "x numbers: 1.5|"},
	{arrow.PrimitiveTypes.Float32, `[0.1, -2]`, "x numbers: 0.1|-2"},
	{arrow.FixedWidthTypes.Float16, `[0.25, 65504]`, "x numbers: 0.25|65504"},
	{arrow.PrimitiveTypes.Int8, `[-128, 7]`, "x numbers: -128|7"},
	{arrow.PrimitiveTypes.Uint32, `[4294967295, 0]`, "x numbers: 4294967295|0"},
	{&arrow.Decimal64Type{Precision: 10, Scale: 1}, `["-0.5", null]`, "x numbers: -0.5|"},
	{&arrow.Decimal128Type{Precision: 20, Scale: 2}, `["-1234.56", "0.01"]`, "x numbers: -1234.56|0.01"},
	{&arrow.Decimal256Type{Precision: 40}, `["9007199254740993", "-1"]`, "x numbers: 9007199254740993|-1"},
	{arrow.FixedWidthTypes.Date32, `[31, null]`, "x dates: 1970-02-01|"},
	{arrow.FixedWidthTypes.Timestamp_ms, `[1500, 0]`, "x dates: 1970-01-01 00:00:01.5|1970-01-01"},
	{arrow.FixedWidthTypes.Boolean, `[true, false]`, "x true and false: true|false"},
	{arrow.BinaryTypes.LargeString, `["motor", null]`, "x text: motor|"},
	{arrow.BinaryTypes.StringView, `["general third-party liability", "fire"]`, "x text: general third-party liability|fire"},
	{&arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int8, ValueType: arrow.BinaryTypes.String}, `[null, "fire"]`, "x text: |fire"},
	{arrow.RunEndEncodedOf(arrow.PrimitiveTypes.Int32, arrow.PrimitiveTypes.Int64), `[4, 4]`, "x numbers: 4|4"},
	{arrow.StructOf(arrow.Field{Name: "paid", Type: arrow.PrimitiveTypes.Int16, Nullable: true}), `[{"paid": 3}, null]`, "x.paid numbers: 3|"},
	{arrow.ListOf(arrow.PrimitiveTypes.Int8), `[[1], []]`, "x lists: "},
	{arrow.Null, `[null, null]`, "x nothing: |"},
}

// arrowBytes writes the columns as a file and as a stream.
func arrowBytes(columns []arrowColumn, batches int, options ...ipc.Option) [][]byte {
	var fields []arrow.Field
	var arrays []arrow.Array
	for _, c := range columns {
		a, _, err := array.FromJSON(memory.DefaultAllocator, c.of, strings.NewReader(c.json))
		fields, arrays = append(fields, arrow.Field{Name: "x", Type: c.of, Nullable: true}), append(arrays, must(a, err))
	}
	schema := arrow.NewSchema(fields, new(arrow.NewMetadata([]string{"made by"}, []string{"a test"})))
	options = append(options, ipc.WithSchema(schema))
	var file, stream bytes.Buffer
	fileWriter, streamWriter := must(ipc.NewFileWriter(&file, options...)), ipc.NewWriter(&stream, options...)
	for range batches {
		batch := array.NewRecordBatch(schema, arrays, int64(arrays[0].Len()))
		must(0, errors.Join(fileWriter.Write(batch), streamWriter.Write(batch)))
	}
	must(0, errors.Join(fileWriter.Close(), streamWriter.Close()))
	return [][]byte{file.Bytes(), stream.Bytes()}
}

func TestArrowTypes(t *testing.T) {
	var want []string
	for _, c := range arrowColumns {
		if _, values, _ := strings.Cut(c.cells, ": "); values != "" {
			c.cells += "|" + values
		}
		want = append(want, c.cells)
	}
	for _, options := range [][]ipc.Option{nil, {ipc.WithLZ4()}, {ipc.WithZstd()}} {
		for _, content := range arrowBytes(arrowColumns, 2, options...) {
			expectCells(t, OpenArrow, content, want...)
		}
	}
}

func TestArrowLosesNoRows(t *testing.T) {
	both := arrowBytes(arrowColumns[:2], 2)
	for _, content := range both {
		if _, err := cells(t, OpenArrow, content[:len(content)-20], 1<<20); err == nil || !strings.Contains(err.Error(), "cut short") {
			t.Errorf("got %v", err)
		}
	}
	if _, err := cells(t, OpenArrow, slices.Repeat(both[1], 2), 1<<20); !errors.Is(err, errAfterStream) {
		t.Errorf("got %v", err)
	}
}

func TestAnUnknownArrowTypeIsNoDamage(t *testing.T) {
	stream := arrowBytes([]arrowColumn{{of: arrow.PrimitiveTypes.Int64, json: "[]"}}, 0)[1]
	wider := bytes.Replace(stream, []byte("\x01\x40\x00\x00\x00"), []byte("\x01\x80\x00\x00\x00"), 1) // signed, and the bits
	if _, err := cells(t, OpenArrow, wider, 1<<20); err == nil || !strings.Contains(err.Error(), "a type that fitcop cannot read") {
		t.Errorf("got %v", err)
	}
}

func TestArrowIsMeasuredBeforeItIsUnpacked(t *testing.T) {
	long := arrowColumn{of: arrow.BinaryTypes.String, json: `["` + strings.Repeat("x", 1<<16) + `"]`}
	for _, content := range arrowBytes([]arrowColumn{long}, 20, ipc.WithZstd()) {
		if got, err := cells(t, OpenArrow, content, 1<<20); !errors.Is(err, ErrTooLarge) || got != nil {
			t.Errorf("got %v", err)
		}
	}
}

func TestDamagedArrowIsCheap(t *testing.T) {
	for _, content := range arrowBytes(arrowColumns[11:], 1, ipc.WithZstd()) {
		checkDamageIsCheap(t, OpenArrow, content, "\x00\x00\x00\x70", 4)
	}
}

func FuzzArrow(f *testing.F) {
	for columns := range slices.Chunk(arrowColumns, 3) {
		for _, content := range slices.Concat(arrowBytes(columns, 1), arrowBytes(columns, 2, ipc.WithLZ4())) {
			f.Add(content)
		}
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		if _, err := cells(t, OpenArrow, content, 1<<16); err != nil && strings.ContainsAny(err.Error(), "\n\r\x1b") {
			t.Errorf("not one plain line: %q", err)
		}
	})
}
