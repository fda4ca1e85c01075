package chart

import (
	"slices"
	"testing"
)

func TestThinningKeepsExtremesAndOutliers(t *testing.T) {
	const n = 1_000_000
	x := sortedUniforms(n)
	y := slices.Clone(x)
	y[n/2] = 0.9
	p := panel{x: unitAxis(""), y: unitAxis("")}
	for name, kept := range map[string][]point{"scatter": p.thinScatter(x, y), "path": p.thinPath(x, y)} {
		if len(kept) < thinningCells/2 || len(kept) > 2*thinningCells {
			t.Errorf("%s: kept %d points, want about %d", name, len(kept), thinningCells)
		}
		for _, i := range []int{0, n / 2, n - 1} {
			if !slices.Contains(kept, point{x[i], y[i]}) {
				t.Errorf("%s: lost point %d", name, i)
			}
		}
	}
}
