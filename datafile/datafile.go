// Package datafile reads data as the fitcop command does: delimited text, xlsx,
// Parquet or Arrow, each also gzipped or zipped. The content decides the format.
// Where a file can be read in two ways, the error names the line, the column and
// the option that settles it.
package datafile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"reflect"

	"github.com/fitcop/fitcop/internal/app/source"
	"github.com/fitcop/fitcop/internal/input/table"
)

// Read reads the file or the folder of Parquet parts at path or, if path is
// "dataset:NAME", that data set of package datasets. It needs at least 2 columns,
// or 1 with dates, and 3 usable rows.
func Read(ctx context.Context, path string, opts Options) (Data, error) {
	if path == "" {
		return Data{}, errors.New("the path is empty: give a file or dataset:NAME")
	}
	return read(ctx, path+": ", opts, func(opts table.Options) (*table.Frame, error) { return source.Read(ctx, path, nil, opts) })
}

// ReadFrom is [Read] for a stream, which it reads to the end and does not close.
func ReadFrom(ctx context.Context, r io.Reader, opts Options) (Data, error) {
	if value := reflect.ValueOf(r); r == nil || value.Kind() == reflect.Pointer && value.IsNil() {
		return Data{}, errors.New("the reader is nil")
	}
	return read(ctx, "", opts, func(opts table.Options) (*table.Frame, error) { return table.Read(ctx, r, opts) })
}

// read puts the prefix before the errors that come after readFrame, which names
// the file in its own.
func read(ctx context.Context, prefix string, opts Options, readFrame func(table.Options) (*table.Frame, error)) (Data, error) {
	if ctx == nil {
		return Data{}, errors.New("the context is nil: pass context.Background()")
	}
	checked, err := opts.forTable()
	if err != nil {
		return Data{}, err
	}
	frame, err := readFrame(checked)
	if err != nil {
		return Data{}, err
	}
	data, err := newData(frame)
	if err != nil {
		return Data{}, fmt.Errorf("%s%w", prefix, err)
	}
	return data, nil
}
