package archfit

import (
	"github.com/fitcop/fitcop/internal/base/scratch"
	"github.com/fitcop/fitcop/internal/check/calibrate"
	"github.com/fitcop/fitcop/internal/check/moments"
	"github.com/fitcop/fitcop/internal/check/rival"
	"github.com/fitcop/fitcop/internal/check/split"
	"github.com/fitcop/fitcop/internal/ranks/ranked"
)

// A layout places the moments of R and S in one vector, and the rivals' gains after them.
type layout struct {
	*moments.Layout
	gains      calibrate.Group // of each rival, in likelihood
	panel      *rival.Panel
	panelPairs [][2]int
}

// maxPanelGap limits the rivals' pairs to columns at most this far apart, on a circle, so
// that the work does not grow as d². Up to d = 5 it takes all.
const maxPanelGap = 2

func newLayout(d int, panel *rival.Panel) *layout {
	own := moments.NewLayout(d)
	return &layout{
		Layout: own,
		gains:  calibrate.Group{Start: own.Size, Weights: make([]float64, panel.Len())}, // only the largest counts, so they need no weights
		panel:  panel, panelPairs: ranked.NearPairs(d, maxPanelGap),
	}
}

func (l *layout) size() int { return l.Size + l.panel.Len() }

// A meter measures one refitted sample after another.
type meter struct {
	*layout
	moments.Meter
	counts []float64 // of the last sample, in the panel's cells
	tally  rival.Tally
}

var _ split.Visitor = (*meter)(nil)

func (m *meter) measure(dst []float64, sample split.Fitted) {
	clear(dst)
	m.Start(m.Layout, dst)
	m.counts = scratch.Resize(m.counts, m.panel.Cells())
	sample.Split(m)
	m.tally.Empty(m.counts)
	m.Finish()
	m.panel.Gains(m.gains.Of(dst), m.counts)
}

// Ranks adds the pairs of columns to the counts.
func (m *meter) Ranks(nodes [][]int32, steps int) {
	m.panel.Count(&m.tally, nodes, m.panelPairs, steps)
}
