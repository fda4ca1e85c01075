package ranked

// Coarseness measures how much ties and censoring hide of a column's ranks. With
// h the share of the margin that a row may lie in, less its own place, it holds
// means over the rows.
type Coarseness struct {
	Mean    float64 // of h: about the largest bias that random ranks give τ
	Square  float64 // of h²: their variance, relative to that of sampling
	Largest float64 // the share of the rows in the largest tie, or censored
}

// Coarseness measures the column.
func (c *Column) Coarseness() Coarseness {
	var m Coarseness
	n, censored := float64(len(c.level)), 0.0
	if c.censored == nil {
		for _, tie := range c.ties {
			share, h := float64(tie.hi-tie.lo)/n, float64(tie.hi-tie.lo-1)/n
			m = Coarseness{m.Mean + share*h, m.Square + share*h*h, max(m.Largest, share)}
		}
		return m
	}
	for i := range c.level {
		if !c.Censored(i) && !c.Repeated(i) {
			continue
		}
		lo, hi := c.extent(i)
		h := (hi - lo - 1) / n
		m.Mean, m.Square = m.Mean+h/n, m.Square+h*h/n
		if c.Censored(i) {
			censored++
		} else {
			m.Largest = max(m.Largest, (hi-lo)/n)
		}
	}
	m.Largest = max(m.Largest, censored/n)
	return m
}

// Visibility returns about how much of the dependence between two columns is left
// once their ties are broken at random: the mean over the pairs of
// (1 − Square)(1 − Square).
func (s *Sample) Visibility() float64 {
	sum, squares, d := 0.0, 0.0, float64(s.Dim())
	for j := range s.columns {
		left := 1 - s.columns[j].Coarseness().Square
		sum, squares = sum+left, squares+left*left
	}
	return (sum*sum - squares) / (d * (d - 1))
}

// Coarseness returns the mean of the columns' measures.
func (s *Sample) Coarseness() Coarseness {
	var m Coarseness
	d := float64(s.Dim())
	for j := range s.columns {
		c := s.columns[j].Coarseness()
		m = Coarseness{m.Mean + c.Mean/d, m.Square + c.Square/d, m.Largest + c.Largest/d}
	}
	return m
}
