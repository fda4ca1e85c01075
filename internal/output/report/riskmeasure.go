package report

// A measure gathers what a document says of the VaR or of the TVaR at one level, so that one piece of code lays out both.
type measure struct {
	key, name string // as in "tvar" and "TVaR 99%"
	level     Number
	Figure
	observed Number
	beyond   *int // the observed sums above a VaR
	ofSum    Figure
	alone    []Figure
	// The sum's figure without any dependence and with perfect dependence.
	independent, comonotone Number
	// The diversification as a share, and in money.
	diversification, saving Number
}

// measures returns the VaRs in the order of the levels, and the TVaRs. dependence may be nil.
func (s Sum) measures(dependence []Dependence) (vars, tvars []measure) {
	for k, l := range s.Levels {
		v := measure{
			key: "var", name: "VaR " + l.name(), level: l.Level, Figure: l.VaR, observed: l.ObservedVaR, beyond: l.Beyond, ofSum: plain(absent),
			independent: absent, comonotone: absent, diversification: l.DiversificationVaR, saving: orAbsent(l.SavingVaR),
		}
		t := measure{
			key: "tvar", name: "TVaR " + l.name(), level: l.Level, Figure: l.TVaR, observed: orAbsent(l.ObservedTVaR), ofSum: plain(absent),
			independent: absent, comonotone: absent, diversification: l.DiversificationTVaR, saving: orAbsent(l.SavingTVaR),
		}
		if l.OfSum != nil {
			v.ofSum, t.ofSum = l.OfSum.VaR, l.OfSum.TVaR
		}
		for _, own := range l.Alone {
			v.alone = append(v.alone, Figure{own.VaR, absent, own.VaRLower, own.VaRUpper, absent, absent})
			t.alone = append(t.alone, Figure{own.TVaR, absent, own.TVaRLower, own.TVaRUpper, absent, absent})
		}
		for _, under := range dependence {
			switch at := under.Levels[k]; under.Model {
			case independent:
				v.independent, t.independent = at.VaR, at.TVaR
			case comonotone:
				v.comonotone, t.comonotone = at.VaR, at.TVaR
			}
		}
		vars, tvars = append(vars, v), append(tvars, t)
	}
	return vars, tvars
}
