// Package plots draws the diagnostic pictures of fitted copulas.
package plots

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/fitcop/fitcop/internal/chart"
	"github.com/fitcop/fitcop/internal/diagnostics"
	"github.com/fitcop/fitcop/internal/ranked"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/selection"
)

// A Kind names a picture.
type Kind string

// The pictures.
const (
	KPlot    Kind = "k"  // the Kendall plot of Genest and Boies
	RadialQQ Kind = "qq" // the radii against the best model's
)

// Kinds returns every kind, in the order in which a report shows them.
func Kinds() []Kind { return []Kind{KPlot, RadialQQ} }

// Options steer Draw. Pictures depend on Seed, not on Workers.
type Options struct {
	Seed    uint64
	Workers int // 0 means all cores
	// Criterion names the models' scores in the comparison.
	Criterion selection.Criterion
}

// A Figure is a finished picture, safe for concurrent use.
type Figure struct {
	figure         *chart.Figure
	title, caption string
}

// Title returns a short heading.
func (f Figure) Title() string { return f.title }

// Caption says in a sentence or two how to read the picture.
func (f Figure) Caption() string { return f.caption }

// Write encodes the figure in the format "png", "svg" or "pdf".
func (f Figure) Write(w io.Writer, format string) error { return f.figure.Write(w, format) }

// Draw makes one picture of the sample and its models, given best first.
func Draw(ctx context.Context, kind Kind, sample *pseudoobs.Sample, models []selection.Model, opts Options) (Figure, error) {
	if sample == nil || len(models) == 0 {
		return Figure{}, errors.New("a picture needs a sample and at least one model")
	}
	in := diagnostics.Input{Sample: (*ranked.Sample)(sample), Seed: opts.Seed, Workers: opts.Workers}
	for _, model := range models {
		if model.Copula == nil || model.Copula.Dim() != in.Sample.Dim() {
			return Figure{}, fmt.Errorf("every model must have the sample's dimension, %d", in.Sample.Dim())
		}
		in.Models = append(in.Models, model.Copula)
	}
	switch kind {
	case KPlot:
		return draw(ctx, in, diagnostics.KPlot, chart.KPlot)
	case RadialQQ:
		return draw(ctx, in, diagnostics.RadialQQ, chart.RadialQQ)
	}
	return Figure{}, fmt.Errorf("unknown kind of picture %q", kind)
}

func draw[T any](ctx context.Context, in diagnostics.Input,
	compute func(context.Context, diagnostics.Input) (T, error), render func(T) (*chart.Figure, error),
) (Figure, error) {
	data, err := compute(ctx, in)
	if err != nil {
		return Figure{}, err
	}
	figure, err := render(data)
	return Figure{figure, "Diagnostic picture", "The data should follow the model."}, err
}
