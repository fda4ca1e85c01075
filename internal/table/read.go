// Package table turns the bytes of a data file into named numeric columns.
package table

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
)

// sniffBytes is how much is looked at to tell the format and the encoding: one page of memory.
const sniffBytes = 4096

var errEmpty = errors.New("no data: the input is empty")

// Read reads delimited text, an xlsx workbook or a Parquet file, any of them
// gzipped. The content decides the format. A regular file may be read in place.
func Read(ctx context.Context, r io.Reader, opts Options) (*Frame, error) {
	opts.Limits = opts.Limits.orDefaults()
	hash := sha256.New()
	file := inPlace(r)
	stream := bufio.NewReaderSize(io.TeeReader(cancellable{ctx, r}, hash), sniffBytes)
	frame, err := readStream(ctx, stream, file, opts)
	if err == nil {
		_, err = io.Copy(io.Discard, stream) // the checksum covers every byte
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, err
	}
	frame.Checksum = hex.EncodeToString(hash.Sum(nil))
	return frame, nil
}

// inPlace gives random access to what is left of a regular file, or nil.
func inPlace(r io.Reader) *io.SectionReader {
	file, ok := r.(*os.File)
	if !ok {
		return nil
	}
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return nil
	}
	offset, err := file.Seek(0, io.SeekCurrent)
	if err != nil || offset >= info.Size() {
		return nil
	}
	return io.NewSectionReader(file, offset, info.Size()-offset)
}

func peek(stream *bufio.Reader) (string, error) {
	start, err := stream.Peek(sniffBytes)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return string(start), err
}

func readStream(ctx context.Context, stream *bufio.Reader, file *io.SectionReader, opts Options) (*Frame, error) {
	start, err := peek(stream)
	if err != nil {
		return nil, err
	}
	if strings.HasPrefix(start, "\x1f\x8b") {
		unpacked, err := gzip.NewReader(stream)
		if err != nil {
			return nil, damaged("gzip file", err)
		}
		stream, file = bufio.NewReader(&bounded{r: cancellable{ctx, gunzipped{unpacked}}, limits: opts.Limits}), nil
		if start, err = peek(stream); err != nil {
			return nil, err
		}
	}
	isZip := strings.HasPrefix(start, "PK\x03\x04")
	isParquet := strings.HasPrefix(start, "PAR1") && looksBinary(start) // a column may be called PAR1
	if opts.Sheet != "" && !isZip {
		return nil, errors.New("the option Sheet is for xlsx workbooks, and this is not one")
	}
	if !isZip && !isParquet {
		return readText(ctx, stream, start, file, opts)
	}
	if file == nil {
		whole, err := io.ReadAll(&bounded{r: stream, limits: opts.Limits})
		if err != nil {
			return nil, err
		}
		file = io.NewSectionReader(bytes.NewReader(whole), 0, int64(len(whole)))
	}
	if isZip {
		return guarded("workbook", func() (*Frame, error) { return readWorkbook(ctx, file, opts) })
	}
	return guarded("Parquet file", func() (*Frame, error) { return readParquet(ctx, file, opts) })
}

// guarded turns a library's panic on a damaged file into an error.
func guarded(what string, read func() (*Frame, error)) (frame *Frame, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			frame, err = nil, damaged(what, fmt.Errorf("%v", cause))
		}
	}()
	return read()
}

// damaged quotes the cause, which may hold bytes of the file.
func damaged(what string, cause error) error {
	return fmt.Errorf("the %s is damaged or cut short: %.120q", what, cause.Error())
}

type cancellable struct {
	ctx context.Context
	r   io.Reader
}

func (c cancellable) Read(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.r.Read(p)
}

// gunzipped keeps a truncated archive from passing for the end of the data.
type gunzipped struct{ r *gzip.Reader }

func (g gunzipped) Read(p []byte) (int, error) {
	n, err := g.r.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = damaged("gzip file", err)
	}
	return n, err
}

// bounded fails past the limit on unpacked size.
type bounded struct {
	r      io.Reader
	limits Limits
	count  int64
}

func (b *bounded) Read(p []byte) (int, error) {
	n, err := b.r.Read(p)
	if b.count += int64(n); b.count > b.limits.unpackedBytes() {
		return 0, b.limits.tooLarge()
	}
	return n, err
}
