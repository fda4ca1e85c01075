package frequency

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/fitcop/fitcop/internal/model/modelfile"
	"github.com/fitcop/fitcop/internal/num/random"
)

const (
	mostSampledYears = 1 << 28 // 2 GiB of counts
	countStream      = -1      // the claims that are sampled with the same seed take the streams from 0 up
)

// Sample draws the numbers of claims of independent years. A year's cost does not grow
// with the mean, and a longer sample with the same seed begins with the shorter one.
func (c *Count) Sample(years int, seed uint64) ([]int, error) {
	if modelfile.IsZero(c) {
		return nil, errNoCount
	}
	if years < 0 || years > mostSampledYears {
		return nil, fmt.Errorf("the number of years must be from 0 to %d, not %d", mostSampledYears, years)
	}
	stream := random.New(seed, random.Sampling, countStream)
	counts := make([]int, years)
	for i := range counts {
		claims := c.mean
		if c.family == NegBin { // a Poisson count whose mean has a gamma law
			claims *= math.Exp(stream.LogGamma(c.size) - math.Log(c.size))
		}
		if c.family != Fixed {
			claims = distuv.Poisson{Lambda: claims, Src: bits{stream}}.Rand()
		}
		if !(claims < math.MaxInt) {
			return nil, fmt.Errorf("%v gave a year with more claims than can be counted: raise its size", c)
		}
		counts[i] = int(claims)
	}
	return counts, nil
}

// bits makes a stream the source that gonum takes.
type bits struct{ *random.Stream }

func (b bits) Uint64() uint64 { return b.Seed() }
