package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/num/matrix"
	"github.com/fitcop/fitcop/internal/num/vmath"
	"github.com/fitcop/fitcop/internal/output/report"
	"github.com/fitcop/fitcop/kendall"
	"github.com/fitcop/fitcop/radial"
)

var errDoesNotApply = errors.New("does not apply")

// ifAble returns f for models of any kind, with an error for those that lack its ability.
func ifAble[Able, Argument, Value any](f func(Able, Argument) (Value, error)) func(copula.Model, Argument) (Value, error) {
	return func(model copula.Model, x Argument) (none Value, err error) {
		if able, ok := model.(Able); ok {
			return f(able, x)
		}
		return none, errDoesNotApply
	}
}

// pointFunctions take rows of the unit cube.
var pointFunctions = map[string]func(copula.Model, mat.Matrix) ([]float64, error){
	"cdf":    ifAble(kinds.Distribution.CDF),
	"logpdf": copula.Model.LogDensity,
	"pdf": func(c copula.Model, points mat.Matrix) ([]float64, error) {
		values, err := c.LogDensity(points)
		vmath.Exp(values, values)
		return values, err
	},
	"rosenblatt":         ifAble(flattened(kinds.Conditional.Rosenblatt)),
	"rosenblatt-inverse": ifAble(flattened(kinds.Conditional.InverseRosenblatt)),
}

func flattened(transform func(kinds.Conditional, mat.Matrix) (*mat.Dense, error)) func(kinds.Conditional, mat.Matrix) ([]float64, error) {
	return func(c kinds.Conditional, points mat.Matrix) ([]float64, error) {
		rows, err := transform(c, points)
		if err != nil {
			return nil, err
		}
		return rows.RawMatrix().Data, nil
	}
}

// scalarFunctions take single numbers, and describe the generator.
var scalarFunctions = map[string]func(*copula.Copula, float64) (float64, error){
	"psi":              (*copula.Copula).Psi,
	"psi-inverse":      (*copula.Copula).PsiInverse,
	"kendall":          ofKendall(kendall.Function.At),
	"kendall-quantile": ofKendall(kendall.Function.Quantile),
	"level-mass":       ofKendall(kendall.Function.LevelMass),
	"return-period":    ofKendall(kendall.Function.ReturnPeriod),
	"radial-cdf":       ofRadial(radial.Law.CDF),
	"radial-pdf":       ofRadial(radial.Law.Density),
	"radial-quantile":  ofRadial(radial.Law.Quantile),
}

func ofKendall(f func(kendall.Function, float64) (float64, error)) func(*copula.Copula, float64) (float64, error) {
	return func(c *copula.Copula, x float64) (float64, error) { return f(kendall.Of(c.Generator()), x) }
}

func ofRadial(f func(radial.Law, float64) (float64, error)) func(*copula.Copula, float64) (float64, error) {
	return func(c *copula.Copula, x float64) (float64, error) { return f(radial.Of(c.Generator()), x) }
}

type evalFlags struct {
	model        modelFlags
	read         readFlags
	at           numbers
	points       string
	above, given []string
}

func (a *app) evalCommand() *cobra.Command {
	var f evalFlags
	ofPoints, ofScalars := slices.Sorted(maps.Keys(pointFunctions)), slices.Sorted(maps.Keys(scalarFunctions))
	command := &cobra.Command{
		Use:   "eval FUNCTION MODEL",
		Short: "Evaluate a model's CDF, density, Kendall function, generator or radial law",
		Long: "Evaluate a function of a model.\n\nOf one point of D values in --at, or of each row of --points:\n  " +
			strings.Join(ofPoints, ", ") + "\nOf each number:\n  " + strings.Join(ofScalars, ", ") +
			"\nOf --above and --given, for any columns:\n  exceedance, which is P(A > a | B > b). It takes amounts if the model has margins; the others describe the copula.\n\n" + modelHelp,
		Example: `  fitcop eval cdf --family gumbel --params 2 --dim 3 --at 0.5,0.6,0.7
  fitcop eval return-period --family joe --tau 0.4 --at 0.9,0.99
  fitcop eval exceedance --model model.json --above alae=100000 --given loss=500000`,
		Args:      arguments(1, 1, "one FUNCTION"),
		ValidArgs: slices.Concat(ofPoints, ofScalars, []string{exceedance}),
		RunE: func(command *cobra.Command, args []string) error {
			if !slices.Contains(command.ValidArgs, args[0]) {
				return usagef("unknown function %q; choose from %s", args[0], strings.Join(command.ValidArgs, ", "))
			}
			if err := cmp.Or(f.check(command, args[0]), checkArguments(args[0], f.at)); err != nil {
				return err
			}
			m, err := a.loadModel(command, &f.model)
			if err != nil {
				return err
			}
			if args[0] == exceedance {
				return a.evalExceedance(m, &f)
			}
			if err := m.needsCopula(args[0]); err != nil {
				return err
			}
			if m.joint != nil {
				a.note("note: %s describes the model's copula, and takes no amounts", args[0])
			}
			return a.runEval(command.Context(), args[0], m.copula, m.columns, &f)
		},
	}
	f.model.add(command)
	f.model.margins.add(command)
	f.read.add(command)
	command.Flags().Var(&f.at, "at", "one point, or a list of numbers")
	command.Flags().StringVar(&f.points, "points", "", "file with one point or number in each row, or -")
	command.Flags().StringSliceVar(&f.above, "above", nil, "COLUMN=A: for exceedance, the column is above A (repeatable)")
	command.Flags().StringSliceVar(&f.given, "given", nil, "COLUMN=B: for exceedance, given that the column is above B (repeatable)")
	exclusive(command, "at", "points")
	return command
}

