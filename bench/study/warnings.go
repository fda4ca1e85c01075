package main

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/fitcop/fitcop/datafile"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/ranks/datacheck"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/pseudoobs"
)

// A guard is a warning, known by a phrase of it.
type guard struct{ name, phrase string }

var (
	reversedFlag = guard{"Reversed flag", "looks reversed"}
	flagColumn   = guard{"Flag column", "so it was not used"}
	twoValued    = guard{"Two values", "only two values"}
	sentinel     = guard{"Sentinel", "code for a missing value"}
	duplicates   = guard{"Duplicates", "are duplicates"}
	serial       = guard{"Serial", "serially dependent"}
	guards       = []guard{reversedFlag, flagColumn, twoValued, sentinel, duplicates, serial}
)

// A shape is the size and the dependence of a file.
type shape struct {
	n, d   int
	family string
	tau    float64
}

var (
	// The thresholds of the warnings were chosen on tuningShapes, which -only tuning reports.
	tuningShapes   = []shape{{30, 2, "gumbel", 0.5}, {100, 2, "clayton", 0.8}, {100, 10, "frank", 0.2}, {1000, 3, "gumbel", 0.7}}
	reportedShapes = []shape{
		{20, 3, "frank", 0.4}, {50, 2, "joe", 0.75}, {60, 30, "clayton", 0.3}, {200, 2, "frank", 0.1}, {300, 5, "gumbel", 0.6}, {5000, 2, "clayton", 0.5},
	}
)

// warningsOf writes the file, and returns what reading and ranking it warn of.
func warningsOf(f *file) string {
	data := must(datafile.ReadFrom(context.Background(), bytes.NewReader(f.csv()), f.options()))
	all := data.Warnings()
	// A small sample may be constant or wholly censored in a column, and then has no ranks.
	if sample, err := data.Rank(pseudoobs.Options{Workers: 1}); err == nil {
		all = append(all, datacheck.RowWarnings((*ranked.Sample)(sample))...)
	}
	return strings.Join(all, "\n")
}

// fired returns the share of files on which each guard fires.
func (s study) fired(h recording, at shape, count int) []float64 {
	truth := atTau(at.family, at.tau, at.d)
	return s.means(count, func(seed uint64) []float64 {
		f := newFile(from(truth)(at.n, seed), seed)
		for _, step := range h.steps {
			step(f)
		}
		text := warningsOf(f)
		return lists.Map(guards, func(g guard) float64 { return indicator(strings.Contains(text, g.phrase)) })
	})
}

func warnings(s study) {
	shapes, count := reportedShapes, s.samples(400)
	if s.only == "tuning" {
		shapes = tuningShapes
	}
	columns := append([]string{"Clean file"}, lists.Map(guards, func(g guard) string { return g.name })...)
	s.heading(fmt.Sprintf("Share of %d clean files that get each warning, at the worst of %d shapes", count, len(shapes)), columns...)
	for _, h := range cleanRecordings {
		worst := make([]float64, len(guards))
		for _, at := range shapes {
			for k, share := range s.fired(h, at, count) {
				worst[k] = max(worst[k], share)
			}
		}
		s.row([]string{h.name}, "%.3f", worst...)
	}
	columns, count = []string{"Fault", "Warning"}, s.samples(100)
	for _, at := range shapes {
		columns = append(columns, fmt.Sprintf("%d × %d", at.n, at.d))
	}
	s.heading(fmt.Sprintf("Share of %d faulty files that get the right warning", count), columns...)
	for _, f := range faults {
		shares := lists.Map(shapes, func(at shape) float64 { return s.fired(f.recording, at, count)[slices.Index(guards, f.guard)] })
		s.row([]string{f.name, f.guard.name}, "%.2f", shares...)
	}
}
