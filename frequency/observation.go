package frequency

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
)

const monthsInYear = 12

// An observation is the time in which claims were recorded. Times are years from the start of firstYear.
type observation struct {
	firstYear, years int
	claims           []float64 // the middle of each one's day or longer period
	start, end       edge
	whole            bool // the years were given
}

// An edge is where the dates begin or stop.
type edge struct {
	date  time.Time
	at    float64 // the outer end of that date's period
	short bool    // of the end of the years, by more than chance explains
}

func observe(dates []time.Time, opts Options) (observation, error) {
	first, last, _ := opts.years() // Fit has checked them
	o := observation{whole: first != 0, start: edge{date: dates[0]}, end: edge{date: dates[0]}}
	for _, date := range dates {
		switch year := date.Year(); {
		case year < firstYear || year > lastYear:
			return o, fmt.Errorf("a claim is dated %s, which cannot be right: correct it", day(date))
		case o.whole && (year < first || year > last):
			return o, message.New("a claim is dated %s, outside %v: widen the years, or leave such claims out", day(date), message.Years.Is(opts.Years))
		case dayNumber(date) < dayNumber(o.start.date):
			o.start.date = date
		case dayNumber(date) > dayNumber(o.end.date):
			o.end.date = date
		}
	}
	if !o.whole {
		first, last = o.start.date.Year(), o.end.date.Year()
	}
	o.firstYear, o.years = first, last-first+1
	months := monthsInPeriod(dates)
	o.claims = lists.Map(dates, func(date time.Time) float64 {
		from, to := o.period(date, months)
		return (from + to) / 2
	})
	from, to := o.period(o.start.date, months)
	o.start.at = from
	_, o.end.at = o.period(o.end.date, months)
	occupied := len(slices.Compact(slices.Sorted(slices.Values(o.claims))))
	o.start.short = o.isUnobserved(0, o.start.at, to-from, occupied)
	o.end.short = o.isUnobserved(o.end.at, float64(o.years), to-from, occupied)
	return o, nil
}

func day(date time.Time) string { return date.Format(time.DateOnly) }

// dayNumber orders dates by the day that they show, whatever their time zones.
func dayNumber(date time.Time) int { return date.Year()*366 + date.YearDay() }

// monthsInPeriod returns the length of the period that a date stands for, or 0 for a day.
func monthsInPeriod(dates []time.Time) int {
	sameDay := !slices.ContainsFunc(dates, func(d time.Time) bool { return d.Day() != dates[0].Day() })
	if !sameDay && slices.ContainsFunc(dates, func(d time.Time) bool { return d.AddDate(0, 0, 1).Day() != 1 }) {
		return 0
	}
	for _, months := range []int{monthsInYear, 6, 3} {
		if !slices.ContainsFunc(dates, func(d time.Time) bool { return int(d.Month()-dates[0].Month())%months != 0 }) {
			return months
		}
	}
	return 1
}

// period returns the time that a date stands for.
func (o observation) period(date time.Time, months int) (from, to float64) {
	index, inYear := date.YearDay()-1, time.Date(date.Year(), time.December, 31, 0, 0, 0, 0, time.UTC).YearDay()
	if months > 0 {
		index, inYear = int(date.Month()-1)/months, monthsInYear/months
	}
	year := float64(date.Year() - o.firstYear)
	return year + float64(index)/float64(inYear), year + float64(index+1)/float64(inYear)
}

// isUnobserved says whether a gap before the first claim or after the last is too long for chance.
// It must be so both for the claims of that season in the other years, which allows for seasons,
// and for the share of periods with no claim, which allows for weekends and for claims in clusters.
func (o observation) isUnobserved(from, to, period float64, occupied int) bool {
	gap, span := to-from, o.end.at-o.start.at
	if gap == 0 {
		return false
	}
	claims, exposure := float64(len(o.claims)-1), span // the claim at the edge is there by definition
	if gap < 1 {
		year := math.Floor(from)
		from, to = from-year, to-year
		inSeason := 0.0
		for y := range o.years {
			inSeason += max(0, min(float64(y)+to, o.end.at)-max(float64(y)+from, o.start.at))
		}
		if inSeason > gap/2 { // else no other year shows that season
			exposure, claims = inSeason, float64(lists.Count(o.claims, func(t float64) bool { return t-math.Floor(t) > from && t-math.Floor(t) < to }))
		}
	}
	empty := max(0, 1-float64(occupied)*period/span)
	return max(math.Pow(exposure/(exposure+gap), claims), math.Pow(empty, gap/period)) < veryRare
}

// exposure returns the part of each year that was observed.
func (o observation) exposure() []float64 {
	parts := slices.Repeat([]float64{1}, o.years)
	if o.start.short && !o.whole {
		parts[0] -= o.start.at
	}
	if o.end.short && !o.whole {
		parts[o.years-1] -= float64(o.years) - o.end.at
	}
	return parts
}
