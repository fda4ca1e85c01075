// Command fitcop fits, ranks, tests and plots Archimedean copulas.
package main

import (
	"os"

	"github.com/fitcop/fitcop/internal/app/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }
