// Command study reruns the simulation study behind docs/methods.md, and prints
// its tables as Markdown.
//
//	go run ./bench/study [-scale 1] [-seed 1] [part …]
package main

import (
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"slices"
	"strings"

	"github.com/fitcop/fitcop/internal/base/parallel"
)

// A study holds the settings that all parts share.
type study struct {
	scale  float64 // multiplies every number of samples
	seed   uint64
	only   string // picks rows of some parts
	claims string // a folder of files of real claims
	out    io.Writer
}

type part struct {
	name string
	run  func(study)
}

var parts = []part{
	{"ranking", ranking}, {"bias", bias}, {"size", size}, {"large", large}, {"blocks", blocks}, {"blockpower", blockPower}, {"power", power}, {"tuned", tuned}, {"untuned", untuned},
	{"coverage", coverage}, {"designs", designs}, {"support", support}, {"wide", wide}, {"warnings", warnings},
	{"elliptical", ellipticals},
	{"capital", capital}, {"tails-tuned", tailsTuned}, {"tails", tailsReported}, {"averaging", averagingCost}, {"claims", realClaims},
	{"margins", margins},
	{"sums", sums},
	{"trees", trees},
}

func main() {
	s := study{out: os.Stdout}
	flag.Float64Var(&s.scale, "scale", 1, "factor on the numbers of samples")
	flag.Uint64Var(&s.seed, "seed", 1, "seed of all samples")
	flag.StringVar(&s.only, "only", "", `in most parts, run only the rows whose labels contain this, such as "5 levels, 2, frank"`)
	flag.StringVar(&s.claims, "claims", "", "for the part claims: a folder of large CSV files, each with one column of claims")
	folder := flag.String("export", "", "only write the samples of the parts tuned and untuned into this folder, for peers.R")
	flag.Parse()
	if *folder != "" {
		if err := s.export(*folder); err != nil {
			log.Fatal(err)
		}
		return
	}
	for _, name := range flag.Args() {
		if !slices.ContainsFunc(parts, func(p part) bool { return p.name == name }) {
			log.Fatalf("there is no part %q", name)
		}
	}
	for _, p := range parts {
		if flag.NArg() == 0 || slices.Contains(flag.Args(), p.name) {
			p.run(s)
		}
	}
}

func (s study) wants(labels []string) bool {
	return strings.Contains(strings.Join(labels, ", "), s.only)
}

func (s study) samples(full int) int { return max(1, int(s.scale*float64(full))) }

func (s study) seedOf(sample int) uint64 { return s.seed<<32 + uint64(sample) }

// means returns the mean over count samples of each number that measure gives.
// Each sample has its own seed, and one core.
func (s study) means(count int, measure func(seed uint64) []float64) []float64 {
	values := make([][]float64, count)
	parallel.Each(count, 0, func(_, i int) { values[i] = measure(s.seedOf(i)) })
	means := make([]float64, len(values[0]))
	for k := range means {
		for _, v := range values {
			means[k] += v[k]
		}
		means[k] /= float64(count)
	}
	return means
}

func (s study) heading(title string, columns ...string) {
	_, _ = fmt.Fprintf(s.out, "\n%s\n\n| %s |\n%s|\n", title, strings.Join(columns, " | "), strings.Repeat("|---", len(columns)))
}

func (s study) row(labels []string, format string, values ...float64) {
	for _, v := range values {
		labels = append(labels, fmt.Sprintf(format, v))
	}
	_, _ = fmt.Fprintf(s.out, "| %s |\n", strings.Join(labels, " | "))
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func indicator(happened bool) float64 {
	if happened {
		return 1
	}
	return 0
}
