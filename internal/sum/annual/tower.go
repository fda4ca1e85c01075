package annual

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/sobol"
)

// A tower is the keeper of several treaties with yearly terms. Their totals move together, which
// no transform of one variable can follow, so the claims inside the band are simulated. Their
// number, the small claims and the excesses of the large ones are not, which leaves little noise.
type tower struct {
	band
	treaties []Treaty
	points   sobol.Sequence // a coordinate for each claim
	i        int
	// For each draw: what falls between the layers, and each layer's total.
	between []float64
	inLayer [][]float64
}

func newTower(b band, treaties []Treaty, seed uint64, draws int) *tower {
	return &tower{band: b, treaties: treaties, points: sobol.New(int(b.mostInside), seed, 0), between: make([]float64, draws), inLayer: scratch.Grid[float64](len(treaties), draws)}
}

// gaps returns the part of a claim that lies between the layers.
func (t *tower) gaps(x float64) (sum float64) {
	for k, below := range t.treaties[:len(t.treaties)-1] {
		sum += max(min(x, t.treaties[k+1].Attachment)-below.Attachment-below.Limit, 0)
	}
	return sum
}

func (t *tower) next() {
	u := make([]float64, len(t.between))
	t.points.Fill(u, t.i, 0)
	t.i++
	for draw, v := range u {
		x := t.claim.beyond(t.passing + v*t.inside)
		t.between[draw] += t.gaps(x)
		for k, treaty := range t.treaties {
			t.inLayer[k][draw] += treaty.Pays(x)
		}
	}
}

func (t *tower) kept(masses []float64, j float64) (mean float64) {
	weight, passed := 1/float64(len(t.between)), j*t.gaps(math.Inf(1))
	for draw, kept := range t.between {
		for k, treaty := range t.treaties {
			inLayer := t.inLayer[k][draw]
			if j > 0 {
				inLayer += j * treaty.Limit
			}
			kept += treaty.keeps(inLayer)
		}
		t.put(masses, kept+passed, weight)
		mean += weight * (kept + passed)
	}
	return mean
}
