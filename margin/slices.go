package margin

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/fitcop/fitcop/internal/num/vmath"
)

// block is the number of values that the slice forms take at a time, so that their
// work stays in the first-level cache.
const block = 256

// A workspace is the scratch of one call of a slice form.
type workspace struct {
	in, out [2][block]float64
	rows    [block]int
	parts   [block]part
	located [2][block]float64
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// Tails sets cdf[i] and survival[i] to P(X ≤ x[i]) and P(X > x[i]), and is several
// times as fast as [Margin.CDF]. It stops at the end of the shortest slice. x may be
// either of the others.
func (m *Margin) Tails(cdf, survival, x []float64) {
	n := min(len(cdf), len(survival), len(x))
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	for from := 0; from < n; from += block {
		to := min(from+block, n)
		m.blockTails(cdf[from:to], survival[from:to], x[from:to], w)
	}
}

func (m *Margin) blockTails(cdf, survival, x []float64, w *workspace) {
	x = w.in[0][:copy(w.in[0][:], x)]
	lawTails(m.body, m.tables, cdf, survival, x)
	if m.zero == 0 && !m.spliced() {
		return
	}
	count := 0
	for i, v := range x {
		if m.spliced() && v >= m.tail.Threshold {
			w.rows[count], w.in[1][count] = i, v-m.tail.Threshold
			count++
		} else {
			cdf[i], survival[i] = m.fromBody(v, cdf[i], survival[i])
		}
	}
	if count > 0 {
		lawTails(m.excess, nil, w.out[0][:count], w.out[1][:count], w.in[1][:count])
	}
	for k, i := range w.rows[:count] {
		cdf[i], survival[i] = m.fromTail(w.out[0][k], w.out[1][k])
	}
}

// lawTails is the slice form of tailsOf. The three slices are distinct.
func lawTails(l law, t *tables, cdf, survival, x []float64) {
	switch l := l.(type) {
	case hazardLaw:
		vmath.Clamp(cdf, x, 0, math.Inf(1))
		l.hazards(cdf, cdf)
		vmath.Affine(cdf, cdf, -1, 0)
		vmath.Exp(survival, cdf)
		vmath.Expm1(cdf, cdf)
		vmath.Affine(cdf, cdf, -1, 0)
	case costlyLaw:
		t.tails(cdf, survival, x)
	case lognormal:
		vmath.Clamp(cdf, x, 0, math.Inf(1))
		vmath.Log(cdf, cdf)
		l.logs.tails(cdf, survival, cdf)
	case normal:
		l.tails(cdf, survival, x)
	default:
		for i, v := range x {
			cdf[i], survival[i] = tailsOf(l, v)
		}
	}
}

// lawLogDensities is the slice form of logDensity, for at most block values.
func lawLogDensities(l law, dst, x, logX []float64, w *workspace) {
	if l, ok := l.(vectorLaw); ok {
		l.logDensities(dst, x, logX, w)
		return
	}
	for i, v := range x {
		dst[i] = l.logDensity(v, logX[i])
	}
}

// lawLogSurvivals sets dst to log P(X > x), for at most block values. It builds no table,
// since a search uses each law once.
func lawLogSurvivals(l law, dst, x []float64) {
	if l, ok := l.(hazardLaw); ok {
		vmath.Clamp(dst, x, 0, math.Inf(1))
		l.hazards(dst, dst)
		vmath.Affine(dst, dst, -1, 0)
		return
	}
	for i, v := range x {
		_, dst[i] = logTailsOf(l, v)
	}
}

// hazards returns −log P(X > x) for each x. A run of equal values is computed once.
func (m *Margin) hazards(x []float64) []float64 {
	distinct := slices.Compact(slices.Clone(x))
	cdf, survival := make([]float64, len(distinct)), make([]float64, len(distinct))
	m.Tails(cdf, survival, distinct)
	h, k := make([]float64, len(x)), 0
	for i, v := range x {
		if i > 0 && v == x[i-1] {
			h[i] = h[i-1]
			continue
		}
		if survival[k] > smallest {
			h[i] = hazardOf(cdf[k], survival[k])
		} else {
			h[i] = -m.logSurvival(v)
		}
		k++
	}
	return h
}

// atHazards replaces each h ≥ 0 by the x with −log P(X > x) = h.
func (m *Margin) atHazards(h []float64) {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	var p, rest [block]float64
	for part := range slices.Chunk(h, block) {
		n := len(part)
		vmath.Affine(part, part, -1, 0)
		vmath.Exp(rest[:n], part)
		vmath.Expm1(p[:n], part)
		vmath.Affine(p[:n], p[:n], -1, 0)
		m.blockQuantiles(part, p[:n], rest[:n], w)
	}
}

// Quantiles sets dst[i] to the quantile at p[i], where rest[i] is 1 − p[i], so that
// both tails keep their digits. It is several times as fast as [Margin.Quantile].
// The slices have one length, and dst may be either of the others.
func (m *Margin) Quantiles(dst, p, rest []float64) error {
	if len(dst) != len(p) || len(rest) != len(p) {
		return fmt.Errorf("the slices of Quantiles must have one length, not %d, %d and %d", len(dst), len(p), len(rest))
	}
	if !vmath.Within(p, 0, 1) || !vmath.Within(rest, 0, 1) {
		for i := range p {
			for _, v := range [...]float64{p[i], rest[i]} {
				if err := checkProbability(v); err != nil {
					return err
				}
			}
		}
	}
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	for from := 0; from < len(p); from += block {
		to := min(from+block, len(p))
		m.blockQuantiles(dst[from:to], p[from:to], rest[from:to], w)
	}
	return nil
}

func (m *Margin) blockQuantiles(dst, p, rest []float64, w *workspace) {
	n := len(p)
	if m.zero == 0 && !m.spliced() {
		lawQuantiles(m.body, m.tables, w.out[0][:n], p, rest, w.out[1][:n])
		copy(dst, w.out[0][:n])
		return
	}
	for i := range p {
		w.parts[i], w.located[0][i], w.located[1][i] = m.locate(p[i], rest[i])
	}
	clear(dst)
	// solve finds the quantiles that lie in one part, and returns their rows.
	solve := func(at part, l law) []int {
		count := 0
		for i := range n {
			if w.parts[i] == at {
				w.rows[count], w.in[0][count], w.in[1][count] = i, w.located[0][i], w.located[1][i]
				count++
			}
		}
		lawQuantiles(l, m.tables, w.out[0][:count], w.in[0][:count], w.in[1][:count], w.out[1][:count])
		return w.rows[:count]
	}
	for k, i := range solve(inBody, m.body) {
		dst[i] = min(w.out[0][k], m.tail.Threshold)
	}
	if m.spliced() {
		for k, i := range solve(inTail, m.excess) {
			dst[i] = m.tail.Threshold + w.out[0][k]
		}
	}
}

// lawQuantiles is the slice form of quantileOf. The four slices are distinct.
func lawQuantiles(l law, t *tables, dst, p, rest, spare []float64) {
	switch l := l.(type) {
	case hazardLaw:
		// The hazard is log(1 + p/rest), which has the digits of both.
		vmath.Div(dst, p, rest)
		vmath.Log1p(dst, dst)
		l.atHazards(dst, dst)
	case costlyLaw:
		t.quantiles(dst, p, rest, spare)
	case lognormal:
		for i := range p {
			dst[i] = l.logs.quantile(p[i], rest[i])
		}
		vmath.Exp(dst, dst)
	default:
		for i := range p {
			dst[i] = quantileOf(l, p[i], rest[i])
		}
	}
}

// logRatios sets dst to power·log(x/scale).
func logRatios(dst, x []float64, scale, power float64) {
	// The ratio has more digits than a difference of logarithms, if it is in range.
	if vmath.Within(x, 0, scale*largest) {
		vmath.Affine(dst, x, 1/scale, 0)
		vmath.Log(dst, dst)
		vmath.Affine(dst, dst, power, 0)
		return
	}
	for i, v := range x {
		dst[i] = power * logRatio(v, scale)
	}
}

// logExpm1s replaces each of at most block values h ≥ 0 by log(e^h − 1).
func logExpm1s(h []float64) {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	rest := w.in[0][:len(h)]
	vmath.Affine(rest, h, -1, 0)
	vmath.Log1mExp(rest, rest)
	vmath.AddScaled(h, h, 1, rest)
}
