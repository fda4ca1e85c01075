package calendar

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
)

// implausible is the chance below which an order is ruled out for giving too few days of the month.
const implausible = 1e-6

// A Column is the different texts of a column, without their clocks.
type Column struct {
	Texts []string
	Name  message.Column
	Place func(i int) string // of the first cell that has Texts[i], such as "line 7"
	Order Order
	Epoch time.Time // day 0 of a workbook's serial numbers; zero for other files
}

// Dates are what a column's texts mean, at midnight UTC. A month, quarter or year gives its first day.
type Dates struct {
	// Readings each have a date for every text, the most plausible reading first. They agree on every year.
	Readings [][]time.Time
	Doubt    message.Message // if there are several: the error for a result that depends on the day
	Note     message.Message // of what was decided, if anything
}

// A reading is the column under one order.
type reading struct {
	order  Order
	dates  []date
	faults int
}

func (r reading) firstFault() int { return slices.Index(r.dates, date{}) }

// Read settles the order by the whole column.
func (c Column) Read() (Dates, error) {
	all, err := c.readings()
	if err != nil {
		return Dates{}, err
	}
	slices.SortStableFunc(all, func(a, b reading) int { return cmp.Compare(a.faults, b.faults) })
	fit := lists.Filter(all, func(r reading) bool { return r.faults == 0 })
	if len(fit) == 0 {
		return Dates{}, c.conflict(all)
	}
	slices.SortStableFunc(fit, func(a, b reading) int { return cmp.Compare(b.plausibility(), a.plausibility()) })
	if likely := lists.Filter(fit, func(r reading) bool { return r.plausibility() > implausible }); len(likely) > 0 {
		fit = likely
	}
	best := fit[0]
	// Two digits of a year seldom come first, so one mistyped day must not decide that they do.
	if i := slices.IndexFunc(all, func(r reading) bool { return r.order != YMD }); best.order == YMD && i >= 0 && 2*all[i].faults < len(c.Texts) {
		if all[i].faults > 0 {
			return Dates{}, c.at(all[i].firstFault(), message.New("is no date unless the year comes first: correct it, or give %v", optionFor(YMD)))
		}
		fit = append(fit, all[i])
	}
	var dates Dates
	for _, r := range fit {
		if i := firstDifference(best, r, func(d date) int { return d.year }); i >= 0 {
			return Dates{}, c.ambiguity(i, best, r)
		}
		i := firstDifference(best, r, func(d date) int { return d.day })
		if i >= 0 {
			dates.Doubt = c.ambiguity(i, best, r)
		}
		if i >= 0 || r.order == best.order {
			dates.Readings = append(dates.Readings, lists.Map(r.dates, date.time))
		}
	}
	if dates.Doubt.IsZero() {
		dates.Note = c.note(best, len(all) > 1)
	}
	return dates, c.checkCentury(best)
}

// readings returns the column under each order that is open, unless that repeats an earlier one.
func (c Column) readings() ([]reading, error) {
	cells := make([]cell, len(c.Texts))
	for i, text := range c.Texts {
		if cells[i] = parse(text, c.Epoch); cells[i].in == (cell{}).in {
			return nil, c.noDate(i)
		}
	}
	orders := []Order{DMY, MDY, YMD}
	if c.Order != AnyOrder {
		orders = []Order{c.Order}
	} else if slices.ContainsFunc(cells, func(c cell) bool { return c.yearLast }) {
		orders = []Order{DMY, MDY}
	}
	var all []reading
	for _, order := range orders {
		dates := lists.Map(cells, func(c cell) date { return c.in[order] })
		if !slices.ContainsFunc(all, func(r reading) bool { return slices.Equal(r.dates, dates) }) {
			all = append(all, reading{order, dates, lists.Count(dates, func(d date) bool { return d == date{} })})
		}
	}
	return all, nil
}

// plausibility is about the chance that so many dates keep to so narrow a range of days of the month.
// That is how a month or a year looks when it is taken for the day. Dates of whole months keep to one day by design.
func (r reading) plausibility() float64 {
	const shortestMonth = 28
	days := lists.Map(r.dates, func(d date) int { return min(d.day, shortestMonth) })
	width := slices.Max(days) - slices.Min(days) + 1
	if width == 1 {
		return 1
	}
	return math.Pow(float64(width)/shortestMonth, float64(len(days)-2))
}

func firstDifference(a, b reading, part func(date) int) int {
	for i := range a.dates {
		if part(a.dates[i]) != part(b.dates[i]) {
			return i
		}
	}
	return -1
}

// checkCentury refuses years of two digits that would lie closer together with another pivot.
func (c Column) checkCentury(r reading) error {
	var years []int
	for _, d := range r.dates {
		if d.year < 100 {
			years = append(years, d.time().Year())
		}
	}
	slices.Sort(years)
	for k := 1; k < len(years); k++ {
		if years[k]-years[k-1] > years[0]+100-years[len(years)-1] {
			i := slices.IndexFunc(r.dates, func(d date) bool { return d.year == years[k]%100 })
			return c.at(i, message.New("may be in %d or %d: write the years with four digits", years[k]-100, years[k]))
		}
	}
	return nil
}

func (c Column) note(r reading, hadChoice bool) (none message.Message) {
	i := slices.IndexFunc(r.dates, func(d date) bool { return d.year < 100 })
	if i < 0 && hadChoice {
		i = slices.IndexFunc(c.Texts, func(text string) bool { in := parse(text, c.Epoch).in; return in[DMY] != in[MDY] })
	}
	if i < 0 {
		return none
	}
	return message.New("column %.60q: read %.40q as %s, and the other dates likewise", c.Name, c.Texts[i], r.dates[i])
}

func (d date) String() string { return d.time().Format("2 January 2006") }

func optionFor(order Order) message.Option { return message.DateOrder.Is(Orders[order]) }

func (c Column) at(i int, fault message.Message) message.Message {
	return message.New("%s, column %.60q: %.40q %v", c.Place(i), c.Name, c.Texts[i], fault)
}

func (c Column) noDate(i int) error {
	if c.Texts[i] == "" {
		return message.New("%s, column %.60q: the date is empty, so the claim belongs to no year: fill it in, or delete the row", c.Place(i), c.Name)
	}
	if parse(c.Texts[i], time.Unix(0, 0)).in != (cell{}).in {
		return c.at(i, message.New("may count days, but from a start that only a workbook states: export the column as dates, such as 2020-12-31"))
	}
	return c.at(i, message.New("is no date from %d to %d: write it as 2020-12-31, 2020-12, 2020Q4 or 2020", firstYear, lastYear))
}

func (c Column) ambiguity(i int, a, b reading) message.Message {
	return c.at(i, message.New("may be %s or %s, and no other date settles it: give %v or %v", a.dates[i], b.dates[i], optionFor(a.order), optionFor(b.order)))
}

// conflict explains why no reading fits. The first has the fewest faults.
func (c Column) conflict(all []reading) error {
	i := all[0].firstFault()
	for _, other := range all[1:] {
		if other.dates[i] != (date{}) {
			j := other.firstFault()
			return c.at(i, message.New("and %.40q on %s have the day, month and year in different orders: write all dates in one way", c.Texts[j], c.Place(j)))
		}
	}
	return c.at(i, message.New("is no date in the order %s: correct it, or check %v", Orders[all[0].order], message.DateOrder))
}