// check returns a usage error unless the function has its own arguments, and no other's.
func (f *evalFlags) check(command *cobra.Command, name string) error {
	hasPoints := command.Flags().Changed("at") || command.Flags().Changed("points")
	switch {
	case name == exceedance && (len(f.above) == 0 || hasPoints):
		return usagef("exceedance takes %v and perhaps %v, and neither %v nor %v",
			option("above").Maps("COLUMN", "A"), option("given").Maps("COLUMN", "B"), option("at"), option("points"))
	case name != exceedance && len(f.above)+len(f.given) > 0:
		return usagef("%v and %v are for the function exceedance", option("above"), option("given"))
	case name != exceedance && !hasPoints:
		return usagef("give %v or %v", option("at"), option("points"))
	}
	return nil
}

// checkArguments makes a value of --at outside the function's domain a usage error.
func checkArguments(name string, at []float64) error {
	top := 1.0
	if name == "psi" || name == "radial-cdf" || name == "radial-pdf" {
		top = math.Inf(1)
	}
	for _, v := range at {
		if !(v >= 0 && v <= top) {
			return usagef("%s takes values from 0 to %v; %v has %v", name, top, option("at"), v)
		}
	}
	return nil
}

func (a *app) runEval(ctx context.Context, name string, c copula.Model, columns []string, f *evalFlags) error {
	ofPoints, width := pointFunctions[name], 1
	if ofPoints != nil {
		width = c.Dim()
	}
	points, err := a.evalPoints(ctx, f, width, columns)
	if err != nil {
		return err
	}
	doc := report.Evaluation{Function: name, Width: 1}
	if ofPoints != nil {
		doc.Values, err = ofPoints(c, points)
		doc.Width = len(doc.Values) / len(points[0])
	} else {
		doc.Values = make([]float64, len(points[0]))
		for i := 0; i < len(doc.Values) && err == nil; i++ {
			doc.Values[i], err = ifAble(scalarFunctions[name])(c, points[0][i])
		}
		if own, ok := c.(kinds.Generated); ok && own.Family().Rotation != copula.Unrotated {
			doc.Warnings = []string{fmt.Sprintf("%s describes %s before its rotation", name, own.Family().Base.Name)}
		}
	}
	if errors.Is(err, errDoesNotApply) {
		return usagef("%s %w to the family %s; pdf and logpdf do, and anything else can be estimated from a sample", name, err, kinds.Name(c))
	}
	if err != nil {
		return err
	}
	if i := slices.IndexFunc(doc.Values, math.IsNaN); i >= 0 {
		return fmt.Errorf("%s could not be computed for value %d", name, i+1)
	}
	a.warn(doc.Warnings)
	return a.print(doc)
}

// evalPoints returns the arguments as rows of the given width.
func (a *app) evalPoints(ctx context.Context, f *evalFlags, width int, fitted []string) (matrix.Columns, error) {
	if f.points == "" {
		if len(f.at) == 0 || width > 1 && len(f.at) != width {
			return nil, usagef("%v has %d values, but the function takes %d", option("at"), len(f.at), width)
		}
		if width == 1 {
			return matrix.Columns{f.at}, nil
		}
		return slices.Collect(slices.Chunk([]float64(f.at), 1)), nil
	}
	opts, err := f.read.options()
	if err != nil {
		return nil, err
	}
	opts.Raw = true
	t, err := a.readWhole(ctx, f.points, opts)
	switch {
	case err != nil:
		return nil, err
	case t.Dropped > 0:
		return nil, fmt.Errorf("%s has missing values, so the results would not line up with its rows", f.points)
	case len(t.Columns) != width:
		return nil, fmt.Errorf("%s has %d numeric columns, but the function takes %d", f.points, len(t.Columns), width)
	}
	t.Reorder(fitted) // a rotated copula tells its columns apart
	return t.Columns, nil
}
