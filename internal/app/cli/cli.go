// Package cli turns flags into library calls.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/internal/base/atomicfile"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/input/table"
	"github.com/fitcop/fitcop/internal/output/report"
)

// The exit statuses.
const (
	exitDone    = 0
	exitFailure = 1
	exitUsage   = 2
)

// An app holds the streams and the flags that every command has.
type app struct {
	args           []string
	stdin          io.Reader
	stdout, stderr io.Writer
	wording        message.Wording
	format         string
	quiet          bool
	seed           uint64
	workers        int
	started        bool // cobra has accepted the command line
	inputs         inputFiles
	saved          string // the file of --save
}

// A usageError is a command line that makes no sense, whatever the data.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func usagef(format string, args ...any) error { return usageError{message.New(format, args...)} }

// isUsage says whether the command line is at fault, and not the data.
func isUsage(err error) bool {
	_, ofFlags := errors.AsType[usageError](err)
	_, ofReader := errors.AsType[table.OptionError](err)
	return ofFlags || ofReader
}

// interruptGrace is how long interrupted work may take to stop by itself: about as
// long as a user waits before pressing Ctrl-C again.
const interruptGrace = time.Second

// Main runs the command line and returns the exit status.
func Main(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	a := &app{args: args, stdin: stdin, stdout: stdout, stderr: stderr, wording: callersWording()}
	root := a.rootCommand()
	root.SetArgs(append([]string{}, args...))
	root.SetOut(stdout)
	root.SetErr(stderr)
	status := make(chan int, 1)
	go func() { status <- a.execute(ctx, root) }()
	select {
	case code := <-status:
		return code
	case <-ctx.Done():
	}
	// Some work cannot be cancelled, such as waiting for input. Files are written
	// atomically, so leaving it behind breaks nothing once the unfinished ones are gone.
	select {
	case code := <-status:
		return code
	case <-time.After(interruptGrace):
		atomicfile.Abandon()
		a.tell("fitcop: interrupted")
		return exitFailure
	}
}

func (a *app) execute(ctx context.Context, root *cobra.Command) int {
	command, err := root.ExecuteContextC(message.WithWording(ctx, a.wording))
	if err == nil {
		return exitDone
	}
	if isUsage(err) || !a.started {
		a.tell("fitcop: %v", a.explainUsage(command, err))
		return exitUsage
	}
	if ctx.Err() != nil {
		err = errors.New("interrupted")
	}
	a.tell("fitcop: %v", err)
	return exitFailure
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "fitcop",
		Short: "Fit, rank, test and plot Archimedean copulas",
		Long: `fitcop fits Archimedean copulas to data in any dimension, ranks the families,
and tests whether the best ones hold.

DATA is a file, - for standard input, or dataset:NAME.`,
		Example: `  fitcop select dataset:loss --out out
  fitcop gof claims.csv --columns loss,alae --family gumbel`,
		Version:       version(),
		SilenceErrors: true, SilenceUsage: true,
		PersistentPreRunE: func(command *cobra.Command, args []string) error {
			if err := command.ValidateRequiredFlags(); err != nil {
				return err
			}
			a.started, a.inputs = true, findInputs(command, args, a.stdin)
			return a.inputs.checkStream(a.stdout)
		},
	}
	root.SetVersionTemplate("fitcop {{.Version}}\n")
	choiceFlag(root, root.PersistentFlags(), &a.format, "format", "how to write the result", "text", "json", "csv", "bundle")
	root.PersistentFlags().BoolVarP(&a.quiet, "quiet", "q", false, "print no warnings, notes or progress")
	root.PersistentFlags().Uint64Var(&a.seed, "seed", 1, "seed of all randomness")
	countFlag(root.PersistentFlags(), &a.workers, "workers", 0, maxWorkers, "number of cores to use; 0 means all")
	root.AddCommand(
		a.selectCommand(), a.fitCommand(), a.gofCommand(), a.riskCommand(), a.kendallCommand(), a.pobsCommand(), a.plotCommand(),
		a.marginsCommand(),
		a.sampleCommand(), a.evalCommand(), a.describeCommand(), a.familiesCommand(), a.datasetsCommand(),
	)
	return root
}

// maxWorkers is above any machine's number of cores; it catches a slip of the finger.
const maxWorkers = 4096

// tell writes one line to standard error.
func (a *app) tell(format string, args ...any) {
	_, _ = fmt.Fprintln(a.stderr, report.Printable(a.wording.Of(message.New(format, args...)))) // there is nowhere else to complain
}

func (a *app) note(format string, args ...any) {
	if !a.quiet {
		a.tell(format, args...)
	}
}

func (a *app) notes(notes []string) {
	for _, note := range notes {
		a.note("note: %s", note)
	}
}

func (a *app) warn(warnings []string) {
	for _, warning := range warnings {
		a.note("warning: %s", warning)
	}
}

func (a *app) print(doc report.Document) error {
	return report.Write(a.stdout, report.Format(a.format), doc)
}
