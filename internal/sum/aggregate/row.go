package aggregate

// Pays returns the sum that the portfolio pays of one row of amounts.
func (p Portfolio) Pays(amounts []float64) (sum float64) {
	line := func(j int) *payout {
		if p.Covers == nil {
			return new(payout)
		}
		return &payout{cover: p.Covers[j]}
	}
	for j, x := range amounts {
		paid := line(j).pays(x)
		if loss, shared := p.ProRata[j]; shared {
			paid *= line(loss).share(amounts[loss])
		}
		sum += paid
	}
	return sum
}
