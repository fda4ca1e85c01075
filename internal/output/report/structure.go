package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/gof"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/tree"
)

// Structure is what a model whose pairs differ has beyond a family and its parameters.
type Structure struct {
	Tree      string     `json:"tree,omitempty"`
	Nodes     []Node     `json:"nodes,omitempty"`
	TauMatrix [][]Number `json:"tau_matrix,omitempty"`
}

// Node is one node of a tree. The root is first, and each node comes before those under it.
type Node struct {
	// Columns are all that lie under it. Members are its own children: columns, and nodes as "node 2".
	Columns []string `json:"columns"`
	Members []string `json:"members"`
	Family  string   `json:"family"`
	Params  []Number `json:"params"`
	SE      []Number `json:"se"`
	Tau     Number   `json:"tau"`
	GOF     *GOF     `json:"gof"`
}

// newStructure is empty for an Archimedean copula. se, of all parameters, and tests may be nil.
func newStructure(model copula.Model, names []string, se []Number, tests *gof.Result) (s Structure) {
	if _, alike := model.(kinds.Generated); alike {
		return s
	}
	s.TauMatrix = lists.Map(kinds.Taus(model), Numbers)
	t, ok := model.(kinds.Nested)
	if !ok {
		return s
	}
	s.Tree = t.Root().Format(nil)
	s.addNode(t.Root(), names)
	for k := range s.Nodes {
		node := &s.Nodes[k]
		if count := len(node.Params); se != nil {
			node.SE, se = se[:count], se[count:]
		}
		if tests != nil {
			node.GOF = newGOF(&tests.Tree.Nodes[k])
		}
	}
	return s
}

func (s *Structure) addNode(n tree.Node, names []string) {
	at, node := len(s.Nodes), Node{Family: n.Copula.Family().Name(), Params: Numbers(n.Copula.Params()), Tau: Number(n.Copula.Tau())}
	s.Nodes = append(s.Nodes, node)
	node.Columns = lists.Map(n.Columns(), func(j int) string { return names[j] })
	for _, child := range n.Children {
		if len(child.Children) == 0 {
			node.Members = append(node.Members, names[child.Column])
		} else {
			node.Members = append(node.Members, "node "+strconv.Itoa(len(s.Nodes)+1))
			s.addNode(child, names)
		}
	}
	s.Nodes[at] = node
}

// NodeTable returns the table of a tree's nodes, header first, or nil for another model.
func (s Structure) NodeTable() [][]string {
	if s.Nodes == nil {
		return nil
	}
	rows := [][]string{{"node", "family", "parameters", "tau", "p", "joins"}}
	for k, node := range s.Nodes {
		params := make([]string, len(node.Params))
		for i, p := range node.Params {
			if params[i] = p.format('g', 4); node.SE != nil {
				params[i] += " (" + node.SE[i].format('g', 2) + ")"
				rows[0][2] = "parameters (standard errors)"
			}
		}
		rows = append(rows, []string{
			strconv.Itoa(k + 1), node.Family, strings.Join(params, ", "), node.Tau.format('f', 3), pValue(node.GOF.test(combined).P), strings.Join(node.Members, ", "),
		})
	}
	if s.Nodes[0].GOF == nil {
		for i := range rows {
			rows[i] = slices.Delete(rows[i], 4, 5)
		}
	}
	return rows
}

func (s Structure) nodesText() string {
	rows := s.NodeTable()
	if rows == nil {
		return ""
	}
	return align("rllrr"[:len(rows[0])-1]+"l", rows) + "\n"
}

// mostListed is how many parameters fit in a cell of a table.
const mostListed = 3

func (f Fit) paramsText() string {
	switch pairs := len(f.TauMatrix) * (len(f.TauMatrix) - 1) / 2; {
	case len(f.Nodes) > 1:
		return fmt.Sprintf("%d nodes", len(f.Nodes))
	case len(f.Params) > mostListed && len(f.Params) == pairs:
		return fmt.Sprintf("%d correlations", pairs)
	case len(f.Params) > mostListed && pairs > 0:
		return fmt.Sprintf("%d correlations, df %s", pairs, f.Params[pairs].format('g', 4))
	}
	cells := lists.Map(f.Params, func(p Number) string { return p.format('g', 4) })
	return strings.Join(cells, ", ")
}
