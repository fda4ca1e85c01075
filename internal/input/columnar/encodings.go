package columnar

import (
	"fmt"
	"slices"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/rle"
	"github.com/parquet-go/parquet-go/format"
)

const oldDictionary = format.PlainDictionary //nolint:staticcheck // deprecated for writers, but many files have it

// A sequence is the decoded values of a page or a dictionary.
type sequence struct {
	length  int
	at      func(i int) parquet.Value
	doubles []float64 // the same values, if they are plain doubles: the usual case, which saves two calls a value
}

func sequenceOf[T any](values []T, value func(T) parquet.Value) sequence {
	return sequence{length: len(values), at: func(i int) parquet.Value { return value(values[i]) }}
}

// decodeLevels returns count small numbers, in the space of dst.
func decodeLevels(dst, encoded []byte, width, count int) ([]byte, error) {
	if !runsFit(encoded, width, count) {
		return nil, errMisfit
	}
	levels, err := (&rle.Encoding{BitWidth: width}).DecodeLevels(dst[:0], encoded)
	if err != nil {
		return nil, damaged(parquetFormat, err)
	}
	if len(levels) < count {
		return nil, errMiscounted
	}
	return levels[:count], nil
}

// decodeValues returns at least count values, which is not 0.
func (r *pageReader) decodeValues(encoded []byte, encoding format.Encoding, count int) (_ sequence, err error) {
	page := cursor{rest: encoded}
	switch encoding {
	case oldDictionary, format.RLEDictionary:
		return r.lookUp(encoded, count)
	case format.RLE:
		if r.leaf.physical != format.Boolean {
			return sequence{}, errMisfit
		}
		r.decoded, err = decodeLevels(r.decoded, page.takeSized(), 1, count)
		return sequenceOf(r.decoded, func(bit byte) parquet.Value { return parquet.BooleanValue(bit != 0) }), err
	case format.Plain, format.ByteStreamSplit:
	case format.DeltaBinaryPacked, format.DeltaLengthByteArray:
		if !page.passDeltas(count) {
			return sequence{}, errMisfit
		}
	case format.DeltaByteArray: // each text repeats the start of the one before it
		if repeatsFit, restsFit := page.passDeltas(count), page.passDeltas(count); !repeatsFit || !restsFit {
			return sequence{}, errMisfit
		}
		if r.indexes, err = parquet.DeltaBinaryPacked.DecodeInt32(r.indexes[:0], encoded); err != nil {
			return sequence{}, damaged(parquetFormat, err)
		}
		for _, length := range r.indexes {
			if length < 0 || int(length) > len(encoded) {
				return sequence{}, errMisfit
			}
			if r.room -= int64(length); r.room < 0 {
				return sequence{}, ErrTooLarge
			}
		}
	default:
		return sequence{}, unsupported(fmt.Sprintf("encoding number %d", encoding))
	}
	return r.leaf.decode(&r.decoded, encoded, encoding, count)
}

// lookUp decodes places in the dictionary, which follow their width in bits.
func (r *pageReader) lookUp(encoded []byte, count int) (_ sequence, err error) {
	if r.dictionary.length == 1 && (len(encoded) == 0 || encoded[0] == 0) { // one value needs no bits
		return sequence{length: count, at: func(int) parquet.Value { return r.dictionary.at(0) }}, nil
	}
	if len(encoded) == 0 || !runsFit(encoded[1:], int(encoded[0]), count) {
		return sequence{}, errMisfit
	}
	if r.indexes, err = parquet.RLEDictionary.DecodeInt32(r.indexes[:0], encoded); err != nil {
		return sequence{}, damaged(parquetFormat, err)
	}
	if len(r.indexes) < count || slices.ContainsFunc(r.indexes[:count], func(i int32) bool { return i < 0 || int(i) >= r.dictionary.length }) {
		return sequence{}, errMisfit
	}
	return sequenceOf(r.indexes, func(i int32) parquet.Value { return r.dictionary.at(int(i)) }), nil
}

var physicalTypes = map[format.Type]parquet.Type{
	format.Boolean: parquet.BooleanType, format.Int32: parquet.Int32Type, format.Int64: parquet.Int64Type, format.Int96: parquet.Int96Type,
	format.Float: parquet.FloatType, format.Double: parquet.DoubleType, format.ByteArray: parquet.ByteArrayType,
}

// decode returns exactly count values, held in the buffer.
func (l leaf) decode(buffer *[]byte, encoded []byte, encoding format.Encoding, count int) (sequence, error) {
	if count == 0 {
		return sequence{}, nil
	}
	physical := physicalTypes[l.physical]
	if l.physical == format.FixedLenByteArray && l.width > 0 && l.width <= len(encoded) {
		physical = parquet.FixedLenByteArrayType(l.width)
	}
	if physical == nil || count < 0 {
		return sequence{}, errMisfit
	}
	values, err := physical.Decode(physical.NewValues((*buffer)[:0], nil), encoded, parquet.LookupEncoding(encoding))
	if err != nil {
		return sequence{}, damaged(parquetFormat, err)
	}
	data, offsets := values.Data()
	*buffer = data
	var s sequence
	switch l.physical {
	case format.Boolean:
		s = sequence{length: 8 * len(data), at: func(i int) parquet.Value { return parquet.BooleanValue(data[i/8]>>(i%8)&1 == 1) }}
	case format.Int32:
		s = sequenceOf(values.Int32(), parquet.Int32Value)
	case format.Int64:
		s = sequenceOf(values.Int64(), parquet.Int64Value)
	case format.Int96:
		s = sequenceOf(values.Int96(), parquet.Int96Value)
	case format.Float:
		s = sequenceOf(values.Float(), parquet.FloatValue)
	case format.Double:
		s = sequenceOf(values.Double(), parquet.DoubleValue)
		s.doubles = values.Double()
	case format.ByteArray:
		s = sequence{length: len(offsets) - 1, at: func(i int) parquet.Value { return parquet.ByteArrayValue(data[offsets[i]:offsets[i+1]]) }}
	default:
		s = sequence{length: len(data) / l.width, at: func(i int) parquet.Value { return parquet.FixedLenByteArrayValue(data[i*l.width:][:l.width]) }}
	}
	if s.length < count {
		return sequence{}, errMiscounted
	}
	s.length = count
	return s, nil
}
