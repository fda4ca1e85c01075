package report

import (
	"fmt"
	"math"
	"strings"

	"github.com/fitcop/fitcop/internal/fit/verdict"
	"github.com/fitcop/fitcop/margin"
)

// Margin is one fitted or given distribution of a column.
type Margin struct {
	Family     string   `json:"family"`
	ParamNames []string `json:"param_names"`
	Params     []Number `json:"params"`
	// SE has a null for each parameter that was given, or ran to a boundary.
	SE []Number `json:"se"`
	// LogLik includes the mass at zero and the tail.
	LogLik   Number `json:"loglik"`
	AIC      Number `json:"aic"`
	BIC      Number `json:"bic"`
	Boundary bool   `json:"boundary"`
	// P is that of the bootstrap test, if there was one.
	P Number `json:"p"`

	Given    bool        `json:"given"`
	ZeroMass Number      `json:"zero_mass"`
	Tail     *MarginTail `json:"tail"`
	// Tails are those of an averaged margin, by ascending threshold.
	Tails []AveragedTail `json:"tails,omitempty"`
	Amounts
	Warnings []string `json:"warnings"`
}

// MarginTail is a generalised Pareto tail.
type MarginTail struct {
	Threshold   Number `json:"threshold"`
	Exceedances int    `json:"exceedances"`
	Xi          Number `json:"xi"`
	Beta        Number `json:"beta"`
	XiSE        Number `json:"xi_se"`
	BetaSE      Number `json:"beta_se"`
	// Weight is the probability of exceeding the threshold.
	Weight Number `json:"weight"`
}

// Amounts are a distribution's mean and its quantiles at 99% and 99.5%.
type Amounts struct {
	Mean Number `json:"mean"`
	Q99  Number `json:"q99"`
	Q995 Number `json:"q995"`
}

// NewMargin describes a fit.
func NewMargin(r margin.Result) Margin {
	law := r.Margin
	m := Margin{
		Family: law.Family(), ParamNames: append([]string{}, law.ParamNames()...), Params: Numbers(law.Params()), SE: []Number{},
		LogLik: absent, AIC: absent, BIC: absent, Boundary: r.Boundary, P: absent,
		Given: r.SE == nil && len(law.Params()) > 0, ZeroMass: Number(law.ZeroMass()), Tail: newMarginTail(r), Tails: newAveragedTails(r.Tails),
		Amounts: amountsFrom(law, math.Inf(-1)), Warnings: append([]string{}, r.Warnings...),
	}
	for i := range m.Params {
		if m.SE = append(m.SE, absent); i < len(r.SE) && !math.IsInf(r.SE[i], 0) {
			m.SE[i] = Number(r.SE[i])
		}
	}
	if r.HasLikelihood {
		m.LogLik, m.AIC, m.BIC = Number(r.LogLik), Number(r.AIC), Number(r.BIC)
	}
	if r.Tested {
		m.P = Number(r.P)
	}
	return m
}

func newMarginTail(r margin.Result) *MarginTail {
	tail, spliced := r.Margin.Tail()
	if !spliced {
		return nil
	}
	orAbsent := func(se float64) Number {
		if se == 0 || math.IsInf(se, 0) {
			return absent
		}
		return Number(se)
	}
	return &MarginTail{
		Threshold: Number(tail.Threshold), Exceedances: r.Exceedances, Xi: Number(tail.Xi), Beta: Number(tail.Beta),
		XiSE: orAbsent(r.XiSE), BetaSE: orAbsent(r.BetaSE), Weight: Number(tail.Weight),
	}
}

// probabilityFrom returns P(X ≥ x).
func probabilityFrom(law *margin.Margin, x float64) float64 {
	if math.IsInf(x, -1) {
		return 1
	}
	return law.Survival(math.Nextafter(x, math.Inf(-1)))
}

// amountsFrom returns the amounts of X given that X ≥ entry, which may be −∞.
func amountsFrom(law *margin.Margin, entry float64) Amounts {
	share := probabilityFrom(law, entry)
	beyond := func(probability float64) Number {
		x, err := law.UpperQuantile(probability * share)
		if err != nil || share == 0 {
			return absent
		}
		return Number(x)
	}
	mean := law.Mean()
	if share < 1 {
		mean = entry + law.ExcessMean(entry)/share
	}
	return Amounts{Mean: Number(mean), Q99: beyond(0.01), Q995: beyond(0.005)}
}

// name returns the family, and says if it has a tail.
func (m Margin) name() string {
	if m.Tail != nil {
		return m.Family + " + tail"
	}
	return m.Family
}

func (m Margin) paramsText() string {
	if m.averaged() {
		return m.tailsText()
	}
	cells := make([]string, len(m.Params))
	for i, p := range m.Params {
		cells[i] = p.significant(shownDigits)
	}
	return strings.Join(cells, ", ")
}

// estimatesText returns the parameters by name, each with its standard error.
func (m Margin) estimatesText() string {
	if m.averaged() {
		return strings.TrimSuffix(m.tailsText()+": "+m.lawsText(), ": ")
	}
	cells := make([]string, len(m.Params))
	for i, p := range m.Params {
		cells[i] = withError(m.ParamNames[i], p, m.SE[i])
	}
	return strings.Join(cells, ", ")
}

func (t MarginTail) text() string {
	return fmt.Sprintf("generalised Pareto above %s, which %d values exceed: %s, %s",
		t.Threshold.exact(), t.Exceedances, withError("xi", t.Xi, t.XiSE), withError("beta", t.Beta, t.BetaSE))
}

// The significant digits of what is shown of a margin. Its estimates are seldom
// surer than a part in a thousand, and their standard errors than a part in ten.
const (
	shownDigits = 4
	errorDigits = 2
)

func withError(name string, value, se Number) string {
	if text := name + " " + value.significant(shownDigits); !se.exists() {
		return text
	}
	return fmt.Sprintf("%s %s (%s)", name, value.significant(shownDigits), se.significant(errorDigits))
}

// remark says what is unusual about the margin.
func (m Margin) remark() string {
	var remarks []string
	if m.Given {
		remarks = append(remarks, "given")
	}
	if m.Boundary {
		remarks = append(remarks, "boundary")
	}
	if math.IsInf(float64(m.Mean), 0) {
		remarks = append(remarks, "infinite mean")
	}
	return strings.Join(remarks, ", ")
}

// status is the outcome of a test with so many replicates.
func (m Margin) status(replicates int) verdict.Status {
	if !m.P.exists() {
		return verdict.Untested
	}
	return verdict.Judge(float64(m.P), replicates)
}

func (m Margin) pText() string {
	if !m.P.exists() {
		return ""
	}
	return pValue(m.P)
}
