package cli

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fitcop/fitcop/internal/base/message"
)

// option stands for a flag in a message, which Python and R name as their argument.
func option(flag string) message.Option { return message.Flag(flag) }

// callersWording reads the environment, as even an error in the flags needs its wording.
func callersWording() message.Wording {
	switch os.Getenv("FITCOP_WORDING") {
	case "python":
		return message.Python
	case "r":
		return message.R
	}
	return message.Command
}

// explainUsage says on one line what is wrong with the command line. Python and R have no
// use for the command's help, nor for pflag's talk of flags.
func (a *app) explainUsage(command *cobra.Command, err error) error {
	if a.wording == message.Command {
		return fmt.Errorf("%s (see '%s --help')", strings.Join(strings.Fields(a.wording.Of(err)), " "), command.CommandPath())
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		return message.New("unknown argument %v", option(unknown.GetSpecifiedName()))
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return message.New("invalid value %q for %v: %w", invalid.GetValue(), option(invalid.GetFlag().Name), invalid.Unwrap())
	}
	return err
}
