package convolution

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/sum/aggregate"
	"github.com/fitcop/fitcop/internal/testing/testkit"
	"github.com/fitcop/fitcop/margin"
)

func convolve(ctx context.Context, c *copula.Copula, margins []*margin.Margin, covers []*aggregate.Layer, r aggregate.Request) (aggregate.Figures, error) {
	return Engine{}.Figures(ctx, aggregate.Portfolio{Copula: c, Margins: margins, Covers: covers}, r)
}

func figures(t testing.TB, c *copula.Copula, margins []*margin.Margin, covers []*aggregate.Layer, r aggregate.Request) aggregate.Figures {
	t.Helper()
	f, err := convolve(t.Context(), c, margins, covers, r)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestApplies(t *testing.T) {
	margins := differentLines(2)
	for _, c := range []struct {
		family string
		theta  float64
		want   bool
	}{
		{"gumbel", 2, true}, {"gumbel-180", 2, true}, {"gumbel-90", 2, false}, {"gumbel-270", 2, false},
		{"clayton", 0, true}, {"clayton", -0.3, false}, {"gamma-simplex", 2, true}, {"gamma-simplex", 2.1, false},
	} {
		model := testkit.Model(c.family, 2, c.theta)
		_, err := convolve(t.Context(), model, margins, nil, aggregate.Request{Levels: usualLevels, Tolerance: 1e-4})
		if errors.Is(err, aggregate.ErrUnsuited) == c.want {
			t.Errorf("%v gives the error %v", model, err)
		}
	}
}

func TestAllButPerfectDependenceIsUnsuited(t *testing.T) {
	_, err := convolve(t.Context(), testkit.Model("gumbel", 3, 1e6), differentLines(3), nil, aggregate.Request{Levels: usualLevels})
	if !errors.Is(err, aggregate.ErrUnsuited) {
		t.Errorf("got %v", err)
	}
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := convolve(ctx, testkit.Model("gumbel", 3, 2), differentLines(3), nil, aggregate.Request{Levels: usualLevels})
	if !errors.Is(err, context.Canceled) || errors.Is(err, aggregate.ErrUnsuited) {
		t.Errorf("got %v", err)
	}
}

func TestWorkersChangeNothing(t *testing.T) {
	margins, covers := mixedLines()
	c := testkit.Model("joe", len(margins), 2)
	r := aggregate.Request{Levels: usualLevels, Amounts: []float64{5}, Allocate: true, Tolerance: 1e-3, Workers: 1}
	alone := figures(t, c, margins, covers, r)
	r.Workers = 3
	if shared := figures(t, c, margins, covers, r); !reflect.DeepEqual(alone, shared) {
		t.Errorf("one worker gives %v, three give %v", alone, shared)
	}
}

func TestEqualLinesAreComputedOnce(t *testing.T) {
	margins := []*margin.Margin{law("lomax", 2, 1), law("lomax", 2, 1), law("lomax", 2, 1), law("lomax", 2, 1), law("lomax", 2, 1+1e-12)}
	covers := []*aggregate.Layer{nil, {Attachment: 1, Limit: 2}, nil, {Attachment: 1, Limit: 2}, nil}
	m := testkit.Must(newModel(testkit.Model("gumbel", 5, 2), margins, covers, 1))
	if want := []int{0, 1, 0, 1, 2}; !slices.Equal(m.lineOf, want) {
		t.Errorf("the lines are %v, want %v", m.lineOf, want)
	}
}

// Beside a line with an infinite mean, another line's share is the pair's integral.
func TestOneInfiniteMean(t *testing.T) {
	const level = 0.99
	p := pair{testkit.Model("gumbel", 2, 1.5), []*margin.Margin{law("lomax", 0.7, 1), law("lognormal", 3, 1)}, make([]*aggregate.Layer, 2)}
	r := aggregate.Request{Levels: []float64{level}, Allocate: true, Tolerance: 1e-7}
	got := figures(t, p.c, p.margins, nil, r).Levels[0]
	holds(t, "TVaR", got.TVaR, math.Inf(1), 0, 0)
	holds(t, "its share", got.Euler[0], math.Inf(1), 0, 0)
	holds(t, "the other share", got.Euler[1], p.beyond(1, got.VaR.Value, func(y float64) float64 { return y })/(1-level), 1e-8, 1e-6)
	p.covers[0] = &aggregate.Layer{Attachment: 10, Limit: 1e4}
	p.check(t, level, figures(t, p.c, p.margins, p.covers, r).Levels[0])
}

// Covers that always pay nothing and always pay in full leave a constant sum.
func TestAConstantSum(t *testing.T) {
	margins := []*margin.Margin{claims(20, 1, 1), law("normal", 100, 1)}
	covers := []*aggregate.Layer{{Attachment: 1e6, Limit: 1}, {Attachment: 1, Limit: 2}}
	r := aggregate.Request{Levels: []float64{0.9}, Layers: []aggregate.Layer{{Attachment: 0.5, Limit: 7}}, Amounts: []float64{1, 2}, Allocate: true}
	f := figures(t, testkit.Model("frank", 2, 3), margins, covers, r)
	at := f.Levels[0]
	for i, got := range []aggregate.Value{f.Mean, at.VaR, at.TVaR, at.Euler[0], at.Euler[1], f.Layers[0], f.Exceedance[0], f.Exceedance[1]} {
		holds(t, "a figure", got, []float64{2, 2, 2, 0, 2, 1.5, 1, 0}[i], 0, 1e-12)
	}
}

// Intervals come from differences at a loose tolerance, over small moves.
func TestSlopesAtALooseTolerance(t *testing.T) {
	const move = 0.002
	slopes := func(tolerance float64) (all []float64) {
		r := aggregate.Request{Levels: usualLevels, Allocate: true, Tolerance: tolerance}
		below := figures(t, testkit.Model("gumbel", 6, 1.5-move), differentLines(6), nil, r)
		above := figures(t, testkit.Model("gumbel", 6, 1.5+move), differentLines(6), nil, r)
		for i, a := range above.Levels {
			b := below.Levels[i]
			all = append(all, a.VaR.Value-b.VaR.Value, a.TVaR.Value-b.TVaR.Value, a.Euler[2].Value-b.Euler[2].Value)
		}
		return all
	}
	loose := slopes(1e-4)
	for i, want := range slopes(1e-8) {
		if math.Abs(loose[i]/want-1) > 0.01 {
			t.Errorf("difference %d is %v, but %v at a tight tolerance", i, loose[i], want)
		}
	}
}
