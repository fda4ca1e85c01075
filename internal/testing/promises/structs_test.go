package promises

import (
	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/gof"
	"github.com/fitcop/fitcop/margin"
	"github.com/fitcop/fitcop/risk"
	"github.com/fitcop/fitcop/selection"
)

// Users write these small structs without keys, so a new or moved field breaks
// them, though apidiff allows it. A conversion compiles only if the fields have
// the same names, types and order: it is stricter than a literal without keys,
// which go vet forbids here. Options and results are left free to grow.
var (
	_ = copula.Family(struct {
		Base     generator.Family
		Rotation copula.Rotation
	}{})
	_ = generator.Atom(struct{ LogRadius, Mass float64 }{})
	_ = generator.Param(struct {
		Name             string
		Min, Max         float64
		OpenMin, OpenMax bool
	}{})
	_ = generator.Monotonicity(struct {
		MaxDim, Order int
		X             float64
		Jump          bool
	}{})
	_ = gof.Outcome(struct{ Statistic, P float64 }{})
	_ = estimate.Likelihood(struct{ LogLik, AIC, BIC float64 }{})
	_ = selection.Skipped(struct{ Family, Reason string }{})

	_ = copula.Dependence(struct{ Tau, TailLower, TailUpper float64 }{})
	_ = margin.Tail(struct{ Threshold, Weight, Xi, Beta float64 }{})
	_ = margin.Atom(struct{ Value, Mass float64 }{})
	_ = margin.Skipped(struct{ Family, Reason string }{})
	_ = risk.Layer(struct{ Attachment, Limit float64 }{})
	_ = risk.Range(struct{ Lower, Upper float64 }{})
)
