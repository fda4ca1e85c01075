package plots_test

import (
	"io"
	"testing"

	"github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/plots"
	"github.com/fitcop/fitcop/pseudoobs"
	"github.com/fitcop/fitcop/selection"
)

func BenchmarkEveryPictureOfLoss(b *testing.B) {
	sample := testkit.Rank(testkit.Loss("loss", "alae"), pseudoobs.Adjust)
	result := testkit.Must(selection.Select(b.Context(), sample, selection.Options{}))
	for b.Loop() {
		for _, kind := range plots.Kinds() {
			figure := testkit.Must(plots.Draw(b.Context(), kind, sample, result.Models, plots.Options{Workers: 1, Criterion: result.Criterion}))
			if err := figure.Write(io.Discard, "png"); err != nil {
				b.Fatal(err)
			}
		}
	}
}
