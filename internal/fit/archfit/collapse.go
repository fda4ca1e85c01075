package archfit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// Distances between portraits, within which a fit counts as a member of a family.
const (
	// exactGap allows for rounding. It serves where two families merely pass close to
	// each other, as Frank's and AMH do near independence.
	exactGap = 1e-7
	// A search stops short of a limit, such as bb8's Frank. The fit may then miss it by
	// limitGap, or by the share limitShare of its room. Gumbel and gamma-simplex
	// are over ten times as far apart.
	limitGap, limitShare = 1e-4, 1e-3
)

const (
	// offTangent is the share of the way between two members of a family that may lie
	// off its tangent. Members that differ by noise are far within it.
	offTangent = 0.15
	// likenessSteps suffice for Gauss and Newton's rule where the residual vanishes.
	likenessSteps = 12
)

// Collapses returns, for each of the fits of one sample, the index of the fit that it
// is the same model as, or its own. Of a set of such fits, the one with the fewest
// parameters stands for all, and of several with as few, the first.
//
// Two fits are the same model if each is a member of the other's family. Both are
// then the best of the members that the families share, so only the noise of a
// correction for ties can part them.
func Collapses(ctx context.Context, fits []*Fit) []int {
	order, onto := make([]int, len(fits)), make([]int, len(fits))
	sitters := make([]*sitter, len(fits))
	for i, fit := range fits {
		order[i], onto[i], sitters[i] = i, i, newSitter(ctx, fit)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(fits[a].family.Len(), fits[b].family.Len()) })
	var distinct []int
	for _, i := range order {
		if at := slices.IndexFunc(distinct, func(j int) bool { return sitters[i].collapsesOnto(sitters[j]) }); at >= 0 {
			onto[i] = distinct[at]
		} else {
			distinct = append(distinct, i)
		}
	}
	return onto
}

// A sitter is a fit with its portrait.
type sitter struct {
	*Fit
	member   *member
	portrait *portrait
	tangents []*portrait // orthonormal; nil until needed
}

func newSitter(ctx context.Context, fit *Fit) *sitter {
	return &sitter{Fit: fit, member: fit.family.newMember(ctx), portrait: portraitOf(fit.Copula)}
}

// collapsesOnto compares s with a fit that has no more parameters.
func (s *sitter) collapsesOnto(other *sitter) bool {
	gap := exactGap
	if s.family.Len() > other.family.Len() || s.OnBoundary() {
		gap = max(limitGap, limitShare*s.portrait.room())
	}
	var way portrait
	vmath.AddScaled(way[:], s.portrait[:], -1, other.portrait[:])
	length := way.length()
	if length <= gap {
		return true
	}
	way.removeAlong(other.tangentPlane())
	return way.length() <= gap+offTangent*length && other.reaches(s.portrait, gap) && s.reaches(other.portrait, gap)
}

// reaches reports whether the family has a member within gap of the target.
func (s *sitter) reaches(target *portrait, gap float64) bool {
	likeness := s.member.likeness(s.Copula.Family().Rotation, target)
	return s.member.Descend(likeness, s.at, likelihoodTolerance, likenessSteps).Value <= gap*gap
}

// tangentPlane returns the directions in which the family leaves the fit. It spares
// most pairs of fits a search.
func (s *sitter) tangentPlane() []*portrait {
	const step = 1e-3 // far above rounding, and far below any bend
	if s.tangents != nil {
		return s.tangents
	}
	s.tangents = []*portrait{}
	for i := range s.at {
		t := slices.Clone(s.at)
		t[i] += s.member.Inward(t, i, step)
		g := s.member.at(t)
		if g == nil {
			continue
		}
		tangent := new(portrait)
		tangent.draw(g, s.Copula.Family().Rotation)
		vmath.AddScaled(tangent[:], tangent[:], -1, s.portrait[:])
		tangent.removeAlong(s.tangents)
		if scale := 1 / tangent.length(); numeric.Finite(scale) {
			vmath.Affine(tangent[:], tangent[:], scale, 0)
			s.tangents = append(s.tangents, tangent)
		}
	}
	return s.tangents
}

func (p *portrait) length() float64 { return math.Sqrt(vmath.Dot(p[:], p[:])) }

// removeAlong takes off p's parts along orthonormal directions.
func (p *portrait) removeAlong(directions []*portrait) {
	for _, d := range directions {
		vmath.AddScaled(p[:], p[:], -vmath.Dot(p[:], d[:]), d[:])
	}
}
