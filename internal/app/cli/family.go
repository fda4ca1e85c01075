package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/estimate"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/joint"
	"github.com/fitcop/fitcop/tree"
)

// familyFlags are --family and --tree, with the family that they name.
type familyFlags struct {
	name, notation string
	family         copula.Family  // if it is Archimedean
	other          estimate.Other // has a Name if it is not
}

func (c *familyFlags) add(command *cobra.Command) {
	familyFlag(command, &c.name)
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
	switch {
	case c.notation != "" && name != kinds.Tree:
		return usagef("--tree goes with --family tree, or alone")
	case kinds.IsOther(name):
		c.other.Name = name
	case kinds.IsOther(base):
		return usagef("%s has no rotations: its correlations, or its nodes, carry the signs", base)
	default:
		if c.family, err = lookupFamily(c.name); err != nil && strings.HasPrefix(err.Error(), "unknown family") {
			err = usagef("%w; and %s", err, strings.Join(kinds.Others(), ", "))
		}
	}
	return err
}

// check refuses a method that cannot fit the family.
func (c *familyFlags) check(method string) error {
	if c.other.Name == "" {
		return checkMethod(c.family, method)
	}
	if method == nonparametric || method == string(joint.Likelihood) || method == string(estimate.InverseTau) && c.other.Name == kinds.Tree {
		return usagef("--method %s cannot fit the family %s", method, c.other.Name)
	}
	return nil
}

// adopt takes the family of a model, and of a tree its structure and its nodes' families.
func (c *familyFlags) adopt(model copula.Model) {
	switch m := model.(type) {
	case *copula.Copula:
		c.family = m.Family()
	case *tree.Tree:
		c.other = estimate.Other{Name: kinds.Tree, Structure: new(m.Root())}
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
		return root, usagef("--tree: %w", err)
	}
	return root, nil
}
