package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
)

// choose keeps the jobs that the arguments name, or all of them if there is no argument.
func choose(args []string, jobs []job, scale []scaleJob) ([]job, []scaleJob, error) {
	unused := slices.Clone(args)
	wanted := func(part, name string) bool {
		names := func(arg string) bool { return arg == part || strings.HasPrefix(name+"-", arg+"-") }
		unused = slices.DeleteFunc(unused, names)
		return len(args) == 0 || slices.ContainsFunc(args, names)
	}
	jobs = slices.DeleteFunc(jobs, func(j job) bool { return !wanted("peers", j.name) })
	scale = slices.DeleteFunc(scale, func(j scaleJob) bool { return !wanted("scale", j.name) })
	if len(unused) > 0 {
		return nil, nil, fmt.Errorf("no part or job is called %q; flags go first, and -list prints the names", unused[0])
	}
	return jobs, scale, nil
}

func printNames(w io.Writer, jobs []job, scale []scaleJob) {
	for _, j := range jobs {
		fmt.Fprintf(w, "%-22s%s\n", j.name, j.title)
	}
	for _, j := range scale {
		fmt.Fprintf(w, "%-22s%s\n", j.name, j.title())
	}
}
