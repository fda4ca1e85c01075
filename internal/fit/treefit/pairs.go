package treefit

import (
	"context"
	"math"
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/check/calibrate"
	"github.com/fitcop/fitcop/internal/fit/resample"
	"github.com/fitcop/fitcop/internal/model/kendalltree"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// A pairTable holds τ-b of every pair of columns, for each sample. The data is row 0.
type pairTable struct {
	pairs [][2]int
	taus  [][]float64
}

func newPairTable(rows, d int) *pairTable {
	pairs := lists.Pairs(d)
	return &pairTable{pairs, scratch.Grid[float64](rows, len(pairs))}
}

func (t *pairTable) measure(dst []float64, sample *ranked.Sample) {
	counts := sample.Pairs(1)
	for k, pair := range t.pairs {
		dst[k] = tauOf(counts[pair[0]][pair[1]])
	}
}

const (
	// probes are the samples on each side of a slope. They share their random numbers, so few suffice.
	probes = 4
	// leastChange is a change in τ below which two sides differ only by rounding.
	leastChange = 1e-9
)

// subtractFits takes off each sample's τ what its own fitted tree expects, up to a constant.
// That is linear in the nodes' τ over the range of a bootstrap. Each node's slope comes from
// samples, observed as the data was, of the trees in which it alone is weaker and stronger.
func (t *pairTable) subtractFits(ctx context.Context, f *Fit, nodes []nodeTable, simulator *resample.Simulator) error {
	seen, slope := scratch.Grid[float64](probes, len(t.pairs)), make([]float64, len(t.pairs))
	for k, node := range nodes {
		taus := node.taus
		sorted, tenth := slices.Sorted(slices.Values(taus)), len(taus)/10
		ends := [2]float64{sorted[tenth], sorted[len(taus)-1-tenth]}
		if !(ends[1]-ends[0] > leastChange) {
			continue
		}
		clear(slope)
		for side, tau := range ends {
			err := simulator.Run(ctx, f.withNode(k, node.models[slices.Index(taus, tau)]), random.BootstrapSlope, probes,
				func(_, i int, sample *ranked.Replica, _ *random.Stream) { t.measure(seen[i], &sample.Sample) })
			if err != nil {
				return err
			}
			vmath.AddScaled(slope, slope, float64(2*side-1)/(ends[1]-ends[0]), resample.Mean(seen))
		}
		for row, own := range t.taus {
			vmath.AddScaled(own, own, taus[0]-taus[row], slope)
		}
	}
	return nil
}

// withNode returns the source of the fitted tree with another copula at node k.
func (f *Fit) withNode(k int, c *copula.Copula) resample.Source {
	nodes := slices.Clone((*kendalltree.Tree)(f.tree).Nodes())
	nodes[k] = kendalltree.NewNode(c, nodes[k].Children)
	return kendalltree.New(f.tree.Dim(), nodes)
}

// leastSD keeps a residual that varies only by rounding from deciding the check.
const leastSD = 1e-8

// largestResiduals returns each sample's largest residual in standard deviations, and the
// pair at which the data has its own.
func (t *pairTable) largestResiduals() (largest []float64, worst [2]int) {
	largest, worst = make([]float64, len(t.taus)), t.pairs[0]
	residuals := make([]float64, len(t.taus))
	for k, pair := range t.pairs {
		calibrate.Centred(residuals, t.taus, k)
		sd := math.Sqrt(vmath.Dot(residuals, residuals)/float64(len(residuals))) + leastSD
		if math.Abs(residuals[0])/sd > largest[0] {
			worst = pair
		}
		for row, residual := range residuals {
			largest[row] = max(largest[row], math.Abs(residual)/sd)
		}
	}
	return largest, worst
}
