package cli

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/fit/kinds"
)

// A choice is a flag that takes one of a few words.
type choice struct {
	value   *string
	options []string
}

func (c choice) String() string { return *c.value }
func (c choice) Type() string   { return "word" }

func (c choice) Set(text string) error {
	if text = strings.ToLower(text); !slices.Contains(c.options, text) {
		return fmt.Errorf("choose one of %s", strings.Join(c.options, ", "))
	}
	*c.value = text
	return nil
}

// choiceFlag adds a flag whose default is its first option.
func choiceFlag(command *cobra.Command, flags *pflag.FlagSet, value *string, name, usage string, options ...string) {
	*value = options[0]
	options = slices.DeleteFunc(slices.Clone(options), func(option string) bool { return option == "" })
	flags.Var(choice{value, options}, name, usage+": "+strings.Join(options, ", "))
	complete(command, name, options)
}

// A count is a flag that takes a whole number from 0 to a limit.
type count struct {
	value *int
	limit int
}

func (c count) String() string { return strconv.Itoa(*c.value) }
func (c count) Type() string   { return "int" }

func (c count) Set(text string) error {
	value, err := strconv.ParseFloat(text, 64) // so that 1e6 works
	if err != nil || !(value >= 0 && value <= float64(c.limit)) || value != float64(int(value)) {
		return fmt.Errorf("give a whole number from 0 to %d", c.limit)
	}
	*c.value = int(value)
	return nil
}

func countFlag(flags *pflag.FlagSet, value *int, name string, initial, limit int, usage string) {
	*value = initial
	flags.Var(count{value, limit}, name, usage)
}

// parseTest returns how many of the best models --test asks to test with so many replicates.
func parseTest(text string, replicates int) (int, error) {
	tested, err := strconv.Atoi(text)
	switch {
	case text == "all":
		tested = math.MaxInt
	case err != nil || tested < 0:
		return 0, usagef("%v takes a whole number or all, not %q", option("test"), text)
	}
	if replicates == 0 {
		return 0, nil
	}
	return tested, nil
}

// A numbers is a flag that takes floats, separated by commas.
type numbers []float64

func (n *numbers) String() string {
	return strings.Trim(strings.ReplaceAll(fmt.Sprint([]float64(*n)), " ", ","), "[]")
}
func (n *numbers) Type() string { return "numbers" }

func (n *numbers) Set(text string) error {
	for field := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' || r == ' ' }) {
		value, err := strconv.ParseFloat(field, 64)
		if err != nil {
			return fmt.Errorf("%q is not a number", field)
		}
		*n = append(*n, value)
	}
	return nil
}

// lookupFamily is copula.LookupFamily with a usage error.
func lookupFamily(name string) (copula.Family, error) {
	family, err := copula.LookupFamily(strings.TrimSpace(name))
	if err != nil {
		return family, usageError{err}
	}
	return family, nil
}

// arguments accepts from least to most arguments, and says what they are.
func arguments(least, most int, what string) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return fmt.Errorf("%s takes %s; got %d arguments", command.Name(), what, len(args))
		}
		return nil
	}
}

var oneData = arguments(1, 1, "one DATA: a file, - or dataset:NAME")

var noArguments = arguments(0, 0, "only flags")

// familyNames returns every name of a built-in family, rotations included.
func familyNames() []string {
	names := kinds.Others()
	for _, base := range generator.All() {
		for _, rotation := range []copula.Rotation{copula.Unrotated, copula.Rotate90, copula.Rotate180, copula.Rotate270} {
			names = append(names, copula.Family{Base: base, Rotation: rotation}.Name())
		}
	}
	return names
}

// needs returns a usage error if one of the flags is given without the one that it serves.
func needs(command *cobra.Command, served string, flags ...string) error {
	for _, flag := range flags {
		if command.Flags().Changed(flag) && !command.Flags().Changed(served) {
			return usagef("%v needs %v", option(flag), option(served))
		}
	}
	return nil
}

// noSuchColumn refuses the column that a flag names.
func noSuchColumn(flag, name string, names []string) error {
	return usagef("%v: there is no column %q; the columns are %s", option(flag), message.Column(name), strings.Join(names, ", "))
}

// exclusive refuses two flags together.
func exclusive(command *cobra.Command, first, second string) {
	command.MarkFlagsMutuallyExclusive(first, second) // for completion
	checkFirst(command, func() error {
		if command.Flags().Changed(first) && command.Flags().Changed(second) {
			return usagef("%v and %v cannot be combined", option(first), option(second))
		}
		return nil
	})
}

// checkFirst adds a check that runs before the earlier ones, and before cobra's own, whose errors are only text.
func checkFirst(command *cobra.Command, check func() error) {
	rest := command.PreRunE
	command.PreRunE = func(command *cobra.Command, args []string) error {
		if err := check(); err != nil || rest == nil {
			return err
		}
		return rest(command, args)
	}
}
