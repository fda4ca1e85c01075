package cli

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/fit/modelfit"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/selection"
	"github.com/fitcop/fitcop/tree"
)

// familyFlags are --family and --tree, with the family that they name.
type familyFlags struct {
	name, notation string
	family         copula.Family  // if it is Archimedean
	other          estimate.Other // has a Name if it is not
}

func (c *familyFlags) add(command *cobra.Command) {
	command.Flags().StringVar(&c.name, "family", "", "family; 'fitcop families' lists them")
	complete(command, "family", familyNames())
	command.Flags().StringVar(&c.notation, "tree", "", "a Kendall tree, as 'gumbel(1.5; a, clayton(2; b, c))'; to fit one, '(a, (b, c))' is enough")
}

func (c *familyFlags) given() bool { return c.name != "" || c.notation != "" }

// settle looks the family up.
func (c *familyFlags) settle() (err error) {
	name := strings.ToLower(strings.TrimSpace(c.name))
	if name == "" && c.notation != "" {
		name = kinds.Tree
	}
	base, _, _ := strings.Cut(name, "-")
	_, isOther := kinds.Lookup(name)
	switch _, isRotated := kinds.Lookup(base); {
	case c.notation != "" && name != kinds.Tree:
		return usagef("%v goes with %v, or alone", option("tree"), option("family").Is("tree"))
	case isOther:
		c.other.Name = name
	case isRotated:
		return usagef("%s has no rotations: its correlations, or its nodes, carry the signs", base)
	default:
		if c.family, err = lookupFamily(c.name); err != nil { // which can only be an unknown name
			err = usagef("%w; and %s", err, strings.Join(kinds.Others(), ", "))
		}
	}
	return err
}

// check refuses a method that cannot fit the family.
func (c *familyFlags) check(method string) error {
	if kind, isOther := kinds.Lookup(c.other.Name); isOther && !slices.Contains(kind.Methods, modelfit.Method(method)) {
		return usagef("%v cannot fit the family %s", message.Method.Is(method), kind.Name)
	}
	if ranges, err := c.family.Ranges(2); err == nil && method != nonparametric && method != string(joint.Likelihood) {
		if err := modelfit.CheckMethod(modelfit.Method(method), len(ranges)); err != nil {
			return usagef("%s: %w", c.family.Name(), err)
		}
	}
	return nil
}

// build returns the model that the flags give in full. A tree may use the names, if there are any.
func (f *modelFlags) build(byTau bool, names []string) (copula.Model, error) {
	switch kind, isOther := kinds.Lookup(f.other.Name); {
	case !isOther && byTau:
		return f.family.AtTau(f.tau, f.dim)
	case !isOther:
		return f.family.New(f.params, f.dim)
	case f.notation != "":
		root, err := parseTree(f.notation, names)
		if err != nil {
			return nil, err
		}
		return tree.New(root)
	case kind.New == nil:
		return nil, message.New("without DATA a tree is given in full, as in %v", option("tree").Is("gumbel(1.5; 1, clayton(2; 2, 3))"))
	case byTau:
		return nil, message.New("%s takes its correlations in %v, not %v; a correlation is sin(πτ/2)", kind.Name, option("params"), option("tau"))
	default:
		return kind.New(f.params, f.dim)
	}
}

// fitTo fits the family to a group.
func (c *familyFlags) fitTo(ctx context.Context, in *input, opts estimate.Options) (estimate.Result, error) {
	switch other, err := c.otherOf(in.data.Columns); {
	case err != nil:
		return estimate.Result{}, err
	case other.Name != "":
		return estimate.FitOther(ctx, in.sample, other, opts)
	case opts.Method == estimate.Nonparametric:
		return estimate.FitNonparametric(ctx, in.sample, c.family.Rotation, opts)
	}
	return estimate.Fit(ctx, in.sample, c.family, opts)
}

// addTo makes the family a candidate, unless it is one.
func (c *familyFlags) addTo(opts *selection.Options) {
	switch {
	case c.other.Name == "" && !slices.ContainsFunc(opts.Families, func(f copula.Family) bool { return f.Name() == c.family.Name() }):
		opts.Families = append(opts.Families, c.family)
	case c.other.Name != "" && !slices.ContainsFunc(opts.Others, func(o estimate.Other) bool { return o.Name == c.other.Name }):
		opts.Others = append(opts.Others, c.other)
	}
}

// adopt takes the family of a model, and of a tree its structure and its nodes' families.
func (c *familyFlags) adopt(model copula.Model) {
	switch m := model.(type) {
	case kinds.Generated:
		c.family = m.Family()
	case kinds.Nested:
		c.other = estimate.Other{Name: kinds.Name(m), Structure: new(m.Root())}
	default:
		c.other.Name = kinds.Name(m)
	}
}

// otherOf returns the family that is not Archimedean, for data with the named columns.
func (c *familyFlags) otherOf(names []string) (estimate.Other, error) {
	other := c.other
	if c.notation != "" {
		root, err := parseTree(c.notation, names)
		if err != nil {
			return other, err
		}
		other.Structure = &root
	}
	return other, nil
}

// restrict makes the family the only candidate of a joint fit to the named columns.
func (c *familyFlags) restrict(opts *joint.Options, names []string) error {
	if c.other.Name == "" {
		opts.Families = []copula.Family{c.family}
		return nil
	}
	other, err := c.otherOf(names)
	opts.Others = []estimate.Other{other}
	return err
}

func parseTree(notation string, names []string) (tree.Node, error) {
	root, err := tree.Parse(notation, names)
	if err != nil {
		return root, usagef("%v: %w", option("tree"), err)
	}
	return root, nil
}
