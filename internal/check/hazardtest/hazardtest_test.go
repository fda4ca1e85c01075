package hazardtest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fitcop/fitcop/internal/num/random"
	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

func stream() *random.Stream { return random.New(1, random.Envelope, 0) }

// By hand, as Kaplan and Meier would with censoring as the event: at 2, three rows are at risk
// (one has left and two have yet to enter); at 4, three again; and at 6, the last.
func TestTheLawOfTheLimits(t *testing.T) {
	limits, cumHazard := censoring([]Row{{0, 1, false}, {0, 2, true}, {0, 3, false}, {2.5, 4, true}, {0, 5, false}, {3.5, 6, true}})
	if !slices.Equal(limits, []float64{2, 4, 6}) {
		t.Fatalf("the limits are %v", limits)
	}
	for k, want := range []float64{1, 2.0 / 3, 4.0 / 9, 0} {
		kit.Near(t, fmt.Sprint("the survival before limit ", k), math.Exp(-cumHazard[k]), want, 1e-15)
	}
}

// The limits that are seen are 2 in a third of the cases and otherwise 3, so those of the events at 1 are too.
func TestUnseenLimitsAreDrawnFromThatLaw(t *testing.T) {
	rows := slices.Concat(slices.Repeat([]Row{{0, 1, false}}, 2000), slices.Repeat([]Row{{0, 2, true}}, 100), slices.Repeat([]Row{{0, 3, true}}, 200))
	shares := map[float64]float64{}
	for i, w := range newDesign(rows, stream()) {
		if !rows[i].Censored {
			shares[w.limit] += 1.0 / 2000
		} else if w.limit != rows[i].Exit {
			t.Fatalf("a row censored at %v has the limit %v", rows[i].Exit, w.limit)
		}
	}
	kit.Near(t, "the share at 2", shares[2], 1.0/3, 0.042) // four standard errors
	kit.Near(t, "the share at 2 or 3", shares[2]+shares[3], 1, 1e-12)
}

func TestEdgesAreExponentialQuantiles(t *testing.T) {
	g, _ := newGrid(slices.Repeat([]window{{0, math.Inf(1)}}, 1000), stream())
	for _, k := range []int{0, 1, 8, 16, 28} {
		p := float64(k) / 32
		kit.Near(t, fmt.Sprint("the probability below edge ", k), -math.Expm1(-g.edges[k]), p, 4*math.Sqrt(p*(1-p)/pilotEvents))
	}
}

// A cell's residual is its events less the lengths that the rows' intervals share with it.
func TestResidualsOfDataAndOfReplicates(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var rows []Row
	var windows []window
	var lifetimes []float64
	for range 500 {
		entry, life := rng.Float64(), 2*rng.ExpFloat64()
		limit := entry + 20*rng.Float64()
		rows = append(rows, Row{entry, min(entry+life, limit), entry+life > limit})
		windows, lifetimes = append(windows, window{entry, limit}), append(lifetimes, life)
	}
	g, _ := newGrid(windows, stream())
	counts := g.newCounts()
	counts.addLifetimes(windows, lifetimes)
	ofData, ofReplicate := g.residuals(rows), counts.residuals(g.entered(windows))
	for j := range g.cells() {
		lo, hi, want := g.edges[j], g.edges[j+1], 0.0
		if j == g.cells()-1 {
			hi = math.Inf(1)
		}
		for _, r := range rows {
			if want -= max(min(r.Exit, hi)-max(r.Entry, lo), 0); !r.Censored && r.Exit >= lo && r.Exit < hi {
				want++
			}
		}
		kit.Near(t, fmt.Sprint("the data's residual in cell ", j), ofData[j], want, 1e-11)
		kit.Near(t, fmt.Sprint("a replicate's residual in cell ", j), ofReplicate[j], want, 1e-11)
	}
}

// The residuals are uncorrelated, with the expected events as variances. A change of a
// parameter moves them by the expected events times its score.
func TestTheStatisticHasMeanTwoAndIgnoresTheFit(t *testing.T) {
	const cells = 40
	expected, level, trend, moved := make([]float64, cells), make([]float64, cells), make([]float64, cells), make([]float64, cells)
	for j := range cells {
		expected[j], level[j], trend[j] = float64(50-j), 1, math.Log(float64(1+j))
		moved[j] = expected[j] * (2*level[j] - 3*trend[j])
	}
	s, mean := newStatistic(expected, [][]float64{level, trend}, 1), 0.0
	for j, variance := range expected {
		alone := make([]float64, cells)
		alone[j] = math.Sqrt(variance)
		mean += s.of(alone)
	}
	kit.Close(t, "the mean", mean, 2, 1e-12)
	kit.Near(t, "the statistic of a change of parameters", s.of(moved), 0, 1e-20)
}

// exponentialP fits an exponential law to truncated and censored Weibull amounts, and tests it.
// The MLE of the rate is the events over the time at risk.
func exponentialP(shape float64, n int, seed uint64) float64 {
	rng, rows := rand.New(rand.NewPCG(seed, 2)), make([]Row, n)
	events, atRisk := 0.0, 0.0
	for i := range rows {
		entry := 0.3 * float64(i%2)
		value, limit := math.Pow(math.Pow(entry, shape)+rng.ExpFloat64(), 1/shape), entry+4*rng.ExpFloat64()
		rows[i] = Row{entry, min(value, limit), value > limit}
		if atRisk += rows[i].Exit - entry; value <= limit {
			events++
		}
	}
	for i := range rows {
		rows[i].Entry *= events / atRisk
		rows[i].Exit *= events / atRisk
	}
	scores := func(edges []float64) [][]float64 {
		return [][]float64{slices.Repeat([]float64{1 / math.Sqrt(events)}, len(edges)-1)}
	}
	return kit.Must(P(context.Background(), rows, scores, 99, seed))
}

func TestPIsUniformUnderTheHypothesis(t *testing.T) {
	const samples = 300
	var ps []float64
	for seed := range uint64(samples) {
		ps = append(ps, exponentialP(1, 200, seed))
	}
	for _, level := range []float64{0.05, 0.25, 0.5, 0.9} {
		rejected := slices.DeleteFunc(slices.Clone(ps), func(p float64) bool { return p > level })
		kit.Near(t, fmt.Sprint("the size at ", level), float64(len(rejected))/samples, level, 3.5*math.Sqrt(level*(1-level)/samples))
	}
}

// The MLE of the shape has a relative standard error under 1/√events, so these shapes are ten of
// them from 1, or more. The largest sample has more rows than a replicate.
func TestAnotherShapeIsRejected(t *testing.T) {
	for n, shape := range map[int]float64{600: 0.6, 700: 1.7, 20000: 1.1} {
		kit.Near(t, fmt.Sprint("p at the shape ", shape), exponentialP(shape, n, 1), 0.01, 0)
	}
}

func TestPFails(t *testing.T) {
	none := func([]float64) [][]float64 { return nil }
	if _, err := P(context.Background(), slices.Repeat([]Row{{0, 1e-6, true}}, 50), none, 99, 1); err == nil {
		t.Error("rows that are all censored at once were tested")
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := P(ctx, slices.Repeat([]Row{{0, 1, false}}, 50), none, 99, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}
