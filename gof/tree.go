package gof

// A TreeResult holds the tests of a Kendall tree's parts.
type TreeResult struct {
	// Nodes has the tests of each node, in the order of the tree's Nodes.
	Nodes []Result
	// Fault names the node or the pair that fails, if any does.
	Fault string
}
