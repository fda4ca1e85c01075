package risk

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/digits"
	"github.com/fitcop/fitcop/internal/sum/aggregate"
	"github.com/fitcop/fitcop/internal/sum/annual"
)

// A Treaty takes a Layer of each claim's sum. Of the year's total X in that layer it pays
//
//	min((X − Deductible)₊, (Reinstatements + 1)·Limit).
type Treaty struct {
	Layer
	// Deductible is the annual aggregate one.
	Deductible float64
	// Reinstatements is a whole number, or +Inf for no annual limit. 0 means none.
	Reinstatements float64
	// Rate is the price of a reinstatement, pro rata to its amount, as a share of the premium: 1 for 100%.
	Rate float64
}

// A Cession holds a treaty's yearly figures.
type Cession struct {
	Treaty
	// Ceded is the mean that it pays.
	Ceded Figure
	// Premium is the pure one, paid in advance: with the reinstatement premiums it meets Ceded.
	// Over the Limit it is the rate on line.
	Premium Figure
	// Exhaustion is the chance that it pays all that it can; 0 without an annual limit.
	Exhaustion Figure
	// ObservedByYear is what it would have paid in each of the History's years, and Observed the
	// burning cost: their total over the time observed. They are nil without data and a History.
	ObservedByYear []float64
	Observed       *float64
}

// Check returns an error unless the terms make a treaty.
func (t Treaty) Check() error {
	finite := func(x float64) bool { return x >= 0 && !math.IsInf(x, 1) }
	switch {
	case !finite(t.Deductible):
		return fmt.Errorf("an annual deductible must be finite and at least 0, not %v", t.Deductible)
	case !(t.Reinstatements >= 0) || t.Reinstatements != math.Floor(t.Reinstatements):
		return fmt.Errorf("the reinstatements must be a whole number from 0 on, or unlimited, not %v", t.Reinstatements)
	case !finite(t.Rate):
		return fmt.Errorf("the rate of a reinstatement must be finite and at least 0, such as 1 for 100%%, not %v", t.Rate)
	}
	return t.Layer.Check()
}

// String writes the treaty as "30 xs 20, annual deductible 10, 3 reinstatements at 100%".
func (t Treaty) String() string {
	text := t.Layer.String()
	if t.Deductible > 0 {
		text += ", annual deductible " + digits.Exact(t.Deductible)
	}
	switch {
	case math.IsInf(t.Limit, 1) || math.IsInf(t.Reinstatements, 1) && t.Rate == 0:
		return text
	case t.Reinstatements == 0:
		return text + ", no reinstatement"
	case t.Reinstatements == 1:
		return text + ", 1 reinstatement at " + digits.Percent(t.Rate)
	}
	return text + ", " + digits.Exact(t.Reinstatements) + " reinstatements at " + digits.Percent(t.Rate)
}

// Cedes returns what the treaty pays of a year's total in its layer.
func (t Treaty) Cedes(inLayer float64) float64 { return t.terms().Cedes(inLayer) }

func (t Treaty) terms() annual.Treaty {
	return annual.Treaty{Layer: aggregate.Layer(t.Layer), Deductible: t.Deductible, Reinstatements: t.Reinstatements, Rate: t.Rate}
}

// CheckTreaties returns an error unless each treaty passes its Check, and no two would pay the same part of a claim.
func CheckTreaties(treaties []Treaty) error {
	ascending := slices.SortedFunc(slices.Values(treaties), func(a, b Treaty) int { return cmp.Compare(a.Attachment, b.Attachment) })
	for k, t := range ascending {
		if err := t.Check(); err != nil {
			return err
		}
		const rounding = 1e-12 // as of 0.1 + 0.2
		if k > 0 && (ascending[k-1].Attachment+ascending[k-1].Limit)*(1-rounding) > t.Attachment {
			return fmt.Errorf("the treaties %v and %v overlap; each must attach at or above the top of the one below", ascending[k-1].Layer, t.Layer)
		}
	}
	return nil
}
