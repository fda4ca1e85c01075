package ellipticalfit

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/random"
	"github.com/fitcop/fitcop/internal/num/special"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// leastMass is the probability below which differences of Φ may lose digits to underflow.
const leastMass = 1e-280

func phi(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// within returns the quantile at u of a standard normal variate that lies between a and b,
// and the probability that it does.
func within(a, b, u float64) (z, mass float64) {
	sign := 1.0
	if a > -b { // Φ keeps its digits in the lower tail
		a, b, u, sign = -b, -a, 1-u, -1
	}
	below := phi(a)
	if mass = phi(b) - below; !(mass >= leastMass) {
		return sign * b, 0
	}
	return sign * special.NormalQuantile(below+u*mass, 1), mass
}

// drawWithin draws such a variate. Where its log-density varies by less than 1, most uniform
// draws are accepted, and at a fraction of the cost of a quantile.
func drawWithin(a, b float64, rng *random.Stream) float64 {
	peak := min(max(a, 0), b)
	if !(max(a*a, b*b)-peak*peak < 2) {
		z, _ := within(a, b, rng.Uniform())
		return z
	}
	for {
		z, u := a+(b-a)*rng.Uniform(), rng.Uniform()
		if drop := (z*z - peak*peak) / 2; u <= 1-drop || u <= math.Exp(-drop) {
			return z
		}
	}
}

// massWithin returns that probability alone.
func massWithin(a, b float64) float64 {
	if a > -b {
		a, b = -b, -a
	}
	return phi(b) - phi(a)
}

// logMassWithin returns the logarithm of that probability, however small.
func logMassWithin(a, b float64) float64 {
	if a > -b {
		a, b = -b, -a
	}
	below, _ := special.LogNormalTails(a)
	upTo, _ := special.LogNormalTails(b)
	return upTo + numeric.Log1mExp(below-upTo)
}

// eachIncomplete visits the blocks that have intervals, each with random numbers of its own.
func (s *solver) eachIncomplete(visit func(b *block, rng *random.Stream, arena *scratch.Arena)) {
	if s.rows.intervals == 0 {
		return
	}
	seed := s.rng.Seed()
	s.rows.each(func(_ int, b *block, arena *scratch.Arena) {
		if slices.ContainsFunc(b.intervals, func(v intervals) bool { return len(v.rows) > 0 }) {
			visit(b, random.New(seed, random.TieCorrection, b.index), arena)
		}
	})
}

// completeAtRandom puts all the intervals of a row at one random share of their widths. That
// suits strong dependence, under which complete is slow to forget where it started.
func (s *solver) completeAtRandom() {
	s.eachIncomplete(func(b *block, rng *random.Stream, arena *scratch.Arena) {
		u := arena.Floats(b.len())
		rng.Uniforms(u)
		for j, v := range b.intervals {
			for k, i := range v.rows {
				b.scores[j][i], _ = within(v.lo[k], v.hi[k], u[i])
			}
		}
	})
}

// complete redraws each interval given the rest of its row, in one sweep of Gibbs's sampler.
// A t row is normal given its χ² variate, which is drawn first.
func (s *solver) complete() {
	inverse := inverseOf(s.factor)
	s.eachIncomplete(func(b *block, rng *random.Stream, arena *scratch.Arena) {
		w := whiten(b.scores, s.factor, s.law, arena)
		work := arena.Rows(5, b.len())
		root, mean := work[0], work[1]
		if vmath.Fill(root, 1); !s.law.Normal() {
			rng.LogGammas(root, (s.law.DF()+float64(len(s.r)))/2)
			vmath.Exp(root, root)
			for i, q := range w.q {
				root[i] = math.Sqrt(2 * root[i] / (1 + q))
			}
		}
		for j, v := range b.intervals {
			if len(v.rows) == 0 {
				continue
			}
			clear(mean)
			for k, y := range w.y {
				if k != j {
					vmath.AddScaled(mean, mean, -inverse[j][k]/inverse[j][j], y)
				}
			}
			lo, hi, drawn := work[2][:len(v.rows)], work[3][:len(v.rows)], work[4][:len(v.rows)]
			s.law.Values(lo, v.lo)
			s.law.Values(hi, v.hi)
			rng.Normals(drawn)
			sharpness := math.Sqrt(inverse[j][j])
			for k, i := range v.rows {
				unit := sharpness * root[i]
				z, from, to := drawn[k], (lo[k]-mean[i])*unit, (hi[k]-mean[i])*unit
				if z < from || z > to { // a free draw that falls inside has the right law, and is cheap
					z = drawWithin(from, to, rng)
				}
				drawn[k] = mean[i] + z/unit
				w.y[j][i] = drawn[k]
			}
			s.law.Normals(drawn)
			for k, i := range v.rows {
				b.scores[j][i] = drawn[k]
			}
		}
	})
}
