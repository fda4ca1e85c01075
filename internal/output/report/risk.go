package report

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/digits"
	"github.com/fitcop/fitcop/internal/fit/verdict"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/risk"
)

// Risk is the document of the command risk. The results of release 0.2 lack its later keys, so
// the numbers among those are pointers: a Number would read as 0.
type Risk struct {
	Schema  int      `json:"schema"`
	Data    *Data    `json:"data"` // nil for a model that was given
	Columns []string `json:"columns"`
	Method  string   `json:"method"`
	Sum
	Layers     []Layer      `json:"layers"`
	Dependence []Dependence `json:"dependence"`
	// Annual is nil without a count. All other figures are those of one row.
	Annual *Annual `json:"annual"`
	// Terms say in words how covers change the lines.
	Terms []string `json:"terms"`
	Fit   Fit      `json:"fit"`
	// Exchangeable is nil unless a tree or an elliptical copula was chosen over the Archimedean ones.
	Exchangeable *Exchangeable `json:"exchangeable"`
	Unpaired     bool          `json:"unpaired"`
	// Rejected says that a test rejects the copula or a margin that the figures rest on.
	Rejected    bool     `json:"rejected"`
	Summary     string   `json:"summary"`
	Warnings    []string `json:"warnings"`
	Fingerprint string   `json:"fingerprint,omitempty"`
}

// Sum holds the figures of a sum of lines.
type Sum struct {
	Mean          Figure      `json:"mean"`
	ObservedMean  *Number     `json:"observed_mean"`
	Means         []Figure    `json:"means"`          // of the lines
	ObservedMeans []Number    `json:"observed_means"` // empty without data
	Levels        []RiskLevel `json:"levels"`
}

// RiskLevel holds the figures at one level.
type RiskLevel struct {
	Level Number `json:"level"`
	Measures
	Euler               []Figure `json:"euler"`
	DiversificationVaR  Number   `json:"diversification_var"`
	DiversificationTVaR Number   `json:"diversification_tvar"`
	// ObservedVaR is the quantile of the data's own sums, and Beyond counts those above the VaR.
	ObservedVaR  Number  `json:"observed_var"`
	Beyond       *int    `json:"beyond"`
	ObservedTVaR *Number `json:"observed_tvar"`
	// OfSum has the figures of the data's sums, fitted as one column.
	OfSum *Measures `json:"of_sum"`
	Alone []Alone   `json:"alone"`
	// The savings are the diversifications in money.
	SavingVaR  *Number `json:"diversification_var_amount"`
	SavingTVaR *Number `json:"diversification_tvar_amount"`
}

// Measures are a VaR and a TVaR.
type Measures struct {
	VaR  Figure `json:"var"`
	TVaR Figure `json:"tvar"`
}

// Alone holds a line's own measures, with the ends of their intervals.
type Alone struct {
	VaR       Number `json:"var"`
	TVaR      Number `json:"tvar"`
	VaRLower  Number `json:"var_lower"`
	VaRUpper  Number `json:"var_upper"`
	TVaRLower Number `json:"tvar_lower"`
	TVaRUpper Number `json:"tvar_upper"`
}

// Layer is the price of a layer of the sum.
type Layer struct {
	Attachment Number `json:"attachment"`
	Limit      Number `json:"limit"`
	Price      Figure `json:"price"`
	// Observed is the burning cost.
	Observed *Number `json:"observed"`
}

// Dependence holds the sum's measures under one copula, with the same margins.
type Dependence struct {
	Model  string            `json:"model"`
	Levels []DependenceLevel `json:"levels"`
}

// DependenceLevel holds the measures at one level.
type DependenceLevel struct {
	Level Number `json:"level"`
	VaR   Number `json:"var"`
	TVaR  Number `json:"tvar"`
}

// The models of a Dependence.
const independent, fitted, comonotone = "independence", "fitted", "comonotone"

// Exchangeable holds the figures that the best Archimedean copula would have given.
type Exchangeable struct {
	Levels []RiskLevel `json:"levels"`
	Layers []Layer     `json:"layers"`
}

// NewRisk makes the document of a fit to data.
func NewRisk(data *Data, fit *joint.Result, opts risk.Options, r *risk.Result, warnings []string) Risk {
	doc := newRisk(NewJointFit(fit), opts, r, warnings)
	doc.Data, doc.Unpaired, doc.Rejected = data, fit.Unpaired, fit.Rejected()
	return doc
}

// NewGivenRisk makes the document of a model that was given.
func NewGivenRisk(model *joint.Model, opts risk.Options, r *risk.Result) Risk {
	return newRisk(newGivenFit(model, r.Names), opts, r, r.Warnings)
}

