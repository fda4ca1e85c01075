package selection

import (
	"slices"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/pseudoobs"
)

// Candidates returns the families, and those of their rotations that are other
// models and suit the sign of the sample's τ: by 180 degrees, or by 90 and 270
// degrees if τ is negative and there are two columns. A nil sample has none.
func Candidates(sample *pseudoobs.Sample, bases []generator.Family) []copula.Family {
	if sample == nil {
		return nil
	}
	rotations := []copula.Rotation{copula.Unrotated, copula.Rotate180}
	_, d := sample.Dims()
	if d == 2 && (*ranked.Sample)(sample).Pairs(0)[0][1].TauB() < 0 {
		rotations = []copula.Rotation{copula.Unrotated, copula.Rotate90, copula.Rotate270}
	}
	var families []copula.Family
	for _, rotation := range rotations {
		for _, base := range bases {
			_, err := base.Ranges(d)
			if rotation == copula.Unrotated || err == nil && d > base.SymmetricTo {
				families = append(families, copula.Family{Base: base, Rotation: rotation})
			}
		}
	}
	return families
}

// OtherCandidates returns the families that Select fits by default beside the Archimedean
// ones: gaussian and t, and a tree if there are more than two columns. There are none beyond
// 30 columns, or beyond 250,000/d rows with ties, censoring or empty cells, or for a nil sample.
// Two columns have that limit only if nearly all is hidden, as by over 82% zeros in both.
func OtherCandidates(sample *pseudoobs.Sample) []estimate.Other {
	if sample == nil {
		return nil
	}
	others, _ := withDefaultOthers(sample, nil)
	return others
}

// withCandidates spells out Families and Others. The warning names the kinds that are left out.
func withCandidates(sample *pseudoobs.Sample, opts Options) (_ Options, warning string) {
	if opts.All || opts.Others == nil && opts.Families == nil && opts.Criterion != Distance {
		opts.Others, warning = withDefaultOthers(sample, opts.Others)
	}
	if opts.All {
		all := Candidates(sample, generator.All())
		opts.Families = append(all, notAmong(all, opts.Families)...)
	} else if opts.Families == nil {
		opts.Families = Candidates(sample, generator.Standard())
	}
	return opts, warning
}

func withDefaultOthers(sample *pseudoobs.Sample, given []estimate.Other) (others []estimate.Other, warning string) {
	named := lists.Map(given, func(other estimate.Other) string { return other.Name })
	names, warning := kinds.Defaults((*ranked.Sample)(sample), named)
	others = lists.Map(names, func(name string) estimate.Other { return estimate.Other{Name: name} })
	return append(others, given...), warning
}

// notAmong returns the families whose names the list lacks.
func notAmong(list, families []copula.Family) []copula.Family {
	return slices.DeleteFunc(slices.Clone(families), func(f copula.Family) bool {
		return slices.ContainsFunc(list, func(c copula.Family) bool { return c.Name() == f.Name() })
	})
}
