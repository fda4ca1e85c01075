package table

import (
	"fmt"
	"slices"
	"time"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/input/calendar"
)

// Dates are one reading of the column of Options.Date.
type Dates struct {
	Used    []time.Time // of each row of the table
	Dropped []time.Time // of the rows left out for a missing value, which are claims all the same
}

// A dateColumn numbers its different days as a grouping does, and reads each once, when all are known.
type dateColumn struct {
	grouping
	calendar.Dates
	index int
	name  message.Column
}

func (d *dateColumn) add(cell []byte) error { return d.grouping.add(calendar.WithoutClock(cell)) }

// expectDates sets a collector up to gather the column of Options.Date, if there is one.
func (c *collector) expectDates() error {
	if c.opts.Date == "" {
		return nil
	}
	i, err := findColumn(c.names, c.opts.Date)
	if err != nil {
		return message.New("%v: %w", message.Date, err)
	}
	c.dates = &dateColumn{index: i, name: message.Column(c.names[i])}
	c.keys = append(c.keys, key{i, c.dates})
	return nil
}

func (c *collector) holdsDates(index int) bool { return c.dates != nil && c.dates.index == index }

// checkDatesApart refuses to read the dates as numbers too.
func (c *collector) checkDatesApart() error {
	if c.dates != nil && includes(c.columns, c.dates.index) {
		return optionErrorf("%v names column %s, which therefore cannot be an amount, a flag or an entry", message.Date, c.dates.name)
	}
	return nil
}

func (c *collector) settleDates() (err error) {
	d := c.dates
	if d == nil {
		return nil
	}
	if i := slices.Index(d.names, MissingGroup); i >= 0 {
		d.names[i] = ""
	}
	place := func(i int) string { return c.place(slices.Index(d.ids, int32(i))) }
	d.Dates, err = calendar.Column{Texts: d.names, Name: d.name, Place: place, Order: c.opts.DateOrder, Epoch: c.from.epoch}.Read()
	if !d.Note.IsZero() {
		c.Notes = append(c.Notes, d.Note)
	}
	return err
}

// pivotDates gives each row the date of its lines.
func (w *wideTable) pivotDates() (*dateColumn, error) {
	lines := w.lines.dates
	if lines == nil {
		return nil, nil
	}
	rows := &dateColumn{Dates: lines.Dates, index: -1}
	for i, row := range w.cells {
		id := lines.ids[i]
		if int(row) == len(rows.ids) { // rows are numbered as they appear
			rows.ids = append(rows.ids, id)
		}
		if first := rows.ids[row]; !lines.Readings[0][first].Equal(lines.Readings[0][id]) {
			return nil, fmt.Errorf("%s, column %.60q: %.40q differs from %.40q on %s, which has the same %s: give each claim one date, such as that of the loss",
				w.lines.place(i), lines.name, lines.names[id], lines.names[first], w.lines.place(slices.Index(w.cells, row)), message.Column(w.lines.opts.Long.Row))
		}
	}
	return rows, nil
}

// takeDates gives the table the dates of the rows that it kept of those that it was offered (nil: all).
func (t *Table) takeDates(d *dateColumn, offered, kept []int32) {
	if d == nil {
		return
	}
	if offered == nil {
		offered = lists.Indices[int32](len(d.ids))
	}
	if kept == nil {
		kept = offered
	}
	for _, reading := range d.Readings {
		dates := Dates{Used: make([]time.Time, 0, len(kept))}
		for _, row := range offered {
			if date, next := reading[d.ids[row]], len(dates.Used); next < len(kept) && kept[next] == row {
				dates.Used = append(dates.Used, date)
			} else {
				dates.Dropped = append(dates.Dropped, date)
			}
		}
		t.Dates = append(t.Dates, dates)
	}
	t.DateDoubt = d.Doubt
}
