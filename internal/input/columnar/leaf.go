package columnar

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math/big"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"
)

// A leaf is a column of a Parquet file.
type leaf struct {
	physical format.Type
	width    int // of a fixed-length array of bytes
	optional int // how many elements on the way from the root may be null
	value    func(parquet.Value) Value
}

// addSchema finds the leaves of a tree that is listed depth first.
func (f *parquetFile) addSchema(elements []format.SchemaElement) error {
	misshapen := damaged(parquetFormat, errors.New("the schema is not a tree"))
	var addChildren func(count int32, path []string, optional int, repeated bool) error
	addChildren = func(count int32, path []string, optional int, repeated bool) error {
		if len(path) > deepestNesting {
			return unsupported(fmt.Sprintf("structs nested over %d deep", deepestNesting))
		}
		for range count {
			if len(elements) == 0 {
				return misshapen
			}
			e := elements[0]
			elements = elements[1:]
			path, optional, repeated := append(path, e.Name), optional, repeated || e.RepetitionType.V == format.Repeated
			if e.RepetitionType.V == format.Optional {
				optional++
			}
			if e.NumChildren.V > 0 || !e.Type.Valid {
				if err := addChildren(e.NumChildren.V, path, optional, repeated); err != nil {
					return err
				}
				continue
			}
			kind, value := interpret(e)
			if repeated {
				kind = List
			}
			l := leaf{physical: e.Type.V, optional: optional, value: value}
			if e.Type.V == format.FixedLenByteArray {
				l.width = int(e.TypeLength.V)
			}
			f.columns, f.leaves = append(f.columns, Column{Name: strings.Join(path, "."), Kind: kind}), append(f.leaves, l)
		}
		return nil
	}
	if len(elements) == 0 {
		return misshapen
	}
	root := elements[0]
	elements = elements[1:]
	if err := addChildren(root.NumChildren.V, nil, 0, false); err != nil || len(elements) == 0 {
		return err
	}
	return misshapen
}

// interpret reads an element's logical type, or the converted type that older writers give instead.
func interpret(e format.SchemaElement) (Kind, func(parquet.Value) Value) {
	switch logical := e.LogicalType.Value.(type) {
	case *format.DecimalType:
		return Number, decimals(logical.Scale)
	case *format.IntType:
		if !logical.IsSigned {
			return Number, unsigned
		}
	case *format.Float16Type:
		return Number, func(v parquet.Value) Value { return halfValue(binary.LittleEndian.Uint16(v.ByteArray())) }
	case *format.DateType:
		return Date, dates(day)
	case *format.TimestampType, *format.TimeType:
		if unit := e.LogicalType.String(); strings.Contains(unit, "MILLIS") {
			return Date, dates(time.Millisecond)
		} else if strings.Contains(unit, "MICROS") {
			return Date, dates(time.Microsecond)
		}
		return Date, dates(time.Nanosecond)
	case *format.UUIDType:
		return Text, func(v parquet.Value) Value {
			b := v.ByteArray()
			return textValue(fmt.Appendf(nil, "%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:]))
		}
	case *format.NullType:
		return Null, plain
	}
	if e.ConvertedType.Valid {
		switch e.ConvertedType.V {
		case deprecated.Decimal:
			return Number, decimals(e.Scale.V)
		case deprecated.Uint8, deprecated.Uint16, deprecated.Uint32, deprecated.Uint64:
			return Number, unsigned
		case deprecated.Date:
			return Date, dates(day)
		case deprecated.TimeMillis, deprecated.TimestampMillis:
			return Date, dates(time.Millisecond)
		case deprecated.TimeMicros, deprecated.TimestampMicros:
			return Date, dates(time.Microsecond)
		}
	}
	switch e.Type.V {
	case format.Boolean:
		return Boolean, plain
	case format.Int96:
		return Date, plain
	case format.ByteArray, format.FixedLenByteArray:
		return Text, plain
	}
	return Number, plain
}

func plain(v parquet.Value) Value {
	switch v.Kind() {
	case parquet.Double:
		return doubleValue(v.Double())
	case parquet.Float:
		return singleValue(v.Float())
	case parquet.Int32, parquet.Int64:
		return signedValue(integer(v))
	case parquet.Boolean:
		return booleanValue(v.Boolean())
	case parquet.Int96: // Spark's timestamps: nanoseconds, and a Julian day
		const unixEpoch = 2440588 // the Julian day of 1 January 1970
		words := v.Int96()
		return instantValue(time.Unix((int64(words[2])-unixEpoch)*86400, int64(words[1])<<32|int64(words[0])))
	}
	return textValue(v.ByteArray())
}

func integer(v parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

func unsigned(v parquet.Value) Value {
	if v.Kind() == parquet.Int32 {
		return unsignedValue(uint64(v.Uint32()))
	}
	return unsignedValue(v.Uint64())
}

func dates(tick time.Duration) func(parquet.Value) Value {
	return func(v parquet.Value) Value { return dateValue(integer(v), tick) }
}

// longestDecimal, in bytes, exceeds every float64. Longer ones are left as text, being slow to convert.
const longestDecimal = 256

func decimals(scale int32) func(parquet.Value) Value {
	return func(v parquet.Value) Value {
		if v.Kind() != parquet.ByteArray && v.Kind() != parquet.FixedLenByteArray {
			return decimalValue(big.NewInt(integer(v)), scale)
		}
		raw := v.ByteArray()
		if len(raw) > longestDecimal {
			return textValue(raw)
		}
		unscaled := new(big.Int).SetBytes(raw)
		if len(raw) > 0 && raw[0] >= 0x80 { // two's complement
			unscaled.Sub(unscaled, new(big.Int).Lsh(big.NewInt(1), uint(8*len(raw))))
		}
		return decimalValue(unscaled, scale)
	}
}
