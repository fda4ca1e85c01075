package ranked

import (
	"math"

	"github.com/fitcop/fitcop/internal/base/lists"
)

// A pattern says what is observed of each rank of a simulated column.
type pattern struct {
	level []int32 // by rank; nil for a plain column
	tied  Column  // a column with these levels
	// With censoring: how many ranks lie under each limit, and by rank the hazard of
	// the limits that censor it.
	under   []int32
	exposed []float64
}

// A Design describes how the data was observed, for simulated samples of one
// size: the ties of each column, and the limits and empty cells of each row. It
// is immutable.
type Design struct {
	data     *Sample
	rows     int
	patterns []pattern
	limits   *limits // nil unless the data is Censored
}

// Design returns the design of s for samples of the given number of rows.
func (s *Sample) Design(rows int) *Design {
	design := &Design{data: s, rows: rows, patterns: make([]pattern, s.Dim())}
	for j := range s.original {
		if c := &s.original[j]; !c.Plain() {
			design.patterns[j] = newPattern(c, rows)
		}
	}
	if s.Censored() {
		design.limits = s.limits()
		for j, law := range design.limits.laws {
			if law != nil {
				design.patterns[j].placeLimits(law, float64(rows)/float64(s.Len()))
			}
		}
	}
	return design
}

// Len returns the number of rows of the design's samples.
func (d *Design) Len() int { return d.rows }

// Dim returns the number of their columns.
func (d *Design) Dim() int { return len(d.patterns) }

// newPattern deals the column's sorted values out to the ranks 0 to rows − 1.
func newPattern(c *Column, rows int) pattern {
	p := pattern{level: make([]int32, rows)}
	scale := float64(rows) / float64(len(c.level))
	start := 0
	for level := 0; start < rows; level++ {
		end := rows
		if level+1 < len(c.below) {
			end = int(math.Round(c.below[level+1] * scale))
		}
		// A Kaplan–Meier margin may give one value the mass of many rows, which is no tie.
		single := level < len(c.events) && c.events[level] == 1
		for rank := start; rank < end; rank++ {
			if p.level[rank] = int32(start); single {
				p.level[rank] = int32(rank)
			}
		}
		start = end
	}
	p.tied = Column{level: p.level, tied: true}
	p.tied.tally()
	return p
}

func (p *pattern) placeLimits(law *limitLaw, scale float64) {
	p.exposed = make([]float64, len(p.level))
	p.under = lists.Map(law.places, func(place float64) int32 { return int32(math.Round(place * scale)) })
	k, hazard := 0, 0.0
	for rank := range p.exposed {
		for ; k < len(p.under) && int(p.under[k]) <= rank; k++ {
			hazard = law.hazards[k]
		}
		p.exposed[rank] = hazard
	}
}

// Values returns the number of different values. For a censored column it is a bound.
func (c *Column) Values() int {
	values := len(c.level)
	for _, tie := range c.ties {
		values -= int(tie.hi-tie.lo) - 1
	}
	return values
}
