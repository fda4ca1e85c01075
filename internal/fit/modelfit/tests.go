package modelfit

import (
	"github.com/fitcop/fitcop/internal/check/calibrate"
	"github.com/fitcop/fitcop/internal/fit/resample"
)

// WholeModel is the Node of a check that concerns no single node.
const WholeModel = -1

// A Check is one test of a model.
type Check struct {
	// Name is that of an Outcome in gof.Result, in lower case, such as "radial".
	Name string
	// Node is the index of a tree's node, in the order of tree.Tree.Nodes, or WholeModel.
	Node int
	calibrate.Outcome
}

// Tests are the outcome of one bootstrap.
type Tests struct {
	Checks []Check
	// Deciding is the index of the check behind Combined.
	Deciding int
	Combined calibrate.Outcome
	// Nodes holds the combination of each node's own checks.
	Nodes []calibrate.Outcome
	// WorstPair has the largest residual in the check named "pairs", if there is one.
	WorstPair [2]int
	// Fault names the node or the pair of columns that fits worst, if there are Nodes.
	Fault string
	// RivalFamily gained most in the check named "rival", if there is one.
	RivalFamily string
	// Replicates are Rescaled, and nil if the model was given.
	Replicates resample.Replicates
}

// NewTests returns the named checks of the whole model.
func NewTests(names []string, result calibrate.Result) Tests {
	tests := Tests{Deciding: result.Deciding, Combined: result.Combined}
	for k, outcome := range result.Outcomes {
		tests.Checks = append(tests.Checks, Check{names[k], WholeModel, outcome})
	}
	return tests
}
