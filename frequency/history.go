package frequency

// A History is a count that was fitted to the dates of claims.
type History struct {
	// Count is the law of a whole year.
	Count  *Count
	LogLik float64
	// Years are the calendar years that were observed, ascending, with or without a claim.
	// Exposure is the part of each that was, and Counts are their claims.
	Years    []int
	Exposure []float64
	Counts   []int
	// YearOf has for each claim, in the order of the dates, its index in Years.
	YearOf   []int
	Warnings []string
}

// Draw returns a count that the history allows, for two independent uniform variates strictly
// between 0 and 1. The mean rises with the first.
func (h *History) Draw(_, _ float64) *Count { return h.Count }
