package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/frequency"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/model/draws"
	"github.com/fitcop/fitcop/internal/output/report"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/margin"
)

const modelHelp = "MODEL is --family F --params p1,p2 --dim D, with --tau T in place of --params;\nor --tree 'gumbel(1.5; 1, clayton(2; 2, 3))'; or --model FILE. The parameters of gaussian and t are r12,r13,…,r23,…, and then t's df."

// modelFlags name a copula, and perhaps its margins.
type modelFlags struct {
	familyFlags
	file    string
	params  numbers
	tau     float64
	dim     int
	margins marginFlags // only in commands that add them
}

func (f *modelFlags) add(command *cobra.Command) {
	f.addOptional(command)
	command.MarkFlagsOneRequired("family", "model", "tree") // for completion
	checkFirst(command, func() error { return checkModelGiven(command) })
}

func checkModelGiven(command *cobra.Command) error {
	if !slices.ContainsFunc([]string{"family", "model", "tree"}, command.Flags().Changed) {
		return usagef("give %v or %v", option("family"), option("model"))
	}
	return nil
}

func (f *modelFlags) addOptional(command *cobra.Command) {
	flags := command.Flags()
	f.familyFlags.add(command)
	flags.Var(&f.params, "params", "the family's parameters, in the order of 'fitcop families'")
	flags.Float64Var(&f.tau, "tau", 0, "Kendall's tau, in place of the parameter")
	flags.IntVar(&f.dim, "dim", 2, "dimension")
	flags.StringVar(&f.file, "model", "", "model file written by 'fitcop fit --save'")
	for _, pair := range [][]string{
		{"params", "tau"}, {"model", "family"}, {"model", "params"}, {"model", "tau"}, {"model", "dim"},
		{"model", "tree"}, {"tree", "params"}, {"tree", "tau"}, {"tree", "dim"},
	} {
		exclusive(command, pair[0], pair[1])
	}
}

// isOneColumn says whether the flags ask for a model that is only a margin.
func (f *modelFlags) isOneColumn(command *cobra.Command) bool {
	return f.dim == 1 && !slices.ContainsFunc([]string{"family", "params", "tau"}, command.Flags().Changed)
}

// A namedModel is a copula with what else its flags or its file say.
type namedModel struct {
	copula  copula.Model // a stand-in, if there is only one column
	joint   *joint.Model // nil without margins
	columns []string     // nil without names
}

// names returns the columns' own names, or else u1, u2, … for a copula and x1, x2, … for amounts.
func (m namedModel) names() []string {
	names, letter := slices.Clone(m.columns), "u"
	if m.joint != nil {
		letter = "x"
	}
	for j := len(names); j < m.copula.Dim(); j++ {
		names = append(names, letter+strconv.Itoa(j+1))
	}
	return names
}

func (m namedModel) positions() []int {
	positions := make([]int, m.copula.Dim())
	for j := range positions {
		positions[j] = j + 1
	}
	return positions
}

// withNames puts the column's own name into an error that has only its position.
func (m namedModel) withNames(err error) error {
	if e, ok := errors.AsType[draws.ColumnError](err); ok && e.Column >= 0 && e.Column < len(m.columns) {
		return message.New("column %s %s", message.Column(m.columns[e.Column]), e.Fault)
	}
	return err
}

func (m namedModel) finder() lineFinder { return findLines(m.names(), m.positions(), m.positions()) }

// needsCopula refuses a model of one column to what concerns the dependence.
func (m namedModel) needsCopula(what string) error {
	if m.copula.Dim() > 1 {
		return nil
	}
	return usagef("%s needs a copula, and a model of one column has none; it serves for risk figures, draws and exceedance", what)
}

// loadFile reads a model file of any kind.
func loadFile(path string) (m namedModel, err error) {
	if m.joint, m.columns, err = joint.Load(path); err == nil {
		m.copula = m.joint.Copula()
	} else if errors.Is(err, joint.ErrNoMargins) {
		m.copula, m.columns, err = kinds.Load(path)
	}
	return m, err
}

