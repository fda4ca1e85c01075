package kendall_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	kit "github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/kendall"
	"github.com/fitcop/fitcop/pseudoobs"
)

func TestWarningsNameWhatTheDataHides(t *testing.T) {
	plain := kit.Draw(t, kit.Model("gumbel", 3, 2), 100, 1)
	holed, flags := mat.DenseCopyOf(plain), make([]bool, 100)
	holed.Set(0, 0, math.NaN())
	flags[0] = true
	for want, sample := range map[string]*pseudoobs.Sample{
		"": kit.Rank(plain, ""), `the option Ties "random" breaks them`: kit.Rank(kit.Coarsen(plain, 40), ""),
		"empty cells take random ranks":     kit.Must(pseudoobs.New(holed, pseudoobs.Options{KeepMissing: true})),
		"censored values take random ranks": kit.Must(pseudoobs.New(plain, pseudoobs.Options{Censored: map[int][]bool{0: flags}})),
	} {
		if got := kendall.Warnings(t.Context(), sample); len(got) != min(len(want), 1) || !strings.Contains(strings.Join(got, ""), want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if got := kendall.Warnings(t.Context(), nil); got != nil {
		t.Errorf("no sample has the warnings %q", got)
	}
}
