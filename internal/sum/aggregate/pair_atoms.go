package aggregate

import (
	"math"
	"slices"
	"sort"
)

// sumRounding is the relative error of a few additions, with a margin.
const sumRounding = 2e-15

// A sumAtom is a value that S may take with positive probability. Rounding cannot
// put it on the wrong side of below and above: below < S ≤ above.
type sumAtom struct{ value, below, above float64 }

func (p *pair) atomAt(x0, x1 float64) sumAtom {
	a, b := p.lines[0].pays(x0), p.lines[1].pays(x1)
	if p.proRata {
		b *= p.lines[0].share(x0)
	}
	if p.expenseOnly {
		a = 0
	}
	attachments, slack := p.lines[0].layer().Attachment+p.lines[1].layer().Attachment, 0.0
	if a != 0 && b != 0 || (a != 0 || b != 0) && (attachments != 0 || p.proRata) {
		slack = sumRounding * (math.Abs(a) + math.Abs(b) + attachments)
	}
	return sumAtom{a + b, math.Nextafter(a+b-slack, math.Inf(-1)), a + b + slack}
}

// atomsWithin returns the atoms of S that the margins make between lo and hi, both included,
// in ascending order. It returns none if there are more than most.
func (p *pair) atomsWithin(lo, hi float64, most int) []sumAtom {
	var found []sumAtom
	add := func(atom sumAtom) {
		same := func(other sumAtom) bool { return atom.value >= other.below && atom.value <= other.above }
		if atom.value >= lo && atom.value <= hi && !slices.ContainsFunc(found, same) {
			found = append(found, atom)
		}
	}
	if p.proRata { // without a share, the expense does not matter
		add(p.atomAt(p.lines[0].layer().Attachment, 0))
	}
	others := p.lines[1].atoms
	for _, x := range p.lines[0].atoms {
		i := sort.Search(len(others), func(i int) bool { return p.atomAt(x, others[i]).value >= lo })
		for ; i < len(others) && p.atomAt(x, others[i]).value <= hi; i++ {
			if add(p.atomAt(x, others[i])); len(found) > most {
				return nil
			}
		}
	}
	sort.Slice(found, func(i, j int) bool { return found[i].value < found[j].value })
	return found
}

// clearOfAtoms moves s just above an atom of S that differs from it only by rounding.
func (p *pair) clearOfAtoms(s float64) float64 {
	reach := sumRounding * math.Abs(s)
	for _, atom := range p.atomsWithin(s-reach, s+reach, fewAtoms) {
		s = max(s, atom.above)
	}
	return s
}
