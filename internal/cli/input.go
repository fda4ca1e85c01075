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
	columns  []string
	ties     string
	censored []string
}

func (f *dataFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.StringSliceVar(&f.columns, "columns", nil, "columns to use, by name or by position from 1 (default: the numeric ones)")
	flags.StringSliceVar(&f.censored, "censored", nil, "COLUMN=FLAG: COLUMN is right-censored in the rows where FLAG is 1 (repeatable)")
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

// tableOptions returns what the reader needs of the flags.
func (f *dataFlags) tableOptions() (table.Options, error) {
	opts := table.Options{Columns: f.columns}
	for _, setting := range f.censored {
		column, flag, _ := cutLast(setting, "=")
		if column == "" || flag == "" {
			return opts, usagef("--censored takes COLUMN=FLAGCOLUMN, not %q", setting)
		}
		opts.Flags = append(opts.Flags, flag)
	}
	return opts, nil
}

// censoring pairs the table's columns with its flags.
func (f *dataFlags) censoring(t *table.Table) (map[int][]bool, error) {
	flags := map[int][]bool{}
	for k, setting := range f.censored {
		column, _, _ := cutLast(setting, "=")
		j := findColumn(t.Names, column)
		if j < 0 {
			return nil, fmt.Errorf("--censored: %q is not among the columns in use, which are %s", column, strings.Join(t.Names, ", "))
		}
		if flags[j] != nil {
			return nil, usagef("--censored names column %s twice", t.Names[j])
		}
		flags[j] = t.Flags[k]
	}
	return flags, nil
}

func (a *app) load(source string, f *dataFlags) (*input, error) {
	opts, err := f.tableOptions()
	if err != nil {
		return nil, err
	}
	t, err := a.read(source, opts)
	if err != nil {
		return nil, err
	}
	censored, err := f.censoring(t)
	if err != nil {
		return nil, err
	}
	sample, err := pseudoobs.New(matrix.Columns(t.Columns), pseudoobs.Options{
		Ties: pseudoobs.Ties(f.ties), Names: t.Names, Censored: censored, Seed: a.seed, Workers: a.workers,
	})
	if err != nil {
		return nil, err
	}
	n, d := sample.Dims()
	data := report.Data{N: n, Dim: d, Columns: t.Names, Dropped: t.Dropped, Ties: f.ties, Censored: make([]int, d)}
	for j, flags := range censored {
		for _, flag := range flags {
			if flag {
				data.Censored[j]++
			}
		}
	}
	return &input{sample, data, t.Warnings}, nil
}
