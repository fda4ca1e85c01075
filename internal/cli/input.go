package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/datasets"
	"github.com/fitcop/fitcop/internal/matrix"
	"github.com/fitcop/fitcop/internal/report"
	"github.com/fitcop/fitcop/internal/table"
	"github.com/fitcop/fitcop/pseudoobs"
)

const datasetPrefix = "dataset:"

// dataFlags say how to read and rank DATA.
type dataFlags struct {
	columns []string
	ties    string
}

func (f *dataFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.StringSliceVar(&f.columns, "columns", nil, "columns to use, by name or by position from 1 (default: the numeric ones)")
	choiceFlag(command, flags, &f.ties, "ties", "treatment of tied values", "adjust", "average", "min", "max", "random")
}

// An input is data that has been read and ranked.
type input struct {
	sample   *pseudoobs.Sample
	data     report.Data
	warnings []string
}

// read reads the chosen columns of DATA.
func (a *app) read(source string, opts table.Options) (*table.Table, error) {
	var reader io.Reader
	if name, ok := strings.CutPrefix(source, datasetPrefix); ok {
		dataset, err := datasets.Lookup(name)
		if err != nil {
			return nil, err
		}
		if reader = dataset.CSV(); len(opts.Columns) == 0 {
			opts.Columns = dataset.Columns
		}
	} else if source == "-" {
		reader, source = a.stdin, "standard input"
	} else {
		file, err := os.Open(source)
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			return nil, fmt.Errorf("cannot read %s: %w", source, pathErr.Err)
		}
		defer func() { _ = file.Close() }() // it was only read
		reader = file
	}
	t, err := table.Read(reader, opts)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	return t, nil
}

func (a *app) load(source string, f *dataFlags) (*input, error) {
	t, err := a.read(source, table.Options{Columns: f.columns})
	if err != nil {
		return nil, err
	}
	sample, err := pseudoobs.New(matrix.Columns(t.Columns), pseudoobs.Options{
		Ties: pseudoobs.Ties(f.ties), Names: t.Names, Seed: a.seed, Workers: a.workers,
	})
	if err != nil {
		return nil, err
	}
	n, d := sample.Dims()
	return &input{sample, report.Data{N: n, Dim: d, Columns: t.Names, Dropped: t.Dropped, Ties: f.ties}, t.Warnings}, nil
}
