package table

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

const parquetFile = "Parquet file"

// valuesPerRead spreads the cost of a call over a buffer that stays in the cache.
const valuesPerRead = 1024

func readParquet(ctx context.Context, source *io.SectionReader, opts Options) (*Frame, error) {
	file, err := openParquet(source, opts.Limits)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, path := range file.Schema().Columns() {
		names = append(names, cellText([]byte(strings.Join(path, "."))))
	}
	// The stated number of rows reserves memory only as far as the file's size makes it likely.
	from := &origin{unit: "row", typed: true, headed: true, expectedRows: int(min(file.NumRows(), source.Size()))}
	c, err := newCollector(names, from, opts)
	if err != nil {
		return nil, err
	}
	c.rows = int(file.NumRows())
	for _, column := range c.columns {
		leaf := newLeaf(file, column.index)
		if leaf.repeated {
			if err := column.addWord([]byte("a list"), 1); err != nil {
				return nil, err
			}
			continue
		}
		if err := leaf.each(ctx, func(v parquet.Value, row int) error { return leaf.addTo(column, v, row) }); err != nil {
			return nil, err
		}
	}
	if c.by >= 0 {
		leaf := newLeaf(file, c.by)
		if leaf.repeated {
			return nil, fmt.Errorf("the option By: column %q holds lists, which cannot name groups", names[c.by])
		}
		if err := leaf.each(ctx, func(v parquet.Value, _ int) error { return c.groups.add(leaf.text(v)) }); err != nil {
			return nil, err
		}
	}
	return c.frame()
}

func openParquet(source *io.SectionReader, limits Limits) (*parquet.File, error) {
	var tail [8]byte
	if _, err := source.ReadAt(tail[:], max(source.Size()-8, 0)); err != nil || int64(binary.LittleEndian.Uint32(tail[:])) > source.Size() {
		return nil, damaged(parquetFile, errors.New("no footer"))
	}
	file, err := parquet.OpenFile(source, source.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	switch {
	case err != nil:
		return nil, damaged(parquetFile, err)
	case file.NumRows() < 0:
		return nil, damaged(parquetFile, errors.New("a negative number of rows"))
	case file.NumRows() > int64(limits.Rows):
		return nil, limits.tooManyRows()
	case len(file.Schema().Columns()) > limits.Columns:
		return nil, limits.tooManyColumns()
	}
	room := limits.unpackedBytes()
	for _, group := range file.Metadata().RowGroups {
		for _, chunk := range group.Columns {
			if room -= max(chunk.MetaData.TotalUncompressedSize, 0); room < 0 {
				return nil, limits.tooLarge()
			}
		}
	}
	return file, nil
}

// A leaf is a column of a Parquet file.
type leaf struct {
	file     *parquet.File
	index    int
	repeated bool
	unsigned bool
	decimal  *format.DecimalType
	tick     time.Duration // of a date or time; otherwise 0
}

func newLeaf(file *parquet.File, index int) *leaf {
	column, _ := file.Schema().Lookup(file.Schema().Columns()[index]...)
	l := &leaf{file: file, index: index, repeated: column.MaxRepetitionLevel > 0}
	logical := column.Node.Type().LogicalType()
	if logical == nil {
		return l
	}
	switch kind := logical.Value.(type) {
	case *format.DecimalType:
		l.decimal = kind
	case *format.IntType:
		l.unsigned = !kind.IsSigned
	case *format.DateType:
		l.tick = 24 * time.Hour
	case *format.TimestampType, *format.TimeType:
		l.tick = time.Nanosecond
		if unit := logical.String(); strings.Contains(unit, "MILLIS") {
			l.tick = time.Millisecond
		} else if strings.Contains(unit, "MICROS") {
			l.tick = time.Microsecond
		}
	}
	return l
}

// each visits one value for every row of the file, counting from 1.
func (l *leaf) each(ctx context.Context, visit func(v parquet.Value, row int) error) error {
	rows, values := 0, make([]parquet.Value, valuesPerRead)
	miscounted := damaged(parquetFile, errors.New("a column's length differs from the file's"))
	visitPage := func(page parquet.Page) error {
		defer parquet.Release(page)
		for reader := page.Values(); ctx.Err() == nil; {
			n, err := reader.ReadValues(values)
			if int64(rows+n) > l.file.NumRows() {
				return miscounted
			}
			for _, v := range values[:n] {
				rows++
				if err := visit(v, rows); err != nil {
					return err
				}
			}
			if err != nil && !errors.Is(err, io.EOF) {
				return damaged(parquetFile, err)
			}
			if err != nil || n == 0 {
				return nil
			}
		}
		return ctx.Err()
	}
	for i, group := range l.file.RowGroups() {
		chunk := &l.file.Metadata().RowGroups[i].Columns[l.index].MetaData
		if err := checkPages(l.file, l.file.Size(), chunk, l.file.NumRows()); err != nil {
			return damaged(parquetFile, err)
		}
		if err := eachPage(group.ColumnChunks()[l.index].Pages(), visitPage); err != nil {
			return err
		}
	}
	if int64(rows) != l.file.NumRows() {
		return miscounted
	}
	return nil
}

func eachPage(pages parquet.Pages, visit func(parquet.Page) error) error {
	defer func() { _ = pages.Close() }() // they were only read
	for {
		page, err := pages.ReadPage()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return damaged(parquetFile, err)
		}
		if err := visit(page); err != nil {
			return err
		}
	}
}