func newRisk(fit Fit, opts risk.Options, r *risk.Result, warnings []string) Risk {
	doc := Risk{
		Schema: schema, Columns: r.Names, Method: string(r.Method), Layers: newLayers(r), Dependence: newDependence(r.Levels),
		Sum:    Sum{newFigure(r.Mean), (*Number)(r.ObservedMean), newFigures(r.Means), Numbers(r.ObservedMeans), newRiskLevels(r)},
		Annual: newAnnual(r.Annual), Terms: []string{}, Fit: fit, Summary: r.Summary, Warnings: append([]string{}, warnings...),
	}
	if other := r.Exchangeable; other != nil {
		doc.Exchangeable = &Exchangeable{newRiskLevels(other), newLayers(other)}
	}
	for j, name := range r.Names {
		if cover, covered := opts.Covers[j]; covered {
			doc.Terms = append(doc.Terms, name+" is covered for "+cover.String())
		}
		if loss, shared := opts.ProRata[j]; shared {
			doc.Terms = append(doc.Terms, name+" is shared pro rata with "+r.Names[loss])
		}
	}
	return doc
}

func newLayers(r *risk.Result) []Layer {
	layers := []Layer{}
	for _, l := range r.Layers {
		layers = append(layers, Layer{Number(l.Attachment), Number(l.Limit), newFigure(l.Price), (*Number)(l.Observed)})
	}
	return layers
}

func newRiskLevels(r *risk.Result) []RiskLevel {
	levels := []RiskLevel{}
	for _, l := range r.Levels {
		level := RiskLevel{
			Level: Number(l.Level), Measures: Measures{newFigure(l.VaR), newFigure(l.TVaR)}, Euler: newFigures(l.Euler), Alone: []Alone{},
			DiversificationVaR: orAbsent(l.DiversificationVaR), DiversificationTVaR: orAbsent(l.DiversificationTVaR),
			ObservedVaR: orAbsent(l.ObservedVaR), ObservedTVaR: (*Number)(l.ObservedTVaR),
		}
		if len(r.Sums) > 0 {
			level.Beyond = new(r.Beyond(l.VaR.Value))
		}
		if l.OfSum != nil {
			level.OfSum = &Measures{newFigure(l.OfSum.VaR), newFigure(l.OfSum.TVaR)}
		}
		for _, own := range l.Alone {
			v, t := newFigure(own.VaR), newFigure(own.TVaR)
			level.Alone = append(level.Alone, Alone{v.Value, t.Value, v.Lower, v.Upper, t.Lower, t.Upper})
		}
		if apart := l.Comonotone(); l.Alone != nil {
			level.SavingVaR, level.SavingTVaR = saving(l.VaR, apart.VaR), saving(l.TVaR, apart.TVaR)
		}
		levels = append(levels, level)
	}
	return levels
}

// saving is nil where the total is infinite.
func saving(together, apart risk.Figure) *Number {
	if math.IsInf(apart.Value, 0) {
		return nil
	}
	return new(Number(apart.Value - together.Value))
}

func newDependence(levels []risk.Level) []Dependence {
	all := []Dependence{{Model: independent}, {Model: fitted}, {Model: comonotone}}
	for _, l := range levels {
		for k, m := range []risk.Measures{l.Independent, {VaR: l.VaR, TVaR: l.TVaR}, l.Comonotone()} {
			all[k].Levels = append(all[k].Levels, DependenceLevel{Number(l.Level), Number(m.VaR.Value), Number(m.TVaR.Value)})
		}
	}
	return all
}

// UnmarshalJSON judges a result that was stored without the key "rejected" by its p-values.
func (d *Risk) UnmarshalJSON(text []byte) error {
	type keys Risk // which lacks this method
	stored := struct {
		*keys
		Rejected *bool `json:"rejected"`
	}{keys: (*keys)(d)}
	if err := json.Unmarshal(text, &stored); err != nil {
		return err
	}
	byTests := d.Fit.GOF.status() == verdict.Rejected || slices.ContainsFunc(d.Fit.Margins, func(m ColumnMargin) bool { return m.P <= verdict.Level })
	d.Rejected = *cmp.Or(stored.Rejected, &byTests)
	return nil
}

func (l RiskLevel) name() string { return digits.Percent(float64(l.Level)) }

func (l Layer) name() string {
	return risk.Layer{Attachment: float64(l.Attachment), Limit: float64(l.Limit)}.String()
}

func (s Sum) highest() RiskLevel {
	return slices.MaxFunc(s.Levels, func(a, b RiskLevel) int { return cmp.Compare(a.Level, b.Level) })
}

func (s Sum) observedMean(line int) Number {
	if line >= len(s.ObservedMeans) {
		return absent
	}
	return s.ObservedMeans[line]
}
