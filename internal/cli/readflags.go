package cli

import (
	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/internal/table"
)

// readFlags override the reader's guesses and raise its limits.
type readFlags struct{}

func (f *readFlags) add(_ *cobra.Command) {}

func (f *readFlags) options() (table.Options, error) { return table.Options{}, nil }
