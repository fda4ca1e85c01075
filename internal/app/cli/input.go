package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/internal/app/batch"
	"github.com/fitcop/fitcop/internal/app/source"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/input/table"
)

// fileFlags say what to read of a file.
type fileFlags struct {
	read                     readFlags
	columns, censored, event []string
	truncated, long          []string
	missing, absent          string
}

func (f *fileFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.StringSliceVar(&f.columns, "columns", nil, "columns to use, by name or by position from 1 (default: the numeric ones)")
	flags.StringSliceVar(&f.censored, "censored", nil, "COLUMN=FLAG: COLUMN is right-censored in the rows where FLAG is 1 (repeatable)")
	flags.StringSliceVar(&f.event, "event", nil, "COLUMN=FLAG: as --censored, but FLAG is 1 where COLUMN is observed, and 0 where it is censored")
	flags.StringSliceVar(&f.truncated, "truncated", nil, "COLUMN=X: a row was recorded only because COLUMN was at least X, a number or a column (repeatable)")
	choiceFlag(command, flags, &f.missing, "missing", "what to do with rows that have empty cells", "drop", "keep")
	flags.StringSliceVar(&f.long, "long", nil, "ROW,NAME,VALUE: the file has a line for each ROW and NAME; each NAME becomes a column, and repeats are summed")
	choiceFlag(command, flags, &f.absent, "absent", "under --long, what a ROW without a line for a NAME gets", "missing", "zero")
	f.read.add(command)
}

func (f *fileFlags) options() (table.Options, error) {
	opts, err := f.read.options()
	if err != nil {
		return opts, err
	}
	opts.Columns = f.columns
	for k, setting := range slices.Concat(f.censored, f.event) {
		name, event := message.Censored, k >= len(f.censored)
		if event {
			name = message.Event
		}
		column, flag := cutLast(setting, "=")
		if column == "" || flag == "" {
			return opts, usagef("%v takes COLUMN=FLAGCOLUMN, not %q", name, setting)
		}
		opts.Censored = append(opts.Censored, table.Censoring{Column: column, Flag: flag, Event: event})
	}
	for _, setting := range f.truncated {
		column, entry := cutLast(setting, "=")
		if column == "" || entry == "" {
			return opts, usagef("%v takes COLUMN=X, where X is a number or a column, not %q", option("truncated"), setting)
		}
		opts.Truncated = append(opts.Truncated, table.Truncation{Column: column, Entry: entry})
	}
	err = cmp.Or(opts.SetMissing(f.missing), opts.SetLong(f.long, f.absent))
	return opts, err
}

func cutLast(text, separator string) (before, after string) {
	i := strings.LastIndex(text, separator)
	if i < 0 {
		return text, ""
	}
	return text[:i], text[i+len(separator):]
}

// readWhole reads all rows of DATA, and tells the user what there is to say.
func (a *app) readWhole(ctx context.Context, name string, opts table.Options) (*table.Table, error) {
	frame, err := source.Read(ctx, name, a.stdin, opts)
	if err != nil {
		return nil, err
	}
	t, err := frame.Table(nil, nil)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	a.notes(a.wording.All(frame.Notes))
	a.warn(a.wording.All(t.Warnings))
	return t, nil
}

// dataFlags say how to read DATA, cut it into groups, and rank each.
type dataFlags struct {
	fileFlags
	ties, by, shard string
	pairs, exact    bool
}

func (f *dataFlags) add(command *cobra.Command) {
	f.addUnranked(command)
	flags := command.Flags()
	choiceFlag(command, flags, &f.ties, "ties", "treatment of tied values", "adjust", "average", "min", "max", "random")
	flags.BoolVar(&f.exact, "exact", false, "take no shortcut: count K_n in full, polish hopeless candidates, and simulate replicates as large as the data")
	flags.BoolVar(&f.pairs, "pairs", false, "treat every pair of columns alone")
}

// addUnranked adds the flags that have a meaning for a column alone.
func (f *dataFlags) addUnranked(command *cobra.Command) {
	f.fileFlags.add(command)
	command.ValidArgsFunction = completeData
	flags := command.Flags()
	flags.StringVar(&f.by, "by", "", "column whose values cut the rows into groups, each treated alone")
	flags.StringVar(&f.shard, "shard", "", "K/N: take only groups K, K+N, K+2N, …")
}

// fingerprint identifies the flags that decide a result beside the digest of its data.
func (f *dataFlags) fingerprint() string {
	return fmt.Sprintf("%q %q %q %q %t", f.ties, f.missing, f.censored, f.event, f.exact)
}

// plan turns the flags into the plan of a run over the sources.
func (f *dataFlags) plan(sources []string, stdin io.Reader) (batch.Plan, error) {
	opts, err := f.options()
	if err != nil {
		return batch.Plan{}, err
	}
	shard, err := batch.ParseShard(f.shard)
	if err != nil {
		return batch.Plan{}, usageError{err}
	}
	if i := slices.Index(sources, source.Stdin); i >= 0 && slices.Contains(sources[i+1:], source.Stdin) {
		return batch.Plan{}, usagef("standard input can be read only once")
	}
	opts.By = f.by
	return batch.Plan{Sources: sources, Stdin: stdin, Options: opts, Pairs: f.pairs, Shard: shard}, nil
}
