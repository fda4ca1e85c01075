package sobol

import (
	"math/bits"
	"sync"

	"github.com/fitcop/fitcop/internal/num/random"
)

const (
	// digits is the log₂ of the number of points: more than any run could use.
	digits = 40
	// The first searched coordinates take the best of so many candidates. Later ones matter
	// little one by one, and take the first, so that thousands cost no time.
	searched, candidates = 32, 24
	// leading coordinates carry most of an integrand, so their pairs count leadingWeight times.
	leading, leadingWeight = 2, 4
)

// judgedSizes are the log₂ of the numbers of points at which a candidate is judged.
var judgedSizes = []int{6, 8, 10, 12}

// directions are the columns of a coordinate's generating matrix, with the first binary
// digit in the lowest bit.
type directions [digits]uint64

// known holds the coordinates made so far. They depend on nothing but their number.
var known struct {
	sync.Mutex
	all        []directions
	polynomial uint64 // of the last one
}

func directionsFor(dim int) []directions {
	known.Lock()
	defer known.Unlock()
	if known.all == nil {
		var identity directions
		for k := range identity {
			identity[k] = 1 << k
		}
		known.all, known.polynomial = []directions{identity}, 1
	}
	for len(known.all) < dim {
		known.polynomial = nextPrimitive(known.polynomial)
		known.all = append(known.all, choose(known.polynomial, known.all))
	}
	return known.all[:dim:dim]
}

// choose returns directions for the polynomial that pair well with the earlier coordinates.
func choose(polynomial uint64, earlier []directions) directions {
	rng := random.New(0, random.Directions, len(earlier))
	best := recur(polynomial, rng)
	if len(earlier) >= searched {
		return best
	}
	least := clumping(&best, earlier)
	for range candidates - 1 {
		v := recur(polynomial, rng)
		if score := clumping(&v, earlier); score < least {
			best, least = v, score
		}
	}
	return best
}

// recur draws the free first directions, and continues them by Sobol's recurrence: for
// x^s + a_1·x^(s−1) + … + a_s, v_k = a_1·v_(k−1) ⊕ … ⊕ a_s·v_(k−s) ⊕ v_(k−s)/2^s.
func recur(polynomial uint64, rng *random.Stream) (v directions) {
	degree := bits.Len64(polynomial) - 1
	for k := range v {
		if k < degree {
			v[k] = 1<<k | rng.Seed()&(1<<k-1)
			continue
		}
		v[k] = v[k-degree] << degree
		for i := 1; i <= degree; i++ {
			v[k] ^= v[k-i] * (polynomial >> (degree - i) & 1)
		}
	}
	return v
}

// clumping counts the points too many in a cell, over all earlier coordinates and all ways
// to cut their square with v into as many equal cells as there are points.
func clumping(v *directions, earlier []directions) (score int) {
	for j := range earlier {
		weight := 1
		if j < leading {
			weight = leadingWeight
		}
		for _, size := range judgedSizes {
			for own := 1; own < size; own++ {
				var basis [64]uint64
				inCell := 1
				for k := range size {
					cell := v[k]&(1<<own-1) | earlier[j][k]&(1<<(size-own)-1)<<own
					for cell != 0 && basis[bits.Len64(cell)] != 0 {
						cell ^= basis[bits.Len64(cell)]
					}
					if basis[bits.Len64(cell)] = cell; cell == 0 {
						inCell *= 2
					}
				}
				score += weight * (inCell - 1)
			}
		}
	}
	return score
}
