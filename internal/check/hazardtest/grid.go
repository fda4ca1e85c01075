package hazardtest

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/num/dominance"
	"github.com/fitcop/fitcop/internal/num/random"
)

const (
	// A cell holds at most bodyShare of the events, and tailShare of those in and beyond
	// it. Over such a cell, scores and contrasts are nearly constant.
	bodyShare, tailShare = 1.0 / 32, 0.25
	// pilotEvents simulated events place the edges, and at most pilotRounds replicates.
	pilotEvents, pilotRounds = 8 * mostEvents, 2000
	// slots is the size of the table that finds a value's cell. Few of them hold an edge,
	// so that the processor seldom guesses the search wrong.
	slots = 1 << 14
	// mostCells is what a byte can number. The shares above give fewer than 70.
	mostCells = 256
)

// A grid cuts the scale into cells. The last is open: its edge serves only the scores.
type grid struct {
	edges    []float64
	first    [slots + 1]uint8 // the cell in which each slot begins
	perWidth float64          // slots in a unit of the scale
}

// newGrid puts the edges at quantiles of the events that the law expects.
func newGrid(windows []window, stream *random.Stream) (g *grid, ok bool) {
	events := make([]float64, 0, pilotEvents+len(windows))
	start, rounds, lifetimes := math.Inf(1), 0, make([]float64, len(windows))
	for ; rounds < pilotRounds && len(events) < pilotEvents; rounds++ {
		stream.Exponentials(lifetimes)
		for i, w := range windows {
			start = min(start, w.entry)
			if w.entry+lifetimes[i] <= w.limit {
				events = append(events, w.entry+lifetimes[i])
			}
		}
	}
	if len(events) < rounds {
		return nil, false
	}
	order := make([]int32, len(events))
	new(dominance.Sorter).Order(order, events)
	g = &grid{edges: []float64{start}}
	// The last cell expects about one event.
	for beyond := 1 - bodyShare; ; beyond -= min(bodyShare, tailShare*beyond) {
		count := beyond * float64(len(events))
		if count < float64(rounds) {
			break
		}
		g.edges = append(g.edges, events[order[len(events)-1-int(count)]])
	}
	g.edges = slices.Compact(append(g.edges, events[order[len(events)-1]]))
	if g.cells() < 2 || math.IsInf(g.edges[g.cells()], 1) {
		return nil, false
	}
	g.perWidth = slots / (g.edges[g.cells()] - start)
	for s := 1; s <= slots; s++ {
		g.first[s] = uint8(g.walk(int(g.first[s-1]), start+float64(s)/g.perWidth))
	}
	return g, true
}

func (g *grid) cells() int { return len(g.edges) - 1 }

// walk returns the cell of h, which is not before the given one.
func (g *grid) walk(cell int, h float64) int {
	for cell < g.cells()-1 && h >= g.edges[cell+1] {
		cell++
	}
	return cell
}

func (g *grid) cell(h float64) int {
	return g.walk(int(g.first[int(min(max((h-g.edges[0])*g.perWidth, 0), slots))]), h)
}

// counts holds, for each cell, the rows that end in it, the events among them, and the
// time that they lived there.
type counts struct {
	grid                *grid
	ends, events, lived []float64
}

func (g *grid) newCounts() counts {
	return counts{g, make([]float64, g.cells()), make([]float64, g.cells()), make([]float64, g.cells())}
}

func (c *counts) add(h float64, event bool) {
	j := c.grid.cell(h)
	c.ends[j]++
	c.lived[j] += h - c.grid.edges[j]
	if event {
		c.events[j]++
	}
}

// addLifetimes adds a row for each window, which lives so long after its entry.
func (c *counts) addLifetimes(windows []window, lifetimes []float64) {
	g, edges := c.grid, c.grid.edges
	start, perWidth, last := edges[0], g.perWidth, g.cells()-1
	var cells [mostCells]struct {
		lived        float64
		ends, events int32
	}
	for i, w := range windows {
		h, event := w.entry+lifetimes[i], int32(1)
		if h > w.limit {
			h, event = w.limit, 0
		}
		j := last
		if slot := (h - start) * perWidth; slot >= 0 && slot < slots {
			for j = int(g.first[int(slot)]); h >= edges[j+1] && j < last; {
				j++
			}
		} else if slot < 0 {
			j = 0
		}
		cell := &cells[uint8(j)]
		cell.lived += h - edges[j]
		cell.ends++
		cell.events += event
	}
	for j, cell := range cells[:last+1] {
		c.lived[j] += cell.lived
		c.ends[j] += float64(cell.ends)
		c.events[j] += float64(cell.events)
	}
}

// exposure returns the time lived in each cell, had all rows entered at the first edge.
func (c *counts) exposure() []float64 {
	passing := 0.0
	for j := len(c.ends) - 1; j >= 0; j-- {
		c.lived[j] += passing * (c.grid.edges[j+1] - c.grid.edges[j])
		passing += c.ends[j]
	}
	return c.lived
}

// residuals returns each cell's events less its exposure, of which the part before the
// rows entered does not count. It uses up the counts.
func (c *counts) residuals(entered []float64) []float64 {
	for j, lived := range c.exposure() {
		c.events[j] -= lived - entered[j]
	}
	return c.events
}

// entered returns the time that passed in each cell before the rows entered.
func (g *grid) entered(windows []window) []float64 {
	c := g.newCounts()
	for _, w := range windows {
		c.add(min(w.entry, longestLife), false)
	}
	return c.exposure()
}

// residuals returns those of the data.
func (g *grid) residuals(rows []Row) []float64 {
	entries, exits := g.newCounts(), g.newCounts()
	for _, r := range rows {
		entries.add(min(r.Entry, longestLife), false)
		exits.add(min(r.Exit, longestLife), !r.Censored)
	}
	return exits.residuals(entries.exposure())
}