// loadCopula returns the model without regard to --margin.
func (a *app) loadCopula(command *cobra.Command, f *modelFlags) (m namedModel, err error) {
	if command.Flags().Changed("model") {
		return loadFile(f.file)
	}
	if f.isOneColumn(command) {
		return namedModel{copula: kinds.Single{}}, nil
	}
	if err := f.settle(); err != nil {
		return m, err
	}
	m.copula, err = f.build(command.Flags().Changed("tau"), nil)
	hint := signHint(f.family, f.params, f.dim)
	switch {
	case err != nil && !hint.IsZero():
		return m, usagef("%w; %v", err, hint)
	case err != nil:
		return m, usageError{err}
	case !hint.IsZero():
		a.note("note: the parameters are those of %s before its rotation; %s", f.family.Base.Name, hint)
	}
	return m, nil
}

// loadModel returns the model, with the margins that --margin gives in place of its file's.
func (a *app) loadModel(command *cobra.Command, f *modelFlags) (namedModel, error) {
	if err := f.margins.check(); err != nil {
		return namedModel{}, err
	}
	m, err := a.loadCopula(command, f)
	if err != nil || !f.margins.given() {
		return m, err
	}
	margins := make([]*margin.Margin, m.copula.Dim())
	var count *frequency.Count
	if m.joint != nil {
		margins, count = m.joint.Margins(), m.joint.Count()
	}
	m.joint = new(joint.Model) // so that the columns are named as amounts
	specs, err := f.margins.specs(m.names(), m.positions())
	if err != nil {
		return m, err
	}
	for j, candidates := range specs {
		if candidates == nil && margins[j] != nil {
			continue
		}
		if len(candidates) != 1 || candidates[0].Params == nil || candidates[0].Tail {
			return m, usagef("without DATA, column %s needs one margin with its parameters, such as %v, and no %v",
				message.Column(m.names()[j]), option("margin").Is(fmt.Sprint(j+1, "=lognormal(0, 1)")), option("tail"))
		}
		if margins[j], err = margin.New(candidates[0].Family, candidates[0].Params...); err != nil {
			return m, usageError{err}
		}
	}
	if m.joint, err = joint.New(m.copula, margins); err == nil {
		m.joint = m.joint.WithCount(count)
	}
	return m, err
}

// signHint translates parameters that may follow VineCopula, which negates those
// of a family that is rotated by 90 or 270 degrees. It is empty for any others.
func signHint(family copula.Family, params numbers, d int) (hint message.Message) {
	if family.Rotation != copula.Rotate90 && family.Rotation != copula.Rotate270 {
		return hint
	}
	positive := slices.Clone(params)
	for i, value := range params {
		positive[i] = math.Abs(value)
	}
	if slices.Equal(positive, params) {
		return hint
	}
	if _, err := family.New(positive, d); err != nil {
		return hint
	}
	return message.New("with VineCopula's signs this means %v", option("params").Is(positive.String()))
}

func (a *app) describeCommand() *cobra.Command {
	var model modelFlags
	command := &cobra.Command{
		Use:   "describe MODEL",
		Short: "Print a model's measures of dependence",
		Long:  "Print a model's tau, rho, tail coefficients, largest dimension and singular part.\n\n" + modelHelp,
		Example: `  fitcop describe --family gumbel --tau 0.5
  fitcop describe --family clayton --params -0.3 --dim 4`,
		Args: noArguments,
		RunE: func(command *cobra.Command, _ []string) error {
			m, err := a.loadCopula(command, &model)
			if err != nil {
				return err
			}
			if err := m.needsCopula("describe"); err != nil {
				return err
			}
			doc := report.NewDescription(m.copula, m.names())
			a.warn(doc.Warnings)
			return a.print(doc)
		},
	}
	model.add(command)
	return command
}
