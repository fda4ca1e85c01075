package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/datasets"
	"github.com/fitcop/fitcop/internal/matrix"
	"github.com/fitcop/fitcop/internal/report"
	"github.com/fitcop/fitcop/internal/table"
	"github.com/fitcop/fitcop/pseudoobs"
)

const datasetPrefix = "dataset:"

// fileFlags say what to read of a file.
type fileFlags struct {
	read              readFlags
	columns, censored []string
}

func (f *fileFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.StringSliceVar(&f.columns, "columns", nil, "columns to use, by name or by position from 1 (default: the numeric ones)")
	flags.StringSliceVar(&f.censored, "censored", nil, "COLUMN=FLAG: COLUMN is right-censored in the rows where FLAG is 1 (repeatable)")
	f.read.add(command)
}

func (f *fileFlags) options() (table.Options, error) {
	opts, err := f.read.options()
	opts.Columns = f.columns
	for _, setting := range f.censored {
		column, flag := cutLast(setting, "=")
		if column == "" || flag == "" {
			return opts, usagef("--censored takes COLUMN=FLAGCOLUMN, not %q", setting)
		}
		opts.Flags = append(opts.Flags, flag)
	}
	return opts, err
}

// censoring pairs the columns of a table of the frame with its flags.
func (f *fileFlags) censoring(frame *table.Frame, t *table.Table) (map[int][]bool, error) {
	flags := map[int][]bool{}
	for k, setting := range f.censored {
		column, _ := cutLast(setting, "=")
		inFrame := findColumn(frame.Names, frame.Positions, column)
		if inFrame < 0 {
			return nil, fmt.Errorf("--censored: %q is not among the columns in use, which are %s", column, strings.Join(frame.Names, ", "))
		}
		if j := slices.Index(t.Positions, frame.Positions[inFrame]); flags[j] != nil {
			return nil, usagef("--censored names column %s twice", t.Names[j])
		} else if j >= 0 {
			flags[j] = t.Flags[k]
		}
	}
	return flags, nil
}

func cutLast(text, separator string) (before, after string) {
	i := strings.LastIndex(text, separator)
	if i < 0 {
		return text, ""
	}
	return text[:i], text[i+len(separator):]
}

// findColumn returns the index of a name or of one of the positions, or −1.
func findColumn(names []string, positions []int, name string) int {
	if j := slices.Index(names, name); j >= 0 {
		return j
	}
	if position, err := strconv.Atoi(name); err == nil {
		return slices.Index(positions, position)
	}
	return slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(n, name) })
}

// read reads DATA.
func (a *app) read(ctx context.Context, source string, opts table.Options) (*table.Frame, error) {
	var reader io.Reader
	if name, ok := strings.CutPrefix(source, datasetPrefix); ok {
		dataset, err := datasets.Lookup(name)
		if err != nil {
			return nil, err
		}
		reader, opts.Defaults = dataset.CSV(), dataset.Columns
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
	frame, err := table.Read(ctx, reader, opts)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	return frame, nil
}

// readWhole reads all rows of DATA, and tells the user what there is to say.
func (a *app) readWhole(ctx context.Context, source string, opts table.Options) (*table.Frame, *table.Table, error) {
	frame, err := a.read(ctx, source, opts)
	if err != nil {
		return nil, nil, err
	}
	t, err := frame.Table(nil, nil)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", source, err)
	}
	a.notes(frame.Notes)
	a.warn(t.Warnings)
	return frame, t, nil
}

// inModelOrder puts the table's columns in the order of a model's, if they have
// the same names. A rotated copula tells its columns apart.
func inModelOrder(t *table.Table, fitted []string) {
	if !slices.Equal(slices.Sorted(slices.Values(t.Names)), slices.Compact(slices.Sorted(slices.Values(fitted)))) {
		return
	}
	names, columns, positions := t.Names, t.Columns, t.Positions
	t.Names, t.Columns, t.Positions = fitted, nil, nil
	for _, name := range fitted {
		j := slices.Index(names, name)
		t.Columns, t.Positions = append(t.Columns, columns[j]), append(t.Positions, positions[j])
	}
}

// An input is one data set that has been read and ranked.
type input struct {
	sample   *pseudoobs.Sample
	data     report.Data
	warnings []string
	origin   report.Provenance // of the file
	// digest identifies the rows in use; it is empty unless results are stored.
	digest string
}

// rank ranks a table of the frame.
func (a *app) rank(frame *table.Frame, t *table.Table, f *dataFlags, workers int) (*input, error) {
	censored, err := f.censoring(frame, t)
	if err != nil {
		return nil, err
	}
	sample, err := pseudoobs.New(matrix.Columns(t.Columns), pseudoobs.Options{
		Ties: pseudoobs.Ties(f.ties), Names: t.Names, Censored: censored, Exact: f.exact, Seed: a.seed, Workers: workers,
	})
	if err != nil {
		return nil, err
	}
	n, d := sample.Dims()
	data := report.Data{N: n, Dim: d, Columns: t.Names, Dropped: t.Dropped, Missing: t.DroppedBy, Ties: f.ties, Censored: make([]int, d)}
	for j, flags := range censored {
		for _, flag := range flags {
			if flag {
				data.Censored[j]++
			}
		}
	}
	return &input{sample: sample, data: data, warnings: slices.Clone(t.Warnings)}, nil
}
