package gof

// A TreeResult holds the tests of a tree's nodes.
type TreeResult struct {
	// Nodes are in the order of tree.Tree.Nodes. Each Combined is of that node's tests alone.
	Nodes []Result
	// Fault names the node or the pair of columns that fits worst, and says how.
	Fault string
}
