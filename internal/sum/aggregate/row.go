package aggregate

import "github.com/fitcop/fitcop/internal/num/vmath"

// Pays replaces each column of amounts by what its line pays. A NaN gives any value.
func (p Portfolio) Pays(columns [][]float64) {
	lines := make([]*payout, len(columns))
	for j := range lines {
		lines[j] = &payout{loss: noLoss}
		if p.Covers != nil {
			lines[j].cover = p.Covers[j]
		}
		if loss, shared := p.ProRata[j]; shared {
			lines[j].loss = loss
		}
	}
	pay(lines, columns)
}

// pay replaces the amounts of each line by what it adds to the sum.
func pay(lines []*payout, columns [][]float64) {
	for j, line := range lines {
		if line.cover != nil {
			vmath.Affine(columns[j], columns[j], 1, -line.cover.Attachment)
			vmath.Clamp(columns[j], columns[j], 0, min(line.cover.Limit, hugeAmount))
		}
	}
	for j, line := range lines {
		if line.loss == noLoss {
			continue
		}
		for i, paid := range columns[line.loss] {
			columns[j][i] *= lines[line.loss].shareAtPaid(paid)
		}
	}
}
