package cli

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// inspectSource visits the syntax of the library and the command, as ast.Inspect does.
func inspectSource(t *testing.T, visit func(place string, node ast.Node) bool) {
	const root = "../../.."
	files := token.NewFileSet()
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch name := entry.Name(); {
		case err != nil:
			return err
		case entry.IsDir() && path != root && (name[0] == '.' || name == "testdata" || name == "bench"):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		ast.Inspect(file, func(node ast.Node) bool { return node != nil && visit(files.Position(node.Pos()).String(), node) })
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func stringLiteral(node ast.Node) string {
	if literal, ok := node.(*ast.BasicLit); ok && literal.Kind == token.STRING {
		text, _ := strconv.Unquote(literal.Value) // the parser has checked it
		return text
	}
	return ""
}

var addsFlag = regexp.MustCompile(`^(choiceFlag|countFlag|(flags|.*Flags\(\))\.\w*Var\w*)$`)

// isHelp recognises what only --help shows, which is for users of the command alone.
func isHelp(node ast.Node) bool {
	switch node := node.(type) {
	case *ast.KeyValueExpr:
		key := types.ExprString(node.Key)
		return key == "Use" || key == "Long" || key == "Example"
	case *ast.CallExpr:
		return addsFlag.MatchString(types.ExprString(node.Fun))
	case *ast.ValueSpec:
		return strings.HasSuffix(node.Names[0].Name, "Help")
	}
	return false
}

func TestNoMessageSpellsOutAnOption(t *testing.T) {
	spelled := regexp.MustCompile(`[Tt]he option [A-Z%]|(^|[^\w-])--[a-z%]`)
	wholeCommand := regexp.MustCompile(`'(fitcop|%s) [^']*'`)
	inspectSource(t, func(place string, node ast.Node) bool {
		if text := stringLiteral(node); spelled.MatchString(wholeCommand.ReplaceAllString(text, "")) {
			t.Errorf("%s: %q spells out an option; pass a message.Option to message.New", place, text)
		}
		return !isHelp(node)
	})
}

// Package fmt would print the fields of an Option.
func TestNoOptionGoesToPackageFmt(t *testing.T) {
	anOption := regexp.MustCompile(`^(message\.\w+$|(message\.\w+\.(Is|Maps|Lists)|message\.Flag|option)\()`)
	inspectSource(t, func(place string, node ast.Node) bool {
		if call, ok := node.(*ast.CallExpr); ok && strings.HasPrefix(types.ExprString(call.Fun), "fmt.") {
			for _, arg := range call.Args {
				if text := types.ExprString(arg); anOption.MatchString(text) && !strings.Contains(text, ".In(") {
					t.Errorf("%s: %s goes to package fmt; use message.New", place, text)
				}
			}
		}
		return true
	})
}

func TestEveryOptionHasItsFlag(t *testing.T) {
	flags, named := map[string]bool{}, 0
	commands := new(app).rootCommand().Commands()
	inspectSource(t, func(place string, node ast.Node) bool {
		call, ok := node.(*ast.CallExpr)
		if !ok || types.ExprString(call.Fun) != "option" && types.ExprString(call.Fun) != "message.Flag" {
			return true
		}
		if flag := stringLiteral(call.Args[len(call.Args)-1]); flag != "" {
			for _, command := range commands {
				flags[flag] = flags[flag] || command.Flag(flag) != nil
			}
			if named++; !flags[flag] {
				t.Errorf("%s: no command has --%s", place, flag)
			}
		}
		return true
	})
	if named == 0 {
		t.Error("found no option")
	}
}
