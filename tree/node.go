package tree

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/base/lists"
)

// MaxDepth is the largest number of nodes on the way from the root to a leaf.
const MaxDepth = 256

// A Node is a leaf, which has no Children and stands for the Column, counted from 0; or it
// joins its Children by the Copula. In a bare structure the Copula is nil.
type Node struct {
	Copula   *copula.Copula
	Children []Node
	Column   int
}

// Columns returns the leaves under n, from left to right.
func (n Node) Columns() []int { return n.appendColumns(nil) }

func (n Node) appendColumns(columns []int) []int {
	if len(n.Children) == 0 {
		return append(columns, n.Column)
	}
	for _, child := range n.Children {
		columns = child.appendColumns(columns)
	}
	return columns
}

// Format returns the notation from which Parse gives n back exactly. A leaf is written as
// its name, in quotes if need be, or as its position from 1 if it has no name of its own.
func (n Node) Format(names []string) string {
	const allDigits = -1
	var text strings.Builder
	n.write(&text, names, allDigits)
	return text.String()
}

func (n Node) write(text *strings.Builder, names []string, digits int) {
	if len(n.Children) == 0 {
		text.WriteString(label(n.Column, names))
		return
	}
	if n.Copula == nil {
		text.WriteByte('(')
	} else {
		params := lists.Map(n.Copula.Params(), func(p float64) string { return strconv.FormatFloat(p, 'g', digits, 64) })
		text.WriteString(n.Copula.Family().Name() + "(" + strings.Join(params, ", ") + "; ")
	}
	for j, child := range n.Children {
		if j > 0 {
			text.WriteString(", ")
		}
		child.write(text, names, digits)
	}
	text.WriteByte(')')
}

// label returns the notation of a leaf.
func label(column int, names []string) string {
	if column < 0 || column >= len(names) || len(columnsNamed(names[column], names)) > 1 {
		return strconv.Itoa(column + 1)
	}
	name := names[column]
	odd := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_.-", r)
	}
	if _, err := strconv.Atoi(name); err == nil || name == "" || strings.ContainsFunc(name, odd) {
		return strconv.Quote(name)
	}
	return name
}

func columnsNamed(name string, names []string) []int {
	return lists.Filter(lists.Indices[int](len(names)), func(j int) bool { return names[j] == name })
}
