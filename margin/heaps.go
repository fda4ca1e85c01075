package margin

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/num/random"
)

// The test needs exact amounts, so it draws each within the interval that the recording gives it.
// It also allows for partial heaps, which hardly move a fit but would reject every family: within
// each band, such as 1,000 to 5,000 or 5,000 to 10,000, some amounts were rounded further, to the
// nearest multiple of a unit. Each unit's share is estimated given a margin, by the EM algorithm.

// units are those of the two bands between 1 and 10. One more habit, the last, takes a value to
// stand for its interval, or if it has none for what is nearer to it than to any other value.
var units = [...]float64{10, 5, 2.5, 2, 1, 0.5, 0.25, 0.2, 0.1, 0.05, 0.025, 0.02, 0.01}

const (
	nearest = len(units)
	// shareRounds steps of EM settle the shares to well within their standard errors.
	shareRounds = 60
	// multipleSlack is the relative error within which a decimal fraction is a multiple.
	multipleSlack = 1e-12
)

// habits holds a number for each unit of one band.
type habits [nearest + 1]float64

// A band holds its habits' shares, and the rows that EM has given to each so far.
type band struct {
	shares, rows habits
	plain        float64 // the rows whose values are no multiple of a unit
}

// A source is an interval, on one side of a value, from which a habit rounds to it.
type source struct {
	band     *band
	habit    int
	from, to float64 // the cumulative hazards at its ends
	followed float64 // the chance that a row's limit lies beyond it
	mass     float64 // followed times its probability, relative to that of reaching the value
}

// A heap is a value that may have been rounded.
type heap struct {
	value, count, hazard float64
	sources              []source
	wide                 bool // it stands for an interval
}

// heaping is the model, for one sample and one margin.
type heaping struct {
	margin   *Margin
	origin   float64
	followed func(x float64) float64
	bands    map[float64]*band
	heaps    []heap
}

// unheaped returns sorted data with each rounded value drawn afresh from the margin,
// given that it was rounded to that value. If the margin is right, that undoes the rounding.
func (d *data) unheaped(m *Margin, stream *random.Stream) *data {
	events, _, _ := d.tallies()
	model := heaping{margin: m, origin: d.origin, followed: d.followed(), bands: map[float64]*band{}}
	for i, x := range events.x {
		lo, hi, wide := d.interval(x)
		if !wide {
			lo, hi = events.cell(i)
		}
		model.add(heap{value: x, count: events.count[i], wide: wide}, lo, hi)
	}
	model.estimate()
	spread, entries := *d, make([]float64, len(d.rows))
	spread.rows, spread.recording = slices.Clone(d.rows), nil
	for i, r := range d.rows {
		entries[i] = r.entry
	}
	var moved []*row
	var drawn []float64
	heaps := model.heaps
	for i, entered := range m.hazards(entries) {
		r := &spread.rows[i]
		for len(heaps) > 0 && heaps[0].value < r.value {
			heaps = heaps[1:]
		}
		if !r.censored && len(heaps) > 0 && heaps[0].value == r.value {
			if hazard, ok := heaps[0].draw(entered, stream); ok {
				moved, drawn = append(moved, r), append(drawn, hazard)
			}
		}
	}
	m.atHazards(drawn)
	for k, r := range moved {
		if x := drawn[k]; x > r.entry && x < maxAmount && x != 0 {
			r.value = x
		}
	}
	return &spread
}

// bandOf returns the band of the amounts just to one side of x, and the power of ten
// that its units are multiplied by.
func (r *heaping) bandOf(x, side float64) (*band, float64) {
	var size, start float64 // 0 has a band of its own, with no units
	if amount := x + r.origin; amount != 0 {
		amount = math.Abs(amount + side*multipleSlack*math.Abs(amount))
		size = math.Pow10(int(math.Floor(math.Log10(amount))))
		if start = size; amount >= 5*size {
			start = 5 * size
		}
	}
	if r.bands[start] == nil {
		r.bands[start] = new(band)
	}
	return r.bands[start], size
}

// add takes in a distinct value, and the interval of its last habit.
func (r *heaping) add(h heap, lo, hi float64) {
	x, amount := h.value, math.Abs(h.value+r.origin)
	isMultiple := func(unit float64) bool {
		return math.Abs(amount-unit*math.Round(amount/unit)) < multipleSlack*amount
	}
	// Every unit is a multiple of half the finest.
	if own, size := r.bandOf(x, 1); h.count == 1 && !h.wide && !isMultiple(size*units[nearest-1]/2) {
		own.plain++
		return
	}
	h.hazard = -r.margin.logSurvival(x)
	for _, end := range [2]float64{lo, hi} {
		side := math.Copysign(1, end-x)
		within, size := r.bandOf(x, side)
		if math.IsInf(end, -1) || h.wide && end+r.origin == 0 { // whatever its habit, an amount down there is written here
			within = new(band)
			r.bands[math.Inf(-1)] = within
		}
		add := func(habit int, end float64) {
			hazard := -r.margin.logSurvival(end)
			s := source{band: within, habit: habit, from: min(hazard, h.hazard), to: max(hazard, h.hazard), followed: r.followed((x + end) / 2)}
			if s.mass = s.massAbove(s.from, h.hazard); s.mass > 0 && !math.IsInf(s.mass, 1) {
				h.sources = append(h.sources, s)
			}
		}
		add(nearest, end)
		for habit, unit := range units {
			if isMultiple(unit*size) && (!h.wide || unit*size/2 > math.Abs(end-x)*(1+gridSlack)) {
				add(habit, x+side*unit*size/2)
			}
		}
	}
	r.heaps = append(r.heaps, h)
}

// massAbove returns the source's mass beyond a cumulative hazard, relative to e^(−base).
func (s source) massAbove(hazard, base float64) float64 {
	from := min(max(s.from, hazard), s.to)
	return -s.followed * math.Exp(base-from) * math.Expm1(from-s.to)
}

func (s source) share() float64 { return s.band.shares[s.habit] }

// estimate finds the shares that make the values likeliest.
func (r *heaping) estimate() {
	for _, d := range r.bands {
		for habit := range d.shares {
			d.shares[habit] = 1 / float64(len(d.shares))
		}
	}
	for range shareRounds {
		for _, h := range r.heaps {
			total := 0.0
			for _, s := range h.sources {
				total += s.share() * s.mass
			}
			for _, s := range h.sources {
				s.band.rows[s.habit] += h.count * s.share() * s.mass / max(total, smallest)
			}
		}
		for _, d := range r.bands {
			d.rows[nearest] += d.plain
			total := smallest
			for _, rows := range d.rows {
				total += rows
			}
			for habit, rows := range d.rows {
				d.shares[habit] = rows / total
			}
			d.rows = habits{}
		}
	}
}

// draw returns the cumulative hazard of an amount that was rounded to the heap, for a row
// that entered at the given one, or false if the amount stays as it is.
func (h heap) draw(entered float64, stream *random.Stream) (hazard float64, ok bool) {
	total := 0.0
	var chosen source
	for _, s := range h.sources {
		weight := s.share() * s.mass
		if entered > s.from {
			weight = s.share() * s.massAbove(entered, h.hazard)
		}
		if total += weight; stream.Uniform()*total < weight {
			chosen = s
		}
	}
	// A lone value's nearest interval comes from the gaps in the data, not from rounding.
	if chosen.band == nil || chosen.habit == nearest && h.count == 1 && !h.wide {
		return 0, false
	}
	from := max(chosen.from, entered)
	hazard = from - math.Log1p(stream.Uniform()*math.Expm1(from-chosen.to))
	return hazard, hazard >= 0
}
