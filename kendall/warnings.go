package kendall

import (
	"context"

	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/ranks/datacheck"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
	"github.com/fitcop/fitcop/pseudoobs"
)

// Warnings returns what a reader of the sample's Estimate and Tau should know: how ties,
// censoring and empty cells bear on them, and whether the rows look independent.
func Warnings(ctx context.Context, sample *pseudoobs.Sample) (warnings []string) {
	if isEmpty(sample) {
		return nil
	}
	s := (*ranked.Sample)(sample)
	if s.HasMissing() {
		warnings = append(warnings, "empty cells take random ranks, which pulls K_n towards independence; fit corrects for that, "+
			"and tau uses the rows that have both values")
	}
	if s.HasCensoring() {
		warnings = append(warnings, "censored values take random ranks above their own, which pulls K_n and tau towards independence; fit corrects for that")
	} else if s.Incomplete() && !s.HasMissing() {
		warnings = append(warnings, message.New("tied values do not count as below each other in K_n; %v breaks them", message.Ties.Is("random")).For(ctx))
	}
	warnings = append(warnings, datacheck.RowWarnings(s)...)
	if estimated := s.CountMessage(); !estimated.IsZero() {
		warnings = append(warnings, estimated.For(ctx))
	}
	return warnings
}
