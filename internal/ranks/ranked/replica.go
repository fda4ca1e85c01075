package ranked

import (
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/num/random"
)

// A Replica is a simulated sample, observed as the data was. It belongs to one
// goroutine, and allocates nothing once it has been filled.
type Replica struct {
	Sample
	// Latent is the same sample before any tie or censoring was imposed.
	Latent Sample
	design *Design
	work   Workspace
	// With censoring or empty cells: the row of the data that each row is observed as,
	// and by column the hazards of its limits.
	observedAs []int32
	hazards    [][]float64
}

// NewReplica returns an unfilled replica.
func (d *Design) NewReplica() *Replica {
	r := &Replica{design: d}
	r.Sample = Sample{columns: make([]Column, d.Dim()), rule: d.data.rule, seed: d.data.seed, exact: d.data.exact, names: d.data.names}
	r.Latent = r.Sample
	r.Latent.columns = make([]Column, d.Dim())
	for j := range r.columns {
		c, data := &r.columns[j], &d.data.original[j]
		if data.censored != nil {
			c.censored, c.tied, c.hasMissing = make([]bool, d.rows), true, data.hasMissing
		} else if !d.data.breaksTies() {
			*c = d.patterns[j].tied
		}
		c.level, r.Latent.columns[j].level = make([]int32, d.rows), make([]int32, d.rows)
		if c.tied && c.censored == nil {
			c.latent = r.Latent.columns[j].level
		}
	}
	if d.limits != nil {
		r.observedAs, r.hazards = make([]int32, d.rows), scratch.Grid[float64](d.Dim(), d.rows)
	}
	return r
}

// Fill ranks the columns of draws, and imposes the data's ties, censoring and empty cells.
func (r *Replica) Fill(draws [][]float64, rng *random.Stream) {
	if r.design.limits != nil {
		r.drawLimits(rng)
	}
	r.work.order = scratch.Resize(r.work.order, r.design.rows)
	for j := range r.columns {
		c, p, latent := &r.columns[j], &r.design.patterns[j], r.Latent.columns[j].level
		r.work.sorter.Order(r.work.order, draws[j])
		for rank, row := range r.work.order {
			latent[row] = int32(rank)
		}
		switch {
		case p.level == nil:
			copy(c.level, latent)
		case c.censored != nil:
			r.censor(j)
		default:
			gather(c.level, p.level, latent)
			if r.design.data.breaksTies() {
				tied := p.tied
				tied.level = c.level
				tied.Complete(c.level, rng, &r.work)
			}
		}
	}
}

// drawLimits spreads the rows of the data evenly over the replica's, which have no
// order, and draws the limits that they leave unknown.
func (r *Replica) drawLimits(rng *random.Stream) {
	n := r.design.data.Len()
	step, start := float64(n)/float64(r.design.rows), rng.Uniform()
	for k := range r.observedAs {
		r.observedAs[k] = int32(min(int((float64(k)+start)*step), n-1))
	}
	l := r.design.limits
	for k := range l.groups {
		l.groups[k].draw(r.hazards, l.laws, r.observedAs, rng, &r.work)
	}
}

// censor sets the levels and flags of column j from its latent ranks.
func (r *Replica) censor(j int) {
	c, p := &r.columns[j], &r.design.patterns[j]
	data, law := &r.design.data.original[j], r.design.limits.laws[j]
	for k, rank := range r.Latent.columns[j].level {
		shown := rank // the highest rank that the value is known to reach
		switch i := r.observedAs[k]; {
		case data.Missing(int(i)):
			shown = -1
		case law == nil:
		case law.known[i] >= 0:
			shown = min(rank, p.under[law.known[i]]-1)
		case r.hazards[j][k] <= p.exposed[rank]:
			shown = p.under[law.limitAt(r.hazards[j][k])] - 1
		}
		// Level 0 is for a value of which nothing is known.
		if c.censored[k], c.level[k] = shown < rank, 0; shown >= 0 {
			c.level[k] = 1 + p.level[shown]
		}
	}
	c.tally()
}
