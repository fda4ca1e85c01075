package convolution

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

const (
	// sameAtom is the relative distance within which two sums differ by rounding.
	sameAtom = 1e-13
	// maxAtoms is the number of atoms followed, the heaviest: all that ten covers can
	// make. Lighter ones stay in the series, which blurs them.
	maxAtoms = 1024
	// atomRoom bounds the floats that the atoms take, at 32 MB.
	atomRoom = 1 << 22
	// maxPairRank bounds the product of the ranks, by mass, of two atoms that are
	// added. It allows every pair of two short lists, and the heavy pairs of long ones.
	maxPairRank = 4096
)

// An atom is a value that S takes with positive probability.
type atom struct {
	value, mass float64
	moments     []float64 // E[Y; S = value], by line; nil without allocation
}

// A partial is an atom of the sum of some lines, given each node of a mixture.
type partial struct {
	value float64
	// given has the mass at each node, and then with allocation the moment at each
	// node for one line after another.
	given []float64
}

// A grain describes the atoms that were not followed. It is zero if there are none.
type grain struct {
	mass float64 // about that of the heaviest
	// spacing is the least distance between atoms of a line. Rounded amounts put the
	// atoms of the sum on its multiples.
	spacing float64
}

// atoms returns the heaviest atoms of S below the cap, ascending.
func (w *window) atoms(ctx context.Context, mix mixture) (atoms []atom, rest grain) {
	for _, l := range w.lines {
		if l.survival(0) == 1 && l.atMost() == 0 && len(l.margin.Atoms()) == 0 {
			return nil, grain{}
		}
	}
	nodes, width := len(mix.LogV), len(mix.LogV)
	if w.allocate {
		width *= 1 + len(w.lines)
	}
	a := adder{window: w, sizes: lists.Map(mix.Weights, math.Abs), keep: min(maxAtoms, max(atomRoom/width, 1))}
	sums := []partial{{given: make([]float64, width)}}
	vmath.Fill(sums[0].given[:nodes], 1)
	spacing := math.Inf(1)
	for j, l := range w.lines {
		own, gap := a.atomsOf(l, mix)
		spacing = min(spacing, gap)
		for i := 0; i < l.count && ctx.Err() == nil; i++ {
			sums = a.add(sums, own, j)
		}
	}
	for _, sum := range sums {
		found := atom{value: sum.value, mass: vmath.Dot(mix.Weights, sum.given)}
		for j := range width/nodes - 1 {
			found.moments = append(found.moments, vmath.Dot(mix.Weights, sum.given[(j+1)*nodes:])/float64(w.lines[j].count))
		}
		atoms = append(atoms, found)
	}
	slices.SortFunc(atoms, func(a, b atom) int { return cmp.Compare(a.value, b.value) })
	if rest.mass = a.dropped; rest.mass > 0 && !math.IsInf(spacing, 1) {
		rest.spacing = spacing
	}
	return atoms, rest
}

// An adder convolves atoms. Its lists have the heaviest first.
type adder struct {
	*window
	sizes   []float64 // of the mixture's weights
	keep    int
	dropped float64 // the heaviest mass left out
}

// atomsOf returns the atoms of a line below the cap, and the least distance between
// those of its margin.
func (a *adder) atomsOf(l *line, mix mixture) (own []partial, gap float64) {
	// Each place has the margin's values from below and from above; infinities stand
	// for all that a cover moves to its ends.
	type place struct{ value, below, above, mass float64 }
	places := []place{{0, math.Inf(-1), l.start, 1 - l.survival(0)}}
	if l.span == 0 {
		places[0].above = math.Inf(1)
	} else {
		places = append(places, place{l.span, justBelow(l.end), math.Inf(1), l.atMost()})
	}
	gap, previous := math.Inf(1), math.Inf(-1)
	for _, at := range l.margin.Atoms() {
		gap, previous = min(gap, at.Value-previous), at.Value
		if at.Value > l.start && at.Value < l.end {
			places = append(places, place{at.Value - l.start, justBelow(at.Value), at.Value, at.Mass})
		}
	}
	places = slices.DeleteFunc(places, func(p place) bool { return p.mass == 0 || p.value >= a.top })
	// Among equal masses, as of an empirical margin, the large values are in the window.
	slices.SortFunc(places, func(p, q place) int {
		return cmp.Or(cmp.Compare(float32(q.mass), float32(p.mass)), cmp.Compare(q.value, p.value))
	})
	beyond := make([]float64, len(mix.LogV))
	for _, p := range places[:min(len(places), maxPairRank+1)] {
		logRates, _ := a.logRatesAt(l, []float64{p.below, p.above})
		mass := make([]float64, len(beyond))
		a.exceed(mass, mix.LogV, logRates[0])
		a.exceed(beyond, mix.LogV, logRates[1])
		vmath.AddScaled(mass, mass, -1, beyond)
		own = append(own, partial{p.value, mass})
	}
	return own, gap
}

// add returns the atoms of a partial sum and one more copy of line j.
func (a *adder) add(sums, own []partial, j int) []partial {
	type pair struct {
		value, mass float64
		sum, own    int
	}
	var pairs []pair
	nodes := len(a.sizes)
	product := make([]float64, nodes)
	for i, sum := range sums {
		vmath.Mul(product, a.sizes, sum.given)
		for k, at := range own {
			value, mass := sum.value+at.value, vmath.Dot(product, at.given)
			if i == 0 && k == 0 && a.dropped > 0 { // what was left out before is thinned like the heaviest
				a.dropped *= mass / vmath.Sum(product)
			}
			if (i+1)*(k+1) > maxPairRank {
				a.dropped = max(a.dropped, mass)
				break
			}
			if value < a.top && mass > neglectShare*a.neglect() {
				pairs = append(pairs, pair{value, mass, i, k})
			}
		}
	}
	slices.SortFunc(pairs, func(p, q pair) int { return cmp.Compare(p.value, q.value) })
	type merger struct {
		mass  float64
		pairs []pair
	}
	var mergers []merger
	for len(pairs) > 0 {
		n, mass := 0, 0.0
		for ; n < len(pairs) && pairs[n].value <= pairs[0].value*(1+sameAtom); n++ {
			mass += pairs[n].mass
		}
		mergers, pairs = append(mergers, merger{mass, pairs[:n]}), pairs[n:]
	}
	slices.SortFunc(mergers, func(p, q merger) int { return cmp.Compare(q.mass, p.mass) })
	if len(mergers) > a.keep {
		a.dropped, mergers = max(a.dropped, mergers[a.keep].mass), mergers[:a.keep]
	}
	var next []partial
	for _, merged := range mergers {
		given := make([]float64, len(sums[0].given))
		for _, p := range merged.pairs {
			// Going down leaves the joint mass in product.
			for block := min(j+1, len(given)/nodes-1); block >= 0; block-- {
				to := given[block*nodes:][:nodes]
				vmath.Mul(product, own[p.own].given, sums[p.sum].given[block*nodes:])
				vmath.AddScaled(to, to, 1, product)
			}
			if a.allocate {
				moment := given[(j+1)*nodes:][:nodes]
				vmath.AddScaled(moment, moment, own[p.own].value, product)
			}
		}
		next = append(next, partial{merged.pairs[0].value, given})
	}
	return next
}
