// Package plots draws the diagnostic pictures of fitted copulas.
package plots

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/fitcop/fitcop/internal/output/chart"
	"github.com/fitcop/fitcop/internal/output/diagnostics"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/selection"
)

// Options steer Draw. Pictures depend on Seed, not on Workers.
type Options struct {
	Seed    uint64
	Workers int // 0 means all cores
	// Criterion names the models' scores in the comparison. Without one, the
	// comparison shows their Kendall distances.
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
// Each needs its Copula or its Model; only the comparison and the pictures of a
// tree read scores or tests. KindsOf says which pictures apply to the first model.
func Draw(ctx context.Context, kind Kind, sample *pseudoobs.Sample, models []selection.Model, opts Options) (Figure, error) {
	if sample == nil || len(models) == 0 {
		return Figure{}, errors.New("a picture needs a sample and at least one model")
	}
	at := slices.IndexFunc(recipes, func(r recipe) bool { return r.kind == kind })
	if at < 0 {
		return Figure{}, fmt.Errorf("unknown kind of picture %q", kind)
	}
	in := diagnostics.Input{Sample: (*ranked.Sample)(sample), Models: models, Criterion: opts.Criterion, Seed: opts.Seed, Workers: opts.Workers}
	for _, m := range models {
		if model := diagnostics.ModelOf(m); absent(model) || model.Dim() != in.Sample.Dim() {
			return Figure{}, fmt.Errorf("every model must have the sample's dimension, %d", in.Sample.Dim())
		}
	}
	r := recipes[at]
	if err := r.needs.check(diagnostics.ModelOf(models[0])); err != nil {
		return Figure{}, fmt.Errorf("the picture %q does not apply to %w", kind, err)
	}
	picture, err := r.compute(ctx, in)
	if err != nil {
		return Figure{}, err
	}
	picture.Title, picture.Caption = r.title, r.caption
	return newFigure(picture)
}

// newFigure lays out a picture that has its title and caption.
func newFigure(picture chart.Picture) (Figure, error) {
	figure, err := chart.New(picture)
	return Figure{figure, picture.Title, picture.Caption}, err
}
