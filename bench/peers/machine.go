package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"strings"
)

func printMachine(w io.Writer, shrink int) {
	fmt.Fprintf(w, "Hardware: %s, %d cores, %s/%s, %s.\n",
		processorName(), runtime.GOMAXPROCS(0), runtime.GOOS, runtime.GOARCH, runtime.Version())
	if shrink > 1 {
		fmt.Fprintf(w, "\nThis is a trial at 1/%d of the size. The targets are for the full size.\n", shrink)
	}
}

func processorName() string {
	switch runtime.GOOS {
	case "darwin":
		if name, err := exec.Command("sysctl", "-n", "machdep.cpu.brand_string").Output(); err == nil {
			return strings.TrimSpace(string(name))
		}
	case "linux":
		info, _ := os.ReadFile("/proc/cpuinfo")
		for line := range strings.Lines(string(info)) {
			if key, name, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
				return strings.TrimSpace(name)
			}
		}
	}
	return "unknown processor"
}
