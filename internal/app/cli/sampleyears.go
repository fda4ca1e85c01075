package cli

import (
	"bufio"
	"cmp"
	"slices"
	"strconv"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/internal/output/report"
	"github.com/fitcop/fitcop/risk"
)

// wantsYears says whether a row is a year. A model's own count does not make it one.
func (f *sampleFlags) wantsYears() bool {
	return f.annual || f.year.count != nil || len(f.year.treaties) > 0
}

func (a *app) sampleYears(command *cobra.Command, f *sampleFlags, m namedModel) error {
	switch {
	case len(f.given) > 0:
		return usagef("%v is for single claims, so it does not go with a table of years", option("given"))
	case m.joint == nil || f.margins != "":
		return usagef("a table of years needs the model's own margins: give them as in %v, or save a model with 'fitcop risk --save'", option("margin").Is("lognormal(0, 1)"))
	case f.year.count == nil && m.joint.Count() == nil:
		return usagef("a table of years needs the number of claims, which the model lacks: give it as in %v", option("count").Is("poisson(200)"))
	}
	opts, err := f.terms.options(m.finder())
	if err != nil {
		return err
	}
	opts.Count, opts.Treaties, opts.Names, opts.Seed, opts.Workers = f.year.count, f.year.treaties, m.names(), a.seed, a.workers
	// An empty stream checks the options before anything is written.
	if err := risk.StreamYears(command.Context(), m.joint, 0, opts, nil); err != nil {
		return usageError{err}
	}
	out, header := bufio.NewWriter(a.stdout), yearColumns(opts.Names, len(opts.Treaties))
	if err := report.WriteHeader(out, header); err != nil {
		return err
	}
	cells := make([]float64, len(header))
	row := mat.NewDense(1, len(cells), cells)
	err = risk.StreamYears(command.Context(), m.joint, f.rows, opts, func(y risk.Year) error {
		copy(cells, slices.Concat([]float64{float64(y.Claims)}, y.Lines, []float64{y.Total, y.Largest}, y.Ceded, []float64{y.Net})) // net has a cell only beside treaties
		return report.WriteRows(out, row)
	})
	return cmp.Or(err, out.Flush())
}

// yearColumns returns the header. A line that is named like another column gets a prefix.
func yearColumns(lines []string, treaties int) []string {
	own := []string{"claims", "total", "largest"}
	for k := range treaties {
		if own = append(own, "ceded"); treaties > 1 {
			own[len(own)-1] += "_" + strconv.Itoa(k+1)
		}
	}
	if treaties > 0 {
		own = append(own, "net")
	}
	names := slices.Clone(lines)
	for j := range names {
		for slices.Contains(own, names[j]) || names[j] != lines[j] && slices.Contains(lines, names[j]) {
			names[j] = "line_" + names[j]
		}
	}
	return slices.Insert(own, 1, names...)
}
