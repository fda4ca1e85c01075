package resample

import (
	"context"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// A large sample is cut into k blocks, and its replicates have the size m of one. A
// statistic's mean over the blocks then has the replicates' mean, whatever bias m rows
// give it, and 1/k of their variance. So the tests see every row, at 1/k of the cost.
const (
	// leastBlockRows put some eight rows in the outermost thousandth of a margin, which the tests watch.
	leastBlockRows = 8192
	// fewestBlocks save enough to be worth a warning.
	fewestBlocks = 3
	// replicatesPerBlock keep the error of the replicates' mean from costing more than a fifth of the information.
	replicatesPerBlock = 4
	// A block's ties vary, and a replicate's do not, which moves a mean by under 1/m. With m of
	// at least rowsPerRoot·√n, that stays far below the standard error, 1/√n.
	rowsPerRoot = 8
)

// blockCount returns 1 if the replicates are as large as the sample.
func blockCount(sample *ranked.Sample, replicates int) int {
	n := sample.Len()
	count := min(n/max(leastBlockRows, int(rowsPerRoot*math.Sqrt(float64(n)))), replicates/replicatesPerBlock)
	if count < fewestBlocks || sample.Exact() {
		return 1
	}
	return count
}

// SizeWarning says that so many replicates are smaller than the sample, or is empty.
func SizeWarning(ctx context.Context, sample *ranked.Sample, replicates int) string {
	blocks := blockCount(sample, replicates)
	if blocks == 1 {
		return ""
	}
	return message.New("the copula's replicates have %d rows, not %d: the errors are rescaled, and a test takes its mean over %d blocks of the data; "+
		"%v simulates in full", sample.Len()/blocks, sample.Len(), blocks, message.Exact).For(ctx)
}

// Blocks returns the number of samples that Observed shows.
func (b *Bootstrap) Blocks() int { return b.blocks }

// Rows returns the size of a replicate, and of a block.
func (b *Bootstrap) Rows() int { return b.sample.Len() / b.blocks }

// Pool takes a vector of means for each block and then for each replicate, and replaces those of
// the blocks by one that has, under the model, the mean and the variance of a replicate's:
//
//	μ + (mean of the k blocks − μ)/√(1/k + 1/B), where μ is the mean of the B replicates.
func (b *Bootstrap) Pool(vectors [][]float64) [][]float64 {
	if b.blocks == 1 {
		return vectors
	}
	centre, pooled := Mean(vectors[b.blocks:]), vectors[b.blocks-1]
	vmath.AddScaled(pooled, Mean(vectors[:b.blocks]), -1, centre)
	vmath.AddScaled(pooled, centre, 1/math.Sqrt(1/float64(b.blocks)+1/float64(len(vectors)-b.blocks)), pooled)
	return vectors[b.blocks-1:]
}

// PoolValues is Pool for one number a sample.
func (b *Bootstrap) PoolValues(values []float64) []float64 {
	b.Pool(slices.Collect(slices.Chunk(values, 1)))
	return values[b.blocks-1:]
}

// Rescaled returns the replicates as they would lie about the estimate if they had the sample's size.
// Their own bias is taken off, as that of so large a sample is far below its spread.
func (b *Bootstrap) Rescaled(replicates Replicates) Replicates {
	if b.blocks == 1 {
		return replicates
	}
	centre, factor := b.fit.Estimate().vector(), math.Sqrt(float64(b.Rows())/float64(b.sample.Len()))
	vectors := lists.Map(replicates, Estimate.vector)
	least, most := slices.Clone(centre), slices.Clone(centre)
	for _, v := range vectors {
		for j := range v {
			least[j], most[j] = min(least[j], v[j]), max(most[j], v[j])
		}
	}
	unfold(vectors, centre, least, most, len(replicates[0].Params))
	rescaled, middle := make(Replicates, len(replicates)), medians(vectors)
	for i, v := range vectors {
		for j := range v {
			v[j] = min(max(centre[j]+factor*(v[j]-middle[j]), least[j]), most[j]) // a mirror image may leave the range
		}
		rescaled[i] = estimateOf(v)
	}
	return rescaled
}

func medians(vectors [][]float64) []float64 {
	middle, values := make([]float64, len(vectors[0])), make([]float64, len(vectors))
	for j := range middle {
		for i, v := range vectors {
			values[i] = v[j]
		}
		slices.Sort(values)
		middle[j] = (values[(len(values)-1)/2] + values[len(values)/2]) / 2
	}
	return middle
}

// unfold mends replicates that pile up on a bound of a parameter. Larger ones would not have reached it,
// so those on its side of the estimate give way to the mirror images of those on the other.
func unfold(vectors [][]float64, centre, least, most []float64, params int) {
	for j := range params {
		for side, bound := range [2]float64{least[j], most[j]} {
			var near, far [][]float64
			piled := 0
			for _, v := range vectors {
				if v[j] == bound {
					piled++
				}
				if (v[j]-centre[j])*float64(1-2*side) > 0 {
					far = append(far, v)
				} else {
					near = append(near, v)
				}
			}
			if piled <= max(int(tailShare*float64(len(vectors))), 1) || len(far) < minReplicates {
				continue
			}
			for i, v := range near {
				vmath.AddScaled(v, centre, -1, far[i%len(far)])
				vmath.AddScaled(v, v, 1, centre)
			}
			return
		}
	}
}

// vector returns the parameters, and then τ and the two tails.
func (e Estimate) vector() []float64 {
	return slices.Concat(e.Params, []float64{e.Tau, e.TailLower, e.TailUpper})
}

func estimateOf(vector []float64) (e Estimate) {
	p := len(vector) - 3
	e.Params, e.Tau, e.TailLower, e.TailUpper = vector[:p:p], vector[p], vector[p+1], vector[p+2]
	return e
}

// Distances holds the Kendall distance of the data's blocks and then of the replicates.
type Distances struct {
	boot      *Bootstrap
	values    []float64
	residuals [][]float64 // only with several blocks, since a square cannot be pooled
}

// NewDistances returns room for so many samples.
func (b *Bootstrap) NewDistances(samples int) *Distances {
	d := &Distances{boot: b, values: make([]float64, samples)}
	if b.blocks > 1 {
		d.residuals = make([][]float64, samples)
	}
	return d
}

// Record stores sample i. It may ask for the residual, the vector whose squared length is the distance.
func (d *Distances) Record(i int, distance float64, residual func() []float64) {
	if d.values[i] = distance; d.residuals != nil {
		d.residuals[i] = slices.Clone(residual())
	}
}

// Statistics returns, once, m times the distance of the data and of each replicate of m rows.
func (d *Distances) Statistics() []float64 {
	values := d.values[d.boot.blocks-1:]
	if d.residuals != nil {
		for i, residual := range d.boot.Pool(d.residuals) {
			values[i] = vmath.Dot(residual, residual)
		}
	}
	vmath.Affine(values, values, float64(d.boot.Rows()), 0)
	return values
}
