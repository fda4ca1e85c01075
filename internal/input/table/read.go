// Package table turns the bytes of a data file into named numeric columns.
package table

import (
	"bufio"
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/input/columnar"
)

// sniffBytes is how much is looked at to tell the format and the encoding: one page of memory.
const sniffBytes = 4096

// mostArchives may lie one inside another, as in a gzipped zip of a gzipped file. An archive can hold itself.
const mostArchives = 3

var (
	errEmpty      = errors.New("no data: the input is empty")
	errNoWorkbook = message.New("%v is for xlsx workbooks, and this is not one", message.Sheet)
)

// An input is a file, or the content of an archive.
type input struct {
	stream   *bufio.Reader
	file     *io.SectionReader         // the same bytes, if they can be read in place
	again    func() (io.Reader, error) // reads them anew; nil for a pipe
	archives int                       // around it
}

// Read reads delimited text, an xlsx workbook, a Parquet file or an Arrow file, any of them
// gzipped or alone in a zip. The content decides the format. A regular file may be read in place.
func Read(ctx context.Context, r io.Reader, opts Options) (*Frame, error) {
	opts.Limits = opts.Limits.orDefaults()
	hash := sha256.New()
	in := input{stream: bufio.NewReaderSize(io.TeeReader(cancellable{ctx, r}, hash), sniffBytes), file: inPlace(r)}
	if in.file != nil {
		in.again = func() (io.Reader, error) { return io.NewSectionReader(in.file, 0, in.file.Size()), nil }
	}
	frame, err := readToEnd(ctx, in, opts)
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

// readToEnd reads past the table too, as the checksums of the input and of archives cover every byte.
func readToEnd(ctx context.Context, in input, opts Options) (*Frame, error) {
	frame, err := readFormat(ctx, in, opts)
	if err == nil {
		_, err = io.Copy(io.Discard, in.stream)
	}
	return frame, err
}

// readInner reads the content of an archive.
func readInner(ctx context.Context, outer input, content io.Reader, again func() (io.Reader, error), opts Options) (*Frame, error) {
	if outer.archives == mostArchives {
		return nil, fmt.Errorf("more than %d archives lie one inside another: unpack them", mostArchives)
	}
	return readToEnd(ctx, input{stream: bufio.NewReaderSize(content, sniffBytes), again: again, archives: outer.archives + 1}, opts)
}

func readFormat(ctx context.Context, in input, opts Options) (*Frame, error) {
	start, err := peek(in.stream)
	if err != nil {
		return nil, err
	}
	if strings.HasPrefix(start, gzipMagic) {
		return readGzip(ctx, in, opts)
	}
	if strings.HasPrefix(start, zipMagic) || strings.HasPrefix(start, emptyZipMagic) {
		file, err := in.whole(opts.Limits)
		if err != nil {
			return nil, err
		}
		return readZip(ctx, in, file, opts)
	}
	if err := checkNotForeign(start, in.stream); err != nil {
		return nil, err
	}
	switch {
	case opts.Sheet != "":
		return nil, errNoWorkbook
	case columnar.HasParquetMagic(start) && looksBinary(start): // a column may be called PAR1 or PARENT
		return readColumnar(ctx, in, columnar.OpenParquet, opts)
	case columnar.HasArrowMagic(start) && looksBinary(start):
		return readColumnar(ctx, in, columnar.OpenArrow, opts)
	}
	return readText(ctx, in, start, opts)
}

func readColumnar(ctx context.Context, in input, open func(*io.SectionReader, int64) (columnar.Table, error), opts Options) (*Frame, error) {
	file, err := in.whole(opts.Limits)
	if err != nil {
		return nil, err
	}
	t, err := open(file, opts.Limits.unpackedBytes())
	if errors.Is(err, columnar.ErrTooLarge) {
		return nil, opts.Limits.tooLarge()
	} else if err != nil {
		return nil, err
	}
	return readTyped(ctx, t, opts)
}

// whole gives random access to the input, from memory if it must.
func (in input) whole(limits Limits) (*io.SectionReader, error) {
	if in.file != nil {
		return in.file, nil
	}
	content, err := in.load(limits)
	return io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))), err
}

// load first measures what can be read twice, so that an archive
// that exceeds the limit is refused before any of it is held.
func (in input) load(limits Limits) ([]byte, error) {
	if in.again == nil {
		return io.ReadAll(&bounded{r: in.stream, limits: limits})
	}
	trial, err := in.again()
	if err != nil {
		return nil, err
	}
	size, err := io.Copy(io.Discard, trial)
	if err != nil {
		return nil, err
	}
	content := make([]byte, size)
	_, err = io.ReadFull(in.stream, content)
	return content, err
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

// A refusal already names its cause, so that a reader further in must not call it damage of its own.
type refusal struct{ error }

func (r refusal) Unwrap() error { return r.error }

// damaged quotes the cause, which may hold bytes of the file.
func damaged(what string, cause error) error {
	if known, ok := errors.AsType[refusal](cause); ok {
		return known
	}
	return refusal{fmt.Errorf("the %s is damaged or cut short: %.120q", what, cause.Error())}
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

// bounded fails past the limit on unpacked size.
type bounded struct {
	r      io.Reader
	limits Limits
	count  int64
}

func (b *bounded) Read(p []byte) (int, error) {
	n, err := b.r.Read(p)
	if b.count += int64(n); b.count > b.limits.unpackedBytes() {
		return 0, refusal{b.limits.tooLarge()}
	}
	return n, err
}
