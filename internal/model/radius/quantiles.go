package radius

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/numeric"
)

const (
	// lastLogit ends the table at tail probabilities of 10⁻²⁰.
	lastLogit = 46
	// logitTolerance is the relative error of either tail probability: far below what a
	// simulation could show.
	logitTolerance = 1e-6
	// firstStep spaces the first knots in log(−log ψ), before they are refined.
	firstStep = 2
	// maxKnotHalvings lets a piece reach the end of a bounded support.
	maxKnotHalvings = 50
	// manyTerms is the dimension above which P(R > r), a sum of d terms, costs more than
	// two integrals of the density, which is one term.
	manyTerms = 200
	// maxPieces is far more than a law needs, beside its atoms, unless its generator is noisy.
	maxPieces = 1 << 14
)

// A QuantileTable gives log R at the logits z = log(p/(1 − p)) of its quantiles, by cubic
// interpolation that keeps both tails. It is safe for concurrent use.
type QuantileTable struct {
	starts []float64 // the z at which each piece starts
	pieces []cubic
	guide  guide // to the starts
}

// A cubic gives log r from the part t of the way through its piece.
type cubic struct{ start, perLogit, c0, c1, c2, c3 float64 }

func (c *cubic) at(z float64) float64 {
	t := (z - c.start) * c.perLogit
	if t < 0 {
		t = 0
	} else if t > 1 {
		t = 1
	}
	return c.c0 + t*(c.c1+t*(c.c2+t*c.c3))
}

// A knot holds the law on one side of log r, and the density of log R.
type knot struct{ logR, below, above, density float64 }

func (k knot) logit() float64 {
	return min(max(math.Log(k.below/k.above), -2*lastLogit), 2*lastLogit)
}

// NewQuantileTable tabulates the radial law of g.
func NewQuantileTable(ctx context.Context, g generator.Generator) (*QuantileTable, error) {
	var logW []float64
	for s := -lastLogit - 1.0; s < math.Log(logLevelPerDim*float64(g.Dim()))+firstStep; s += firstStep {
		logW = append(logW, -math.Exp(s))
	}
	logR := logRadiiAt(g, logW)
	table, atoms := new(QuantileTable), generator.Atoms(g)
	// P(R ≤ r) ≤ 1 − ψ(r), so the mass before the first knot is beyond the table.
	last := knot{logR: logR[0], above: 1}
	for _, x := range logR {
		if ctx.Err() != nil {
			break
		}
		mass := 0.0
		if len(atoms) > 0 && atoms[0].LogRadius == x {
			mass, atoms = atoms[0].Mass, atoms[1:]
		}
		before := knotAfter(g, last, x, mass)
		table.refine(ctx, g, last, before, maxKnotHalvings)
		last = knot{x, before.below + mass, max(before.above-mass, 0), before.density}
		table.add(between(before, last), before, last)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if len(table.pieces) == 0 || slices.ContainsFunc(table.pieces, func(c cubic) bool { return !numeric.Finite(c.c0, c.c1, c.c2, c.c3) }) {
		return nil, errors.New("the quantiles of R cannot be computed: the generator gives values that are not finite")
	}
	table.guide = newGuide(table.starts)
	return table, nil
}

// knotAfter returns the law just before log r, which has an atom of the given mass. There
// is no atom between it and the earlier knot.
func knotAfter(g generator.Generator, earlier knot, logR, mass float64) knot {
	k := knot{logR: logR, above: min(SurvivalAt(g, logR)+mass, 1), density: One(density(g), logR)}
	if k.below = 1 - k.above; k.below < LeastComplement {
		k.below = earlier.below + massBetween(g, earlier.logR, logR, earlier.below)
	}
	return k
}

// knotBetween returns the law at log r, between two knots with no atom between them.
func knotBetween(g generator.Generator, a, b knot, logR float64) knot {
	if g.Dim() > manyTerms {
		least := min(a.below, b.above) // errors count against the tail probabilities
		left, right := massBetween(g, a.logR, logR, least), massBetween(g, logR, b.logR, least)
		k := knot{logR, a.below + left, b.above + right, One(density(g), logR)}
		// The integrals may have missed a narrow peak, and then do not add up.
		mass := a.above - b.above
		if b.below < a.above {
			mass = b.below - a.below
		}
		if math.Abs(left+right-mass) < logitTolerance*min(b.below, a.above) {
			return k
		}
	}
	return knotAfter(g, a, logR, 0)
}

// massBetween integrates the density, with an error that is small beside the result plus tail.
func massBetween(g generator.Generator, from, to, tail float64) float64 {
	const share = logitTolerance / 100 // the errors of many steps add up
	return numeric.Integrate(density(g), []float64{from, to}, share*(tail+math.Exp(-lastLogit)), share).Value
}

// refine adds pieces from a to b, halving until one predicts the law at its middle.
func (t *QuantileTable) refine(ctx context.Context, g generator.Generator, a, b knot, halvings int) {
	from, to := a.logit(), b.logit()
	if to < -lastLogit || from > lastLogit || ctx.Err() != nil {
		return
	}
	piece, centre := between(a, b), (a.logR+b.logR)/2
	if to-from > logitTolerance && halvings > 0 && centre > a.logR && centre < b.logR && len(t.pieces) < maxPieces+len(generator.Atoms(g)) {
		middle := knotBetween(g, a, b, centre)
		miss := math.Abs(piece.at(middle.logit())-centre) * (to - from) / (b.logR - a.logR)
		if !(miss < logitTolerance) {
			t.refine(ctx, g, a, middle, halvings-1)
			t.refine(ctx, g, middle, b, halvings-1)
			return
		}
	}
	t.add(piece, a, b)
}

func (t *QuantileTable) add(piece cubic, a, b knot) {
	if b.logit() > a.logit() {
		t.starts, t.pieces = append(t.starts, piece.start), append(t.pieces, piece)
	}
}

// between returns Hermite's cubic, with slopes held to where it cannot turn back.
func between(a, b knot) cubic {
	width, rise := b.logit()-a.logit(), b.logR-a.logR
	slope := func(k knot) float64 {
		if s := width * k.below * k.above / k.density; s < 3*rise {
			return s
		}
		return 3 * rise
	}
	s0, s1 := slope(a), slope(b)
	return cubic{a.logit(), 1 / width, a.logR, s0, 3*rise - 2*s0 - s1, s0 + s1 - 2*rise}
}

// Fill sets dst, which may be z, to the quantiles of log R at the logits z.
func (t *QuantileTable) Fill(dst, z []float64) {
	var after [scratch.Block]int32
	for lo := 0; lo < len(z); lo += scratch.Block {
		block := z[lo:min(lo+scratch.Block, len(z))]
		t.guide.countBelow(after[:], block)
		for i, v := range block {
			dst[lo+i] = t.pieces[max(after[i]-1, 0)].at(v)
		}
	}
}
