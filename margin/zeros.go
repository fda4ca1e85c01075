package margin

import (
	"math"
	"slices"
)

// Among values of both signs, 0 is a value like any other unless it occurs at least
// leastZeros times, and zeroLead times as often as any other. Rounding does not do that.
const leastZeros, zeroLead = 5, 3

// zeros is the binomial part of a likelihood. A row with an entry point above 0 could
// not have shown a zero, and its likelihood does not depend on their mass; so the mass
// is their share of the other rows.
type zeros struct {
	count, trials float64
	// entangled is set if an entry point at or below 0, or a value censored below 0,
	// ties the mass to a body that has negative values.
	entangled bool
	// reach is the amount up to which rounding gives a zero. The mass is then what the body leaves of their share.
	reach float64
}

// splitZeros returns the zeros that get a mass, and the other rows.
func (d *data) splitZeros() (zeros, *data) {
	var z zeros
	for _, r := range d.rows {
		if r.entry <= 0 {
			z.trials++
			z.entangled = z.entangled || !math.IsInf(r.entry, -1) || r.censored && r.value < 0
		}
		if r.isZero() {
			z.count++
		}
	}
	if z.count == 0 {
		return zeros{}, d
	}
	if d.recording != nil {
		z.reach = d.recording.zeroReach
	}
	rest := d.filtered(func(r row) (row, bool) {
		if z.reach > 0 {
			r.entry = max(r.entry, z.reach)
		}
		return r, !r.isZero()
	})
	if d.signed {
		events, _, _ := rest.tallies()
		if z.entangled || z.count < leastZeros || z.count < zeroLead*slices.Max(append(events.count, 0)) {
			return zeros{}, d
		}
	}
	return z, rest
}

// factor returns the maximum, whose coordinate is the log-odds of a zero.
func (z zeros) factor() factor {
	if z.count == 0 {
		return factor{}
	}
	others := z.trials - z.count
	return factor{
		at:     []float64{math.Log(z.count / others)},
		axes:   [][]float64{{math.Sqrt(1/z.count + 1/others)}},
		logLik: z.count*math.Log(z.count/z.trials) + others*math.Log(others/z.trials),
	}
}

// mass returns the mass at the factor's coordinates. At the maximum it is exact.
func (z zeros) mass(at []float64) float64 {
	if z.count == 0 {
		return 0
	}
	others := z.trials - z.count
	return z.count / (z.count + others*math.Exp(math.Log(z.count/others)-at[0]))
}
