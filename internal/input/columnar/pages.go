package columnar

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math/bits"
	"slices"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

const (
	usualHeaderBytes  = 1 << 10 // a page's header has a few dozen, with the statistics of numbers
	mostHeaderBytes   = 1 << 24 // the statistics of texts quote whole cells
	harmlessPageBytes = 1 << 24 // a page this small is allocated even if its column's stated size is less
	uncountedBytes    = 100     // old Java writers left the dictionary's header out of a column's size
)

var (
	errMisfit     = damaged(parquetFormat, errors.New("a page does not fit its column"))
	errMiscounted = damaged(parquetFormat, errors.New("a column's length differs from the file's"))
)

// A pageReader finds and unpacks a column's pages, and leaves only the encodings to the library.
// Its own reader allocates whatever a page states, which in a damaged file may be gigabytes.
type pageReader struct {
	source *io.SectionReader
	leaf   leaf
	visit  func(Value) error
	room   int64 // bytes that may still be unpacked

	codec      format.CompressionCodec
	dictionary sequence
	rowsLeft   int64

	packed, unpacked, levels, decoded []byte // buffers, used again for each page
	indexes                           []int32
}

func (r *pageReader) readChunk(ctx context.Context, c chunk, rows int64) error {
	if rows == 0 {
		return nil
	}
	at := c.DataAt
	if c.DictionaryAt > 0 && (c.DictionaryAt < at || at == 0) {
		at = c.DictionaryAt
	}
	if at < 0 || c.Packed < 0 || c.Packed > r.source.Size()-at {
		return errMisfit
	}
	r.codec, r.dictionary, r.rowsLeft = c.Codec, sequence{}, rows
	statedEnd := at + c.Packed
	for end := min(statedEnd+uncountedBytes, r.source.Size()); at < statedEnd || r.rowsLeft > 0 && at < end; {
		header, length, err := readPageHeader(r.source, at, min(end-at, usualHeaderBytes))
		if err != nil { // statistics of long texts
			header, length, err = readPageHeader(r.source, at, min(end-at, mostHeaderBytes))
		}
		if err != nil {
			return damaged(parquetFormat, err)
		}
		packed, unpacked := int64(header.CompressedPageSize), int64(header.UncompressedPageSize)
		if at += int64(length); packed < 0 || packed > end-at || unpacked < 0 || unpacked > max(c.Unpacked, harmlessPageBytes) {
			return errMisfit
		}
		if r.room -= unpacked; r.room < 0 {
			return ErrTooLarge
		}
		r.packed = slices.Grow(r.packed[:0], int(packed))[:packed]
		if _, err := r.source.ReadAt(r.packed, at); err != nil {
			return damaged(parquetFormat, err)
		}
		if header.CRC != 0 && uint32(header.CRC) != crc32.ChecksumIEEE(r.packed) {
			return damaged(parquetFormat, errors.New("a page fails its checksum"))
		}
		if err := r.readPage(ctx, &header); err != nil {
			return err
		}
		at += packed
	}
	if r.rowsLeft != 0 {
		return errMiscounted
	}
	return nil
}

func readPageHeader(source io.ReaderAt, at, window int64) (header format.PageHeader, length int, err error) {
	start := make([]byte, window)
	if _, err := source.ReadAt(start, at); err != nil {
		return header, 0, err
	}
	reader := newThriftReader(start)
	err = thrift.NewDecoder(reader).Decode(&header)
	return header, reader.BytesRead(), err
}

func (r *pageReader) readPage(ctx context.Context, header *format.PageHeader) error {
	switch size := int(header.UncompressedPageSize); {
	case header.Type == format.DictionaryPage && header.DictionaryPageHeader.Valid:
		return r.readDictionary(&header.DictionaryPageHeader.V, size)
	case header.Type == format.DataPage && header.DataPageHeader.Valid:
		return r.readVersion1(ctx, &header.DataPageHeader.V, size)
	case header.Type == format.DataPageV2 && header.DataPageHeaderV2.Valid:
		return r.readVersion2(ctx, &header.DataPageHeaderV2.V, size)
	}
	return nil // the format lets readers pass over other pages, and the rows are counted
}

func (r *pageReader) readDictionary(header *format.DictionaryPageHeader, size int) (err error) {
	if header.Encoding != format.Plain && header.Encoding != oldDictionary {
		return unsupported(fmt.Sprintf("encoding number %d for a dictionary", header.Encoding))
	}
	if r.unpacked, err = unpack(r.codec, r.unpacked, r.packed, size); err != nil {
		return err
	}
	r.dictionary, err = r.leaf.decode(new([]byte), r.unpacked, format.Plain, int(header.NumValues)) // it outlives the page
	return err
}

func (r *pageReader) readVersion1(ctx context.Context, header *format.DataPageHeader, size int) (err error) {
	if r.leaf.optional > 0 && header.DefinitionLevelEncoding != format.RLE {
		return unsupported(fmt.Sprintf("encoding number %d for empty cells", header.DefinitionLevelEncoding))
	}
	if r.unpacked, err = unpack(r.codec, r.unpacked, r.packed, size); err != nil {
		return err
	}
	page := cursor{rest: r.unpacked}
	var levels []byte
	if r.leaf.optional > 0 {
		levels = page.takeSized()
	}
	return r.visitPage(ctx, int(header.NumValues), levels, page.rest, header.Encoding)
}

func (r *pageReader) readVersion2(ctx context.Context, header *format.DataPageHeaderV2, size int) (err error) {
	page := cursor{rest: r.packed}
	page.take(uint64(header.RepetitionLevelsByteLength))
	levels := page.take(uint64(header.DefinitionLevelsByteLength))
	if size -= len(r.packed) - len(page.rest); page.failed || size < 0 {
		return errMisfit
	}
	codec := r.codec
	if header.IsCompressed.Valid && !header.IsCompressed.V {
		codec = format.Uncompressed
	}
	if r.unpacked, err = unpack(codec, r.unpacked, page.rest, size); err != nil {
		return err
	}
	return r.visitPage(ctx, int(header.NumValues), levels, r.unpacked, header.Encoding)
}

// visitPage takes a level for each row, which says if its cell is empty, and the values of the other cells.
func (r *pageReader) visitPage(ctx context.Context, rows int, levels, values []byte, encoding format.Encoding) (err error) {
	if r.rowsLeft -= int64(rows); rows < 0 || r.rowsLeft < 0 {
		return errMiscounted
	}
	present, full := rows, byte(r.leaf.optional)
	if full > 0 {
		if r.levels, err = decodeLevels(r.levels, levels, bits.Len8(full), rows); err != nil {
			return err
		}
		present = bytes.Count(r.levels, []byte{full})
	}
	var stored sequence
	if present > 0 {
		if stored, err = r.decodeValues(values, encoding, present); err != nil {
			return err
		}
	}
	next := 0
	for row := range rows {
		if row%valuesPerCheck == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		switch {
		case full > 0 && r.levels[row] != full:
			err = r.visit(Value{})
		case stored.doubles != nil:
			err, next = r.visit(doubleValue(stored.doubles[next])), next+1
		default:
			err, next = r.visit(r.leaf.value(stored.at(next))), next+1
		}
		if err != nil {
			return err
		}
	}
	return nil
}
