package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/internal/input/table"
)

// readFlags override the reader's guesses and raise its limits.
type readFlags struct {
	opts                       table.Options
	delimiter, decimal, header string
	cells                      string
}

func (f *readFlags) add(command *cobra.Command) {
	flags, limits := command.Flags(), &f.opts.Limits
	flags.StringVar(&f.opts.Sheet, "sheet", "", "sheet of a workbook, by name or by position from 1 (default: the first with numbers)")
	flags.StringVar(&f.cells, "range", "", "cells to read, such as B5:F200")
	flags.StringArrayVar(&f.opts.NA, "na", nil, "another word or number that means a missing value (repeatable)")
	flags.StringVar(&f.delimiter, "delimiter", "auto", "what separates cells: comma, semicolon, tab, bar, space or one character")
	complete(command, "delimiter", []string{"auto", "comma", "semicolon", "tab", "bar", "space"})
	choiceFlag(command, flags, &f.decimal, "decimal", "decimal mark", "auto", "point", "comma")
	choiceFlag(command, flags, &f.header, "header", "whether the first row names the columns", "auto", "yes", "no")
	countFlag(flags, &f.opts.Skip, "skip", 0, table.MostRows, "lines to pass over at the top")
	flags.StringVar(&f.opts.Encoding, "encoding", "", "text encoding, such as windows-1250 (default: UTF-8, UTF-16 or Windows-1252)")
	flags.BoolVar(&f.opts.KeepTotal, "keep-total", false, "read totals and summary rows as data")
	countFlag(flags, &limits.Rows, "max-rows", table.DefaultMaxRows, table.MostRows, "most rows in a file")
	countFlag(flags, &limits.Columns, "max-columns", table.DefaultMaxColumns, table.MostColumns, "most columns in a file")
	countFlag(flags, &limits.LineMiB, "max-line", table.DefaultMaxLineMiB, table.MostLineMiB, "longest line, in MiB")
	countFlag(flags, &limits.UnpackedMiB, "max-unpacked", table.DefaultMaxUnpackedMiB, table.MostUnpackedMiB, "largest decoded size of a file that is not plain text, in MiB")
}

func (f *readFlags) options() (table.Options, error) {
	opts := f.opts
	if err := cmp.Or(opts.SetLayout(f.delimiter, f.decimal, f.header), opts.SetRange(f.cells), opts.Check()); err != nil {
		return opts, err
	}
	// The flags default to more than zero, and the reader would take a zero for its default.
	if l := opts.Limits; l != (table.Limits{}) && min(l.Rows, l.Columns, l.LineMiB, l.UnpackedMiB) == 0 {
		return opts, usagef("%v, %v, %v and %v must be at least 1", option("max-rows"), option("max-columns"), option("max-line"), option("max-unpacked"))
	}
	return opts, nil
}
