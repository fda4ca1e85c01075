package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
)

// A builtCommand is the fitcop binary, built from the module at hand when first needed.
type builtCommand struct {
	folder, path string
	outputs      int
}

func (c *builtCommand) build(ctx context.Context) error {
	if c.path != "" {
		return nil
	}
	path := filepath.Join(c.folder, "fitcop.exe") // Windows needs the suffix, and others do not mind it
	build := exec.CommandContext(ctx, "go", "build", "-o", path, "github.com/fitcop/fitcop/cmd/fitcop")
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("building fitcop: %w\n%s", err, output)
	}
	c.path = path
	return nil
}

// run gives the command as many cores as this process has now. It returns the peak
// memory in bytes, or 0 where that is not known.
func (c *builtCommand) run(ctx context.Context, args ...string) (int64, error) {
	var messages bytes.Buffer
	command := exec.CommandContext(ctx, c.path, args...)
	command.Env = append(os.Environ(), fmt.Sprint("GOMAXPROCS=", runtime.GOMAXPROCS(0)))
	command.Stderr = &messages
	if err := command.Run(); err != nil {
		return 0, fmt.Errorf("fitcop %s: %w\n%s", strings.Join(args, " "), err, &messages)
	}
	return peakMemory(command.ProcessState), nil
}

func (c *builtCommand) freshFolder() string {
	c.outputs++
	return filepath.Join(c.folder, fmt.Sprint("out-", c.outputs))
}
