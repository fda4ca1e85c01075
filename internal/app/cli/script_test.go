package cli

import (
	"errors"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"fitcop": func() { os.Exit(Main(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) },
	})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata", Cmds: map[string]func(*testscript.TestScript, bool, []string){
		"status": status, "await": await, "label": label, "samelines": sameLines,
	}})
}

// status N ARGS… runs fitcop, and expects the exit status N and, unless that is
// 0 or a batch's, a message of one line.
func status(ts *testscript.TestScript, _ bool, args []string) {
	got := "0"
	if exit, ok := errors.AsType[*exec.ExitError](ts.Exec("fitcop", args[1:]...)); ok {
		got = strconv.Itoa(exit.ExitCode())
	}
	if got != args[0] {
		ts.Fatalf("exit status %s, want %s", got, args[0])
	}
	if message := ts.ReadFile("stderr"); got != "0" && strings.Count(message, "fitcop: ") != 1 && !strings.Contains(message, "groups failed") {
		ts.Fatalf("want one message, got %q", message)
	}
}

// await FILE waits until the file exists.
func await(ts *testscript.TestScript, _ bool, args []string) {
	for deadline := time.Now().Add(2 * time.Minute); time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
		if _, err := os.Stat(ts.MkAbs(args[0])); err == nil {
			return
		}
	}
	ts.Fatalf("%s never appeared", args[0])
}

// label FILE NAME appends the last output's rows to FILE, with NAME in a column "line".
func label(ts *testscript.TestScript, _ bool, args []string) {
	header, rows, _ := strings.Cut(ts.ReadFile("stdout"), "\n")
	text, err := os.ReadFile(ts.MkAbs(args[0]))
	if err != nil {
		text = []byte("line," + header + "\n")
	}
	name, err := strconv.Unquote(`"` + args[1] + `"`)
	ts.Check(err)
	for row := range strings.Lines(rows) {
		text = append(text, name+","+row...)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), text, 0o600))
}

// samelines WHOLE PART… expects the parts to have the lines of the whole, in any
// order, once the keys that name a group are taken out.
func sameLines(ts *testscript.TestScript, _ bool, args []string) {
	lines := func(files []string) (all []string) {
		for _, file := range files {
			all = slices.AppendSeq(all, strings.Lines(groupKeys.ReplaceAllString(ts.ReadFile(file), "")))
		}
		return slices.Sorted(slices.Values(all))
	}
	if whole, parts := lines(args[:1]), lines(args[1:]); len(whole) == 0 || !slices.Equal(whole, parts) {
		ts.Fatalf("the whole is\n%s\nthe parts are\n%s", whole, parts)
	}
}

var groupKeys = regexp.MustCompile(`"(group|folder)":"[^"]*",`)
