package ranked

import (
	"math"

	"github.com/fitcop/fitcop/internal/random"
	"github.com/fitcop/fitcop/internal/scratch"
)

// A pattern says what is observed of each rank of a simulated column.
type pattern struct {
	level   []int32  // by rank; nil for a plain column
	tied    Column   // a column with these levels
	cutoffs []cutoff // if it is censored
}

// A Design describes how the data was observed, for simulated samples of one
// size. It is immutable.
type Design struct {
	data     *Sample
	rows     int
	patterns []pattern
}

// Design returns the design of s for samples of the given number of rows.
func (s *Sample) Design(rows int) *Design {
	design := &Design{data: s, rows: rows, patterns: make([]pattern, s.Dim())}
	for j := range s.original {
		if c := &s.original[j]; !c.Plain() {
			design.patterns[j] = newPattern(c, rows)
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
	p.cutoffs = c.scaledCutoffs(scale)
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

// A Replica is a simulated sample, observed as the data was. It belongs to one
// goroutine, and allocates nothing once it has been filled.
type Replica struct {
	Sample
	// Latent is the same sample before any tie or censoring was imposed.
	Latent Sample
	design *Design
	work   Workspace
}

// NewReplica returns an unfilled replica.
func (d *Design) NewReplica() *Replica {
	r := &Replica{design: d}
	r.Sample = Sample{columns: make([]Column, d.Dim()), rule: d.data.rule, seed: d.data.seed, exact: d.data.exact, names: d.data.names}
	r.Latent = r.Sample
	r.Latent.columns = make([]Column, d.Dim())
	for j := range r.columns {
		c := &r.columns[j]
		if p := &d.patterns[j]; p.cutoffs != nil {
			c.censored, c.tied = make([]bool, d.rows), true
		} else if !d.data.breaksTies() {
			*c = p.tied
		}
		c.level, r.Latent.columns[j].level = make([]int32, d.rows), make([]int32, d.rows)
	}
	return r
}

// Fill ranks the columns of draws, and imposes the data's ties and censoring.
func (r *Replica) Fill(draws [][]float64, rng *random.Stream) {
	r.work.order = scratch.Resize(r.work.order, r.design.rows)
	for j := range r.columns {
		c, p, latent := &r.columns[j], &r.design.patterns[j], r.Latent.columns[j].level
		r.work.sorter.Order(r.work.order, draws[j])
		for rank, row := range r.work.order {
			latent[row] = int32(rank)
		}
		copy(c.level, latent)
		if p.level == nil {
			continue
		}
		if p.cutoffs != nil {
			p.censor(c, rng)
			continue
		}
		gather(c.level, p.level, c.level)
		if r.design.data.breaksTies() {
			tied := p.tied
			tied.level = c.level
			tied.Complete(c.level, rng, &r.work)
		}
	}
}
