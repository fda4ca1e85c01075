package table

import (
	"errors"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

const (
	usualHeaderBytes  = 1 << 10 // a page's header has a few dozen, with the statistics of numbers
	mostHeaderBytes   = 1 << 20 // the statistics of texts quote whole cells
	harmlessPageBytes = 1 << 24 // a page this small is allocated even if its column's stated size is less
)

// checkPages compares the sizes in a chunk's page headers with the footer's.
// The library allocates whatever a header states, which in a damaged file may be gigabytes.
func checkPages(source io.ReaderAt, size int64, chunk *format.ColumnMetaData, rows int64) error {
	misfit := errors.New("a page does not fit its column")
	at := chunk.DataPageOffset
	if chunk.DictionaryPageOffset != 0 {
		at = chunk.DictionaryPageOffset
	}
	if at < 0 || chunk.TotalCompressedSize < 0 || chunk.TotalCompressedSize > size-at {
		return misfit
	}
	for end := at + chunk.TotalCompressedSize; at < end; {
		header, length, err := readPageHeader(source, at, min(end-at, usualHeaderBytes))
		if err != nil { // statistics of long texts
			header, length, err = readPageHeader(source, at, min(end-at, mostHeaderBytes))
		}
		if err != nil {
			return err
		}
		at += int64(length) + int64(header.CompressedPageSize)
		unpacked := int64(header.UncompressedPageSize)
		if header.CompressedPageSize < 0 || at > end || unpacked < 0 || unpacked > max(chunk.TotalUncompressedSize, harmlessPageBytes) ||
			int64(max(header.DataPageHeader.V.NumValues, header.DataPageHeaderV2.V.NumValues)) > rows ||
			int64(header.DictionaryPageHeader.V.NumValues) > 8*unpacked+1 {
			return misfit
		}
	}
	return nil
}

func readPageHeader(source io.ReaderAt, at, window int64) (header format.PageHeader, length int, err error) {
	start := make([]byte, window)
	if _, err := source.ReadAt(start, at); err != nil {
		return header, 0, err
	}
	reader := new(thrift.CompactProtocol).NewReaderFromBytes(start)
	err = thrift.NewDecoder(reader).Decode(&header)
	return header, reader.BytesRead(), err
}
