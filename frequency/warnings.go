package frequency

import (
	"fmt"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
)

// The levels of the tests. Several run on every record, and together they should cry wolf in under 5%.
const (
	rare     = 0.01
	veryRare = 0.001 // for a gap or a moving threshold: plain where real, but a quiet year or inflation can mimic them
	ordinary = 0.05  // above this, a trend is said to be gone
)

// busyYear is a count beside which an empty year is no accident, even if the years' means vary by half.
const busyYear = 30

// warnings has a zero Message for each check that passes.
func (h *History) warnings(seen observation, opts Options) []message.Message {
	all := []message.Message{h.familyWarning(opts.Family), h.emptyYears(), h.startWarning(seen), h.endWarning(seen), h.thinLastYear(seen)}
	amounts, scope := h.byYear(opts.Amounts), ""
	high, low, moves := amounts.movingThreshold()
	explained := false
	if moves {
		threshold := amounts[high][0]
		var warning message.Message
		warning, explained = h.thresholdWarning(amounts, high, low, opts.Trend)
		all, amounts, scope = append(all, warning), amounts.from(threshold), fmt.Sprintf(" from %s up", amount(threshold))
	}
	if isBelow(h.Trend, rare) && !explained {
		all = append(all, message.New("the counts %s (%s), but the fit takes all years as alike: if the business has changed, "+
			"keep only the recent years, or give next year's count in place of the dates", movement(h.Trend), pValue(h.Trend)))
	}
	if trend := amounts.trend(); isBelow(trend, rare) && math.Abs(trend.Estimate) > slightGrowth {
		if opts.Trend == 0 {
			return append(all, message.New("the amounts%s %s (%s), but the fit takes all years as alike: index them with %v, at your rate of claims inflation",
				scope, movement(trend), pValue(trend), message.Trend))
		}
		return append(all, message.New("after indexing, the amounts%s %s (%s): check the rate of %v", scope, movement(trend), pValue(trend), message.Trend))
	}
	return all
}

func isBelow(test *Test, level float64) bool { return test != nil && test.P < level }

func movement(trend *Test) string {
	if trend.Estimate < 0 {
		return fmt.Sprintf("fall by %.1f%% a year", -100*trend.Estimate)
	}
	return fmt.Sprintf("rise by %.1f%% a year", 100*trend.Estimate)
}

func pValue(test *Test) string {
	if test.P < veryRare {
		return fmt.Sprintf("p < %g", veryRare)
	}
	return fmt.Sprintf("p = %.1g", test.P)
}

// amount writes at least three digits, and no exponent.
func amount(x float64) string {
	return fmt.Sprintf("%.*f", max(0, 2-int(math.Floor(math.Log10(x)))), x)
}

func (h *History) familyWarning(family string) (none message.Message) {
	switch {
	case len(h.Years) == 1:
		return message.New("all claims fall in %d, and one year cannot show how much the count varies between years: it is taken as Poisson; "+
			"add years, or give a count in place of the dates", h.Years[0])
	case family == NegBin && h.Count.family == Poisson:
		return message.New("the yearly counts vary no more than Poisson counts do, so the negative binomial's fit is its limit, %v", h.Count)
	case family == Poisson && isBelow(h.Dispersion, rare):
		return message.New("the yearly counts have %.1f times the variance of a Poisson count (%s), so bad years are understated: use %v",
			h.Dispersion.Estimate, pValue(h.Dispersion), message.Count.Is(NegBin))
	}
	return none
}

// emptyYears finds a mistyped date, or a year that the file lacks.
func (h *History) emptyYears() (none message.Message) {
	busy := slices.Sorted(slices.Values(lists.Filter(h.Counts, func(n int) bool { return n > 0 })))
	first, usual := slices.Index(h.Counts, 0), busy[len(busy)/2]
	if first < 0 || usual < busyYear {
		return none
	}
	return message.New("the count includes %s with no claim, from %d on, where other years have about %d: check for a wrong date, or years that the data lacks",
		message.Plural(len(h.Counts)-len(busy), "year"), h.Years[first], usual)
}

func (h *History) startWarning(seen observation) (none message.Message) {
	switch {
	case !seen.start.short:
		return none
	case seen.whole:
		return message.New("the first claim is dated %s, so %d looks incomplete, which lowers the count: leave out %v to count only the time that the dates cover",
			day(seen.start.date), h.Years[0], message.Years)
	}
	return h.partYear("first", seen.start, 0)
}

func (h *History) endWarning(seen observation) (none message.Message) {
	last := len(h.Years) - 1
	switch {
	case !seen.end.short:
		return none
	case seen.whole:
		return message.New("the last claim is dated %s, so %d looks incomplete, which lowers the count: leave out %v to count only the time that the dates cover",
			day(seen.end.date), h.Years[last], message.Years)
	}
	return h.partYear("last", seen.end, last)
}

func (h *History) partYear(which string, e edge, y int) message.Message {
	return message.New("the %s claim is dated %s, so %d counts as %.3g of a year: if all of it was observed, give %v",
		which, day(e.date), h.Years[y], h.Exposure[y], message.Years.Is(fmt.Sprintf("%d-%d", h.Years[0], h.Years[len(h.Years)-1])))
}

// thinLastYear compares the last year with what the earlier ones predict.
func (h *History) thinLastYear(seen observation) (none message.Message) {
	last := len(h.Years) - 1
	earlier := record{h.Counts[:last], h.Exposure[:last]}
	if claims, _ := earlier.totals(); claims == 0 || seen.whole && seen.end.short || earlier.posterior("").atMost(h.Counts[last], h.Exposure[last]) >= rare {
		return none
	}
	return message.New("%d has %s where the earlier years suggest %.0f, so it looks incomplete, which lowers the count: "+
		"if its claims are still being reported, leave that year out", h.Years[last], message.Plural(h.Counts[last], "claim"), earlier.mean()*h.Exposure[last])
}

// thresholdWarning also says whether the threshold explains a trend in the counts.
func (h *History) thresholdWarning(amounts yearlyAmounts, high, low int, rate float64) (warning message.Message, explained bool) {
	verb, from, to, indexed := "falls", high, low, ""
	if low < high {
		verb, from, to = "rises", low, high
	}
	if rate != 0 {
		indexed = "after indexing, "
	}
	seen := fmt.Sprintf("%sthe smallest recorded claim %s from %s in %d to %s in %d",
		indexed, verb, amount(amounts[from][0]), h.Years[from], amount(amounts[to][0]), h.Years[to])
	threshold := amounts[high][0]
	above := record{amounts.from(threshold).counts(), h.Exposure}.trend()
	remedy := fmt.Sprintf("to put the years on one footing, keep only the claims from %s up", amount(threshold))
	if isBelow(h.Trend, rare) && !isBelow(above, ordinary) && math.Abs(above.Estimate) < math.Abs(h.Trend.Estimate)/2 {
		return message.New("the counts %s, but only because %s: the larger claims show no trend; %s", movement(h.Trend), seen, remedy), true
	}
	return message.New("%s, as if the threshold for recording had moved, so some years lack their small claims: %s", seen, remedy), false
}
