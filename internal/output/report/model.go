package report

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/generator"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/kendall"
)

// Description is the document of the command describe.
type Description struct {
	Schema      int      `json:"schema"`
	Family      string   `json:"family"`
	ParamNames  []string `json:"param_names"`
	Params      []Number `json:"params"`
	Dim         int      `json:"dim"`
	Tau         Number   `json:"tau"`
	Rho         Number   `json:"rho"`
	TailLower   Number   `json:"tail_lower"`
	TailUpper   Number   `json:"tail_upper"`
	MaxDim      Number   `json:"max_dim"`
	HasDensity  bool     `json:"has_density"`
	ZeroSetMass Number   `json:"zero_set_mass"`
	Atoms       int      `json:"atoms"`
	Structure
	Warnings []string `json:"warnings"`

	names []string
}

// NewDescription describes a model with the named columns.
func NewDescription(model copula.Model, names []string) Description {
	d := Description{
		Schema: schema, Family: kinds.Name(model), ParamNames: kinds.ParamNames(model), Params: Numbers(kinds.Params(model)), Dim: model.Dim(),
		Rho: absent, MaxDim: absent, HasDensity: true, ZeroSetMass: absent, Structure: newStructure(model, names, nil, nil), Warnings: []string{}, names: names,
	}
	if c, archimedean := model.(*copula.Copula); archimedean {
		d.addArchimedean(c)
	} else {
		mean := kinds.MeanDependence(model)
		d.Tau, d.TailLower, d.TailUpper = Number(mean.Tau), Number(mean.TailLower), Number(mean.TailUpper)
	}
	return d
}

func (d *Description) addArchimedean(c *copula.Copula) {
	lower, upper := c.Tails()
	mass, _ := kendall.Of(c.Generator()).LevelMass(0) // 0 is a valid level
	d.Tau, d.Rho, d.TailLower, d.TailUpper = d.checked(c.CheckedTau()), d.checked(c.CheckedRho()), Number(lower), Number(upper)
	d.MaxDim, d.HasDensity, d.ZeroSetMass, d.Atoms = Number(c.MaxDim()), c.HasDensity(), Number(mass), len(generator.Atoms(c.Generator()))
	if c.MaxDim() == generator.Unlimited {
		d.MaxDim = Number(math.Inf(1))
	}
}

// checked returns the value, or warns of its error and leaves it out.
func (d *Description) checked(value float64, err error) Number {
	if err != nil {
		d.Warnings = append(d.Warnings, err.Error())
		return absent
	}
	return Number(value)
}

func (d Description) records() [][]string {
	return [][]string{
		{"family", "params", "dim", "tau", "rho", "tail_lower", "tail_upper", "max_dim", "has_density", "zero_set_mass"},
		{
			inert(d.Family), exactList(d.Params, " "), strconv.Itoa(d.Dim), d.Tau.exact(), d.Rho.exact(), d.TailLower.exact(),
			d.TailUpper.exact(), d.MaxDim.exact(), strconv.FormatBool(d.HasDensity), d.ZeroSetMass.exact(),
		},
	}
}

func (d Description) text() string {
	rows := [][]string{{"family", d.Family}}
	for i, p := range d.Params {
		rows = append(rows, []string{d.ParamNames[i], p.format('g', 10)})
	}
	if d.TauMatrix != nil {
		return d.pairsText(rows)
	}
	largest, density := d.MaxDim.exact(), "yes"
	if math.IsInf(float64(d.MaxDim), 1) {
		largest = "any"
	}
	if !d.HasDensity {
		density = "no: the radial law has atoms (" + strconv.Itoa(d.Atoms) + ")"
	}
	return align("ll", append(rows, [][]string{
		{"dimension", strconv.Itoa(d.Dim)}, {"largest dimension", largest},
		{"Kendall's tau", d.Tau.format('f', 6)}, {"Spearman's rho", d.Rho.format('f', 6)},
		{"lower tail dependence", d.TailLower.format('f', 6)}, {"upper tail dependence", d.TailUpper.format('f', 6)},
		{"density", density}, {"mass on the zero set", d.ZeroSetMass.format('g', 6)},
	}...))
}

// pairsText describes a model whose pairs differ. rows has its family and parameters.
func (d Description) pairsText(rows [][]string) string {
	if d.Tree != "" {
		rows = rows[:1] // its nodes' table has the parameters
	}
	rows = append(rows, [][]string{
		{"dimension", strconv.Itoa(d.Dim)}, {"mean Kendall's tau", d.Tau.format('f', 3)},
		{"mean lower tail dependence", d.TailLower.format('f', 3)}, {"mean upper tail dependence", d.TailUpper.format('f', 3)},
	}...)
	return align("ll", rows) + "\n" + d.nodesText() + tauTable("tau", d.names, d.TauMatrix)
}

// Evaluation is the document of the command eval.
type Evaluation struct {
	Function string
	// Values has Width numbers for each point, point after point.
	Values   []float64
	Width    int
	Warnings []string
}

// MarshalJSON writes the values as one flat list.
func (e Evaluation) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Schema   int      `json:"schema"`
		Function string   `json:"function"`
		Values   []Number `json:"values"`
		Warnings []string `json:"warnings"`
	}{schema, e.Function, Numbers(e.Values), append([]string{}, e.Warnings...)})
}

func (e Evaluation) records() [][]string {
	header := []string{e.Function}
	if e.Width > 1 {
		header = lists.Map(lists.Indices[int](e.Width), func(j int) string { return "u" + strconv.Itoa(j+1) })
	}
	records := [][]string{header}
	for point := range slices.Chunk(e.Values, max(e.Width, 1)) {
		records = append(records, exactCells(point))
	}
	return records
}

func (e Evaluation) text() string {
	var out strings.Builder
	for _, record := range e.records()[1:] {
		out.WriteString(strings.Join(record, " ") + "\n")
	}
	return out.String()
}
