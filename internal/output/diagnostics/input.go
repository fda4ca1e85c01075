// Package diagnostics computes the coordinates of the pictures of a fit.
//
// What a model expects is simulated: samples are drawn from it, ranked, and tied
// as the data is. So data and model are compared like with like, whatever the
// ties, the rotation or the sample size.
package diagnostics

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/selection"
)

// Input is a sample with its fitted models, best first. There is at least one.
type Input struct {
	Sample    *ranked.Sample
	Models    []selection.Model
	Criterion selection.Criterion
	Seed      uint64
	Workers   int

	whole *ranked.Sample // nil unless Sample is a subsample of it
}

const (
	maxCurves = 3    // the parametric models that one panel can show legibly
	maxPoints = 2000 // likewise, the points
	// The rows for which an envelope takes about a second. From four columns on, where
	// counting is quadratic, they are fewer, and the cells are capped too.
	maxRows, maxWideRows, maxWideCells = 50_000, 20_000, 200_000
)

// affordable limits the sample to the rows for which an envelope is quick to simulate.
func (in Input) affordable() Input {
	if d := in.Sample.Dim(); d > 3 {
		return in.atMost(min(maxWideRows, max(maxWideCells/d, maxPoints)))
	}
	return in.atMost(maxRows)
}

// countable limits the sample where counting the W_i takes quadratic time.
func (in Input) countable() Input {
	if in.Sample.Dim() > 3 {
		return in.affordable()
	}
	return in
}

// atMost replaces a longer sample by a seeded choice of its rows, ranked anew.
func (in Input) atMost(rows int) Input {
	if in.Sample.Len() > rows {
		in.Sample, in.whole = ranked.New(in.Sample.Subset(in.pick(rows))), in.Sample
	}
	return in
}

// pick returns a seeded choice of up to count rows, in order.
func (in Input) pick(count int) []int32 {
	return random.New(in.Seed, random.Envelope, -1).Choose(min(count, in.Sample.Len()), in.Sample.Len())
}

// note joins the remarks, and says what was done to the sample.
func (in Input) note(remarks ...string) string {
	if in.whole != nil {
		remarks = slices.Insert(remarks, 0, fmt.Sprintf("A random %d of the %d rows.", in.Sample.Len(), in.whole.Len()))
	}
	if !in.Sample.Plain() {
		hidden := "ties"
		if in.Sample.HasCensoring() {
			hidden += " and censoring"
		}
		if in.Sample.HasMissing() {
			hidden += " and empty cells"
		}
		remarks = append(remarks, "Models are simulated with the data's "+hidden+".")
	}
	return strings.TrimSpace(strings.Join(remarks, " "))
}
