// Package source is the way from the name of some data to its ranks. The command
// and package datafile both take it, so they read a file alike.
package source

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/fitcop/fitcop/datasets"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/input/table"
	"github.com/fitcop/fitcop/internal/num/matrix"
	"github.com/fitcop/fitcop/pseudoobs"
)

// The names that are not paths.
const (
	DatasetPrefix = "dataset:" // comes before the name of an embedded data set
	Stdin         = "-"
)

var cappedLosses = message.New("34 losses of this data set are capped at the policy limit, and are taken here as exact: declare them with %v",
	message.Censored.Maps("loss", "censored"))

// Read reads a file, a folder of Parquet parts, an embedded data set or, unless stdin is nil, standard input.
func Read(ctx context.Context, name string, stdin io.Reader, opts table.Options) (*table.Frame, error) {
	var reader io.Reader
	var folder fs.FS
	if embedded, ok := strings.CutPrefix(name, DatasetPrefix); ok {
		dataset, err := datasets.Lookup(embedded)
		if err != nil {
			return nil, err
		}
		reader, opts.Defaults = dataset.CSV(), dataset.Columns
	} else if name == Stdin && stdin != nil {
		reader, name = stdin, "standard input"
	} else if info, err := os.Stat(name); err == nil && info.IsDir() {
		folder = os.DirFS(name)
	} else {
		file, err := os.Open(name)
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			return nil, fmt.Errorf("cannot read %s: %w", name, pathErr.Err)
		}
		defer func() { _ = file.Close() }() // it was only read
		reader = file
	}
	var frame *table.Frame
	var err error
	if folder != nil {
		frame, err = table.ReadFolder(ctx, folder, opts)
	} else {
		frame, err = table.Read(ctx, reader, opts)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if name == DatasetPrefix+"loss" {
		frame.ExpectCensored("loss", cappedLosses)
	}
	return frame, nil
}

// CheckRankable returns an error if a column is truncated, since the ranks of
// such a sample are not those of its copula.
func CheckRankable(t *table.Table) error {
	if truncations := t.Truncations(); len(truncations) > 0 {
		return fmt.Errorf("ranks cannot allow for the truncation of %.60q: "+
			"fit the margins and the copula together by maximum likelihood, with package joint", truncations[0].Column)
	}
	return nil
}

// Rank ranks a table, truncated or not. The table supplies the options that describe
// the data: the names of the columns, and how they were observed.
func Rank(t *table.Table, opts pseudoobs.Options) (*pseudoobs.Sample, error) {
	censored, err := t.Censored()
	if err != nil {
		return nil, err
	}
	opts.Names, opts.Censored, opts.KeepMissing = t.Names, censored, t.EmptyKept > 0
	return pseudoobs.New(matrix.Columns(t.Columns), opts)
}
