package archfit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/num/numeric"
	"github.com/fitcop/fitcop/internal/num/vmath"
)

// Distances between tables of the CDF, within which a fit counts as a member of a family.
const (
	// exactGap allows for rounding. It serves where two families merely pass close to
	// each other, as Frank's and AMH do near independence.
	exactGap = 1e-7
	// A search stops short of a limit, such as bb8's Frank. The fit may then miss it by
	// limitGap, or by the share limitShare of its distanceToLimits. Gumbel and
	// gamma-simplex are over ten times as far apart.
	limitGap, limitShare = 1e-4, 1e-3
)

const (
	// offTangent is the share of the chord between two members of a family that may lie
	// off its tangent. Members that differ by noise are far within it.
	offTangent = 0.15
	// matchingSteps suffice for Gauss and Newton's rule where the residual vanishes.
	matchingSteps = 12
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
	tables := make([]*tabulated, len(fits))
	for i, fit := range fits {
		order[i], onto[i], tables[i] = i, i, &tabulated{Fit: fit, member: fit.family.newMember(ctx), table: tableOf(fit.Copula)}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(fits[a].family.Len(), fits[b].family.Len()) })
	var distinct []int
	for _, i := range order {
		if at := slices.IndexFunc(distinct, func(j int) bool { return tables[i].collapsesOnto(tables[j]) }); at >= 0 {
			onto[i] = distinct[at]
		} else {
			distinct = append(distinct, i)
		}
	}
	return onto
}

// A tabulated fit has the table of its CDF.
type tabulated struct {
	*Fit
	member   *member
	table    *cdfTable
	tangents []*cdfTable // orthonormal; nil until needed
}

// collapsesOnto compares s with a fit that has no more parameters.
func (s *tabulated) collapsesOnto(other *tabulated) bool {
	gap := exactGap
	if s.family.Len() > other.family.Len() || s.OnBoundary() {
		gap = max(limitGap, limitShare*s.table.distanceToLimits())
	}
	var chord cdfTable
	vmath.AddScaled(chord[:], s.table[:], -1, other.table[:])
	length := chord.length()
	if length <= gap {
		return true
	}
	chord.removeAlong(other.tangentPlane())
	return chord.length() <= gap+offTangent*length && other.reaches(s.table, gap) && s.reaches(other.table, gap)
}

// reaches reports whether the family has a member within gap of the target.
func (s *tabulated) reaches(target *cdfTable, gap float64) bool {
	distance := s.member.distanceToTable(s.Copula.Family().Rotation, target)
	return s.member.Descend(distance, s.at, likelihoodTolerance, matchingSteps).Value <= gap*gap
}

// tangentPlane returns the directions in which the family leaves the fit. It spares
// most pairs of fits a search.
func (s *tabulated) tangentPlane() []*cdfTable {
	if s.tangents != nil {
		return s.tangents
	}
	s.tangents = []*cdfTable{}
	for _, g := range s.Nearby(s.member.ctx) {
		tangent := new(cdfTable).tabulate(g, s.Copula.Family().Rotation)
		vmath.AddScaled(tangent[:], tangent[:], -1, s.table[:])
		tangent.removeAlong(s.tangents)
		if scale := 1 / tangent.length(); numeric.Finite(scale) {
			vmath.Affine(tangent[:], tangent[:], scale, 0)
			s.tangents = append(s.tangents, tangent)
		}
	}
	return s.tangents
}

func (p *cdfTable) length() float64 { return math.Sqrt(vmath.Dot(p[:], p[:])) }

// removeAlong takes off p's parts along orthonormal directions.
func (p *cdfTable) removeAlong(directions []*cdfTable) {
	for _, d := range directions {
		vmath.AddScaled(p[:], p[:], -vmath.Dot(p[:], d[:]), d[:])
	}
}
