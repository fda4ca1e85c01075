package tree

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/fitcop/fitcop/copula"
)

// Parse reads a tree such as
//
//	gumbel(1.5; 1, clayton-180(2; 2, 3), 4)
//
// A node is a family, its parameters, a semicolon and at least two children. Bare brackets,
// as in (1, (2, 3), 4), give a node without a copula. A leaf is a column's position from 1,
// or its name. A name goes in double quotes, with Go's escapes, if it has brackets, commas or
// semicolons, or could be a position.
//
// Every column must appear once. Without names there are as many columns as leaves.
func Parse(notation string, names []string) (Node, error) {
	p := parser{text: notation, names: names, seen: map[int]int{}}
	root, err := p.node(0)
	if err != nil {
		return Node{}, err
	}
	if p.skipSpace(); p.at < len(p.text) {
		return Node{}, p.fail(p.at, "the tree has ended before this")
	}
	if len(root.Children) == 0 {
		return Node{}, p.fail(0, "a tree needs brackets around at least two columns")
	}
	for column := range max(len(names), len(p.seen)) {
		if _, ok := p.seen[column]; !ok {
			return Node{}, p.fail(len(p.text), "column %s is missing", label(column, names))
		}
	}
	return root, nil
}

type parser struct {
	text  string
	at    int
	names []string
	seen  map[int]int // where each column stands
}

// excerptLength is how many characters an error quotes: enough to find the place.
const excerptLength = 20

// fail returns an error that points at a byte of the text.
func (p *parser) fail(at int, format string, args ...any) error {
	place := "at its end"
	if at < len(p.text) {
		place = fmt.Sprintf("at character %d, %.*q", p.character(at), excerptLength, p.text[at:])
	}
	return fmt.Errorf("the tree, %s: %w", place, fmt.Errorf(format, args...))
}

func (p *parser) character(at int) int { return utf8.RuneCountInString(p.text[:at]) + 1 }

func (p *parser) skipSpace() {
	p.at = len(p.text) - len(strings.TrimLeftFunc(p.text[p.at:], unicode.IsSpace))
}

// take steps over the mark, if it comes next.
func (p *parser) take(mark string) bool {
	p.skipSpace()
	found := strings.HasPrefix(p.text[p.at:], mark)
	if found {
		p.at += len(mark)
	}
	return found
}

// word returns the text up to the next mark, and where it starts.
func (p *parser) word() (word string, start int) {
	p.skipSpace()
	start, p.at = p.at, len(p.text)
	if length := strings.IndexAny(p.text[start:], "(),;"); length >= 0 {
		p.at = start + length
	}
	return strings.TrimSpace(p.text[start:p.at]), start
}

func (p *parser) node(depth int) (Node, error) {
	if p.take(`"`) {
		return p.quotedLeaf(p.at - 1)
	}
	word, start := p.word()
	if !p.take("(") {
		return p.leaf(word, start)
	}
	if depth == MaxDepth {
		return Node{}, p.fail(start, "a tree is at most %d nodes deep", MaxDepth)
	}
	if word == "" {
		children, err := p.children(start, depth)
		return Node{Children: children}, err
	}
	family, err := copula.LookupFamily(word)
	if err != nil {
		return Node{}, p.fail(start, "%w", err)
	}
	params, err := p.params()
	if err != nil {
		return Node{}, err
	}
	children, err := p.children(start, depth)
	if err != nil {
		return Node{}, err
	}
	c, err := family.New(params, len(children))
	if err != nil {
		return Node{}, p.fail(start, "%w", err)
	}
	return Node{Copula: c, Children: children}, nil
}

func (p *parser) params() (params []float64, err error) {
	for !p.take(";") {
		if len(params) > 0 && !p.take(",") {
			return nil, p.fail(p.at, "a semicolon must stand between the parameters and the children")
		}
		word, start := p.word()
		value, err := strconv.ParseFloat(word, 64)
		if err != nil {
			return nil, p.fail(start, "expected a parameter, or a semicolon before the children")
		}
		params = append(params, value)
	}
	return params, nil
}

func (p *parser) children(start, depth int) (children []Node, err error) {
	for more := true; more; more = p.take(",") {
		child, err := p.node(depth + 1)
		if err != nil {
			return nil, err
		}
		children = append(children, child)
	}
	if !p.take(")") {
		return nil, p.fail(p.at, "expected a comma, or a bracket to close the node at character %d", p.character(start))
	}
	if len(children) < 2 {
		return nil, p.fail(start, "a node needs at least two children")
	}
	return children, nil
}

func (p *parser) quotedLeaf(start int) (Node, error) {
	quoted, err := strconv.QuotedPrefix(p.text[start:])
	if err != nil {
		return Node{}, p.fail(start, "the quoted name has no end, or a bad escape")
	}
	p.at = start + len(quoted)
	name, _ := strconv.Unquote(quoted) // QuotedPrefix has checked it
	return p.named(name, start)
}

func (p *parser) leaf(word string, start int) (Node, error) {
	position, err := strconv.Atoi(word)
	switch {
	case word == "":
		return Node{}, p.fail(start, "expected a column or a node")
	case err == nil && position >= 1 && (len(p.names) == 0 || position <= len(p.names)):
		return p.use(position-1, start)
	}
	return p.named(word, start)
}

func (p *parser) named(name string, start int) (Node, error) {
	switch columns := columnsNamed(name, p.names); {
	case len(p.names) == 0:
		return Node{}, p.fail(start, "the columns have no names, so a leaf is a position from 1")
	case len(columns) == 0:
		return Node{}, p.fail(start, "there is no column %q; the %d columns are %s", name, len(p.names), strings.Join(p.names, ", "))
	case len(columns) > 1:
		return Node{}, p.fail(start, "%d columns have the name %q; give a position", len(columns), name)
	default:
		return p.use(columns[0], start)
	}
}

func (p *parser) use(column, start int) (Node, error) {
	if earlier, repeated := p.seen[column]; repeated {
		return Node{}, p.fail(start, "column %s stands at character %d already", label(column, p.names), p.character(earlier))
	}
	p.seen[column] = start
	return Node{Column: column}, nil
}