func (l *leaf) addTo(c *column, v parquet.Value, row int) error {
	if c.role == flag || v.IsNull() || l.tick != 0 || v.Kind() == parquet.Boolean || v.Kind() == parquet.Int96 ||
		l.decimal == nil && (v.Kind() == parquet.ByteArray || v.Kind() == parquet.FixedLenByteArray) {
		return c.add(l.text(v), row)
	}
	var value float64
	switch {
	case v.Kind() == parquet.Double:
		value = v.Double()
	case l.decimal == nil && !l.unsigned && v.Kind() != parquet.Float:
		value = float64(l.integer(v))
	default:
		value, _ = strconv.ParseFloat(string(l.text(v)), 64) // overflow gives Inf, which is refused below
	}
	if math.IsNaN(value) {
		c.store(value)
		return nil
	}
	if math.IsInf(value, 0) {
		return c.add(l.text(v), row)
	}
	return c.addValue(value, nil, row)
}

func (l *leaf) integer(v parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

// text writes a value as a CSV file would hold it.
func (l *leaf) text(v parquet.Value) []byte {
	switch kind := v.Kind(); {
	case v.IsNull():
		return nil
	case l.decimal != nil:
		return l.decimalText(v)
	case l.tick > time.Second:
		return []byte(dateText(time.Unix(l.integer(v)*int64(l.tick/time.Second), 0)))
	case l.tick != 0:
		perSecond := int64(time.Second / l.tick)
		return []byte(dateText(time.Unix(l.integer(v)/perSecond, l.integer(v)%perSecond*int64(l.tick))))
	case kind == parquet.Int96: // Spark's timestamps: nanoseconds, and a Julian day
		const unixEpoch = 2440588 // the Julian day of 1 January 1970
		words := v.Int96()
		return []byte(dateText(time.Unix((int64(words[2])-unixEpoch)*86400, int64(words[1])<<32|int64(words[0]))))
	case kind == parquet.Double:
		return strconv.AppendFloat(nil, v.Double(), 'f', -1, 64)
	case kind == parquet.Float:
		return strconv.AppendFloat(nil, float64(v.Float()), 'f', -1, 32)
	case l.unsigned && kind == parquet.Int32:
		return strconv.AppendUint(nil, uint64(v.Uint32()), 10)
	case l.unsigned:
		return strconv.AppendUint(nil, v.Uint64(), 10)
	}
	return trim([]byte(v.String()))
}

func (l *leaf) decimalText(v parquet.Value) []byte {
	unscaled := new(big.Int)
	if v.Kind() == parquet.Int32 || v.Kind() == parquet.Int64 {
		unscaled.SetInt64(l.integer(v))
	} else if raw := v.ByteArray(); len(raw) > 0 {
		if unscaled.SetBytes(raw); raw[0] >= 0x80 { // two's complement
			unscaled.Sub(unscaled, new(big.Int).Lsh(big.NewInt(1), uint(8*len(raw))))
		}
	}
	if l.decimal.Scale == 0 {
		return unscaled.Append(nil, 10)
	}
	value, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", unscaled, -int64(l.decimal.Scale)), 64) // overflow gives Inf
	return strconv.AppendFloat(nil, value, 'f', -1, 64)
}
