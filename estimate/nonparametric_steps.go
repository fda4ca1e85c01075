package estimate

import (
	"errors"
	"math"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/num/numeric"
)

// maxAtoms bounds the size of a nonparametric model.
const maxAtoms = 2000

// A step is an atom of a Kendall function.
type step struct{ level, mass float64 }

// steps is a discrete Kendall function. Its levels ascend from 0.
type steps []step

// stepsOf returns K_n, from the ascending counts of the rows below each row.
func stepsOf(counts []float64) steps {
	var k steps
	n, start := float64(len(counts)), 0
	for i, count := range counts {
		if count = math.Round(count); i+1 == len(counts) || math.Round(counts[i+1]) != count {
			k = append(k, step{count / (n - 1), float64(i+1-start) / n})
			start = i + 1
		}
	}
	return k
}

// solvable returns the nearby Kendall function that a generator can have: that
// takes w < K(w−) at every atom above 0, while K_n may reach equality.
func (k steps) solvable(rows int) steps {
	near, n, below := k.merged(), float64(rows), 0.0
	for j := range near {
		near[j].level = min(near[j].level*(n-1), below*n) / (n + 1)
		below += near[j].mass
	}
	return near
}

// merged returns a copy with at most maxAtoms atoms. Neighbours merge at their
// mean, which keeps E W and so τ at d = 2. Groups are smallest in the tails,
// and the atom at 0 stays alone.
func (k steps) merged() steps {
	groups, below, open := steps{k[0]}, k[0].mass, -1
	if len(k) <= maxAtoms {
		return append(groups, k[1:]...)
	}
	for _, atom := range k[1:] {
		cell := min(int((maxAtoms-1)*math.Acos(max(1-2*below-atom.mass, -1))/math.Pi), maxAtoms-2)
		if cell != open {
			groups, open = append(groups, step{}), cell
		}
		group := &groups[len(groups)-1]
		group.mass += atom.mass
		group.level += (atom.level - group.level) * (atom.mass / group.mass)
		below += atom.mass
	}
	return groups
}

// distance returns ∫₀¹ (k − other)² dw.
func (k steps) distance(other steps) float64 {
	var integral, gap, from float64
	for len(k)+len(other) > 0 {
		var next step
		if len(other) == 0 || len(k) > 0 && k[0].level <= other[0].level {
			next, k = k[0], k[1:]
		} else {
			next, other = step{other[0].level, -other[0].mass}, other[1:]
		}
		integral += gap * gap * (next.level - from)
		gap, from = gap+next.mass, next.level
	}
	return integral
}

// generator solves ψ(r_j) = w_j for the radii, from the largest down. The terms
// t_0 to t_(d−1) at one radius r give ψ(p·r) = Σ t_i·(1 − p)^i, for 0 ≤ p ≤ 1,
// so only the ratios p are needed, and their logarithms add up.
func (k steps) generator(d int) (generator.Generator, error) {
	const widestLogit = 60 // p and 1 − p are at least about 1/(d·n²)
	atoms, terms := make([]generator.Atom, len(k)), make([]float64, d)
	logRadius := 0.0
	for j, atom := range k {
		if j > 0 {
			logit, ok := numeric.Root(func(logit float64) float64 {
				rest, sum := numeric.Logistic(-logit), 0.0
				for i := d - 1; i > 0; i-- {
					sum = (sum + terms[i]) * rest
				}
				return sum - (atom.level - terms[0])
			}, -widestLogit, widestLogit, 1e-14)
			if !ok {
				return nil, errors.New("no generator has this Kendall function")
			}
			logRadius -= numeric.Softplus(-logit)
			shrinkRadius(terms, numeric.Logistic(logit), numeric.Logistic(-logit))
		}
		terms[d-1] += atom.mass
		atoms[j] = generator.Atom{LogRadius: logRadius, Mass: atom.mass}
	}
	return generator.Discrete(atoms, d)
}

// shrinkRadius turns the terms at r into those at p·r, where rest = 1 − p:
// t_k becomes Σ_(i≥k) t_i·C(i, k)·p^k·rest^(i−k), here by Horner's rule.
func shrinkRadius(terms []float64, p, rest float64) {
	last := len(terms) - 1
	for first := last - 1; first >= 0; first-- {
		for i := first; i < last; i++ {
			terms[i] += rest * terms[i+1]
			terms[i+1] *= p
		}
	}
}
