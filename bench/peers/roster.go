package main

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"os"
)

//go:embed time_r.R time_openturns.py
var scripts embed.FS

// startPeers returns the peers that are present, which the caller must stop even after
// an error, and the names of the others.
func startPeers(ctx context.Context, s settings, folder string) (present []*process, absent []string, err error) {
	if err := os.CopyFS(folder, scripts); err != nil {
		return nil, nil, err
	}
	for _, candidate := range []struct {
		title, program string
		args           []string
	}{
		{"R copula", s.rscript, []string{"time_r.R", "copula"}},
		{"VineCopula", s.rscript, []string{"time_r.R", "VineCopula"}},
		{"HAC", s.rscript, []string{"time_r.R", "HAC"}},
		{"fitdistrplus", s.rscript, []string{"time_r.R", "fitdistrplus", "actuar"}},
		{"OpenTURNS", s.python, []string{"time_openturns.py"}},
		{"vinecopulib", s.vinecopulib, nil},
	} {
		p, err := startProcess(ctx, candidate.title, folder, candidate.program, candidate.args...)
		switch {
		case errors.Is(err, errAbsent):
			absent = append(absent, candidate.title)
		case err != nil:
			return present, absent, fmt.Errorf("starting %s: %w", candidate.title, err)
		default:
			present = append(present, p)
		}
	}
	return present, absent, nil
}
