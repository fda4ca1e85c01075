package promises

import (
	"bytes"
	"encoding/csv"
	"errors"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/internal/app/cli"
)

var binary = flag.String("binary", "", "absolute path of a fitcop to run in place of this source")

// execute runs a command line.
func execute(t *testing.T, args ...string) (stdout, stderr string, status int) {
	t.Helper()
	var out, errs bytes.Buffer
	if *binary == "" {
		status = cli.Main(args, strings.NewReader(""), &out, &errs)
		return out.String(), errs.String(), status
	}
	command := exec.CommandContext(t.Context(), *binary, args...)
	command.Stdout, command.Stderr = &out, &errs
	if err := command.Run(); err != nil {
		if _, exited := errors.AsType[*exec.ExitError](err); !exited {
			t.Fatal(err)
		}
	}
	return out.String(), errs.String(), command.ProcessState.ExitCode()
}

// words splits a command line, in which @name is a file of testdata/data.
func words(line string) []string {
	args := strings.Fields(line)
	for i, arg := range args {
		if name, ok := strings.CutPrefix(arg, "@"); ok {
			args[i] = "testdata/data/" + name + ".csv"
		}
	}
	return args
}

// run returns the output of a command line that must succeed.
func run(t *testing.T, line string, more ...string) string {
	t.Helper()
	stdout, stderr, status := execute(t, append(words(line), more...)...)
	if status != 0 {
		t.Fatalf("fitcop %s: exit status %d\n%s", line, status, stderr)
	}
	return stdout
}

func read(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o644)); err != nil {
		t.Fatal(err)
	}
}

func records(t *testing.T, text string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil || len(rows) == 0 {
		t.Fatalf("not a CSV table (%v):\n%s", err, text)
	}
	return rows
}
