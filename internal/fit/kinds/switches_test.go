package kinds_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	kit "github.com/fitcop/fitcop/internal/testing/testkit"
)

var (
	kindTypes = []string{"*copula.Copula", "*tree.Tree", "*elliptical.Copula"}
	kindNames = []string{"kinds.Tree", "elliptical.Gaussian", "elliptical.T", `"tree"`, `"gaussian"`}
	// exempt are the table, the benchmarks, and the packages that are one kind's own.
	exempt = []string{"internal/fit/kinds", "bench", "copula", "tree", "elliptical", "internal/fit/archfit", "internal/fit/treefit", "internal/fit/ellipticalfit"}
	// In these, a field Copula is an option or a part of a file, and is nil if there is none.
	optional = []string{"opts.Copula", "f.Copula"}
)

// switchesOnKind finds an assertion of a kind's type, a comparison with its name, and one of a Copula with nil.
func switchesOnKind(file *ast.File) (found bool) {
	among := func(list []string, expressions ...ast.Expr) bool {
		return slices.ContainsFunc(expressions, func(e ast.Expr) bool { return e != nil && slices.Contains(list, types.ExprString(e)) })
	}
	ast.Inspect(file, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.TypeAssertExpr:
			found = found || among(kindTypes, n.Type)
		case *ast.CaseClause:
			found = found || among(kindTypes, n.List...) || among(kindNames, n.List...)
		case *ast.BinaryExpr:
			isCopula := strings.HasSuffix(types.ExprString(n.X), ".Copula") && !among(optional, n.X)
			found = found || (n.Op == token.EQL || n.Op == token.NEQ) && (among(kindNames, n.X, n.Y) || isCopula && types.ExprString(n.Y) == "nil")
		}
		return !found
	})
	return found
}

func parse(source string) *ast.File {
	return kit.Must(parser.ParseFile(token.NewFileSet(), "", source, parser.SkipObjectResolution))
}

func TestEachWayToSwitchIsFound(t *testing.T) {
	for body, want := range map[string]bool{
		"_, _ = m.(*tree.Tree)": true, "switch m.(type) { case *elliptical.Copula: }": true, "_ = name == kinds.Tree": true,
		`switch name { case "gaussian": }`: true, "_ = fit.Copula == nil": true, "_, _ = m.(kinds.Nested)": false, "_ = opts.Copula != nil": false,
	} {
		if got := switchesOnKind(parse("package p; func f() {" + body + "}")); got != want {
			t.Errorf("%s: got %v", body, got)
		}
	}
}

func TestFewFilesSwitchOnAKind(t *testing.T) {
	const most = 6
	module := os.DirFS("../../..")
	var switching []string
	err := fs.WalkDir(module, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (slices.Contains(exempt, name) || name != "." && strings.HasPrefix(entry.Name(), ".")):
			return fs.SkipDir
		case path.Ext(name) == ".go" && !strings.HasSuffix(name, "_test.go") && switchesOnKind(parse(string(kit.Must(fs.ReadFile(module, name))))):
			switching = append(switching, name)
		}
		return nil
	})
	t.Log(switching)
	if err != nil || len(switching) == 0 || len(switching) > most {
		t.Errorf("%d files switch on a kind, and the most is %d: use the table, or an ability (%v)", len(switching), most, err)
	}
}
