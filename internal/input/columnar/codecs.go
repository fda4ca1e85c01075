package columnar

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

// mostExpansion is the most that zstd, LZ4 or Snappy can unpack a byte to: zstd
// writes a block of 128 KiB in 4 bytes. A stated size beyond it is damage.
const mostExpansion = 1 << 15

var errWrongSize = errors.New("a page does not unpack to its stated size")

var zstdDecoder = sync.OnceValues(func() (*zstd.Decoder, error) { return zstd.NewReader(nil, zstd.WithDecodeAllCapLimit(true)) })

// unpack returns a page of the stated size, in the space of dst. The Parquet library's codecs take no bound,
// and on a damaged LZ4 page it doubles its buffer until the memory is gone.
func unpack(codec format.CompressionCodec, dst, packed []byte, size int) ([]byte, error) {
	dst = dst[:0]
	var whole []byte
	var err error
	switch {
	case codec == format.Uncompressed:
		return append(dst, packed...), nil
	case size == 0: // writers differ in what they store for nothing
		return dst, nil
	case codec == format.Gzip:
		var r io.Reader
		if r, err = gzip.NewReader(bytes.NewReader(packed)); err == nil {
			whole, err = appendStream(dst, r, size)
		}
	case codec == format.Brotli:
		whole, err = appendStream(dst, brotli.NewReader(bytes.NewReader(packed)), size)
	case codec == format.LZO:
		return nil, unsupported("LZO compression")
	case blockCodecs[codec] == nil:
		return nil, unsupported(fmt.Sprintf("compression number %d", codec))
	case size/mostExpansion > len(packed):
		err = errWrongSize
	default:
		whole = slices.Grow(dst, size)[:size]
		err = blockCodecs[codec](slices.Clip(whole), packed)
	}
	if err != nil {
		return nil, damaged(parquetFormat, err)
	}
	return whole, nil
}

func appendStream(dst []byte, r io.Reader, size int) ([]byte, error) {
	buffer := bytes.NewBuffer(dst)
	n, err := buffer.ReadFrom(io.LimitReader(r, int64(size)+1))
	return buffer.Bytes(), checkSize(int(n), size, err)
}

func checkSize(got, want int, err error) error {
	if err == nil && got != want {
		return errWrongSize
	}
	return err
}

// blockCodecs fill the whole of dst, or fail.
var blockCodecs = map[format.CompressionCodec]func(dst, packed []byte) error{
	format.Lz4Raw: unpackLZ4,
	format.Lz4: func(dst, packed []byte) error { // writers used this number for two layouts
		if unpackHadoopLZ4(dst, packed) == nil {
			return nil
		}
		return unpackLZ4(dst, packed)
	},
	format.Snappy: func(dst, packed []byte) error {
		n, err := snappy.DecodedLen(packed)
		if err = checkSize(n, len(dst), err); err == nil {
			_, err = snappy.Decode(dst, packed)
		}
		return err
	},
	format.Zstd: func(dst, packed []byte) error {
		decoder, err := zstdDecoder()
		if err != nil {
			return err
		}
		got, err := decoder.DecodeAll(packed, dst[:0])
		copy(dst, got) // in case it moved
		return checkSize(len(got), len(dst), err)
	},
}

func unpackLZ4(dst, packed []byte) error {
	n, err := lz4.UncompressBlock(packed, dst)
	return checkSize(n, len(dst), err)
}

// unpackHadoopLZ4 reads frames, each of its unpacked size and then blocks that start with their packed sizes.
func unpackHadoopLZ4(dst, packed []byte) error {
	nextSize := func(most int) (size int, ok bool) {
		if len(packed) < 4 || int64(binary.BigEndian.Uint32(packed)) > int64(most) {
			return 0, false
		}
		size, packed = int(binary.BigEndian.Uint32(packed)), packed[4:]
		return size, true
	}
	for len(packed) > 0 {
		left, ok := nextSize(len(dst))
		if !ok {
			return errWrongSize
		}
		for left > 0 {
			size, ok := nextSize(len(packed) - 4)
			if !ok {
				return errWrongSize
			}
			n, err := lz4.UncompressBlock(packed[:size], dst[:left])
			if err != nil {
				return err
			}
			packed, dst, left = packed[size:], dst[n:], left-n
		}
	}
	return checkSize(len(dst), 0, nil)
}
