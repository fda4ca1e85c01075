package cli

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/internal/output/report"
)

func TestWithFlags(t *testing.T) {
	for message, want := range map[string]string{
		"the option Exact counts in full":                  "--exact counts in full",
		`The option Criterion "bic" ranks the others`:      "--criterion bic ranks the others",
		"raise the option Replicates, or the option NA.":   "raise --bootstrap, or --na.",
		`the option Censored: "x" is not in use`:           `--censored: "x" is not in use`,
		`(flag: the option Censored {"loss": "censored"})`: "(flag: --censored loss=censored)",
		"name its encoding in the option Encoding":         "name its --encoding",
		"the option Exactly, and the options":              "the option Exactly, and the options",
	} {
		if got := withFlags(message); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestADocumentsMessagesAreRewrittenInACopy(t *testing.T) {
	const phrase = "the option Exact"
	doc := report.Selection{
		Data: report.Data{Columns: []string{phrase}}, Skipped: []report.Skipped{{Reason: phrase}}, Verdict: phrase, Warnings: []string{phrase},
	}
	texts := func(s report.Selection) []string {
		return []string{s.Data.Columns[0], s.Skipped[0].Reason, s.Verdict, s.Warnings[0]}
	}
	if got := texts(documentWithFlags[report.Document](doc).(report.Selection)); !slices.Equal(got, []string{phrase, "--exact", "--exact", "--exact"}) {
		t.Errorf("got %q", got)
	}
	if got := texts(doc); !slices.Equal(got, []string{phrase, phrase, phrase, phrase}) {
		t.Errorf("the original became %q", got)
	}
}

// libraryStrings returns the string literals of the library, by their place.
func libraryStrings(t *testing.T) map[string]string {
	const root = "../../.."
	notLibrary := []string{"internal/app/cli", "internal/app/batch", "internal/output/report", "internal/base/message", "bench"}
	files, literals := token.NewFileSet(), map[string]string{}
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		name := strings.TrimPrefix(filepath.ToSlash(path), root+"/")
		switch {
		case err != nil:
			return err
		case entry.IsDir() && path != root && (slices.Contains(notLibrary, name) || entry.Name()[0] == '.' || entry.Name() == "testdata"):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		for node := range ast.Preorder(file) {
			if literal, ok := node.(*ast.BasicLit); ok && literal.Kind == token.STRING {
				if literals[files.Position(literal.Pos()).String()], err = strconv.Unquote(literal.Value); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return literals
}

func TestTheLibraryNamesNoFlag(t *testing.T) {
	flag := regexp.MustCompile(`(^|[^\w-])--[a-z]`)
	for place, text := range libraryStrings(t) {
		if flag.MatchString(text) {
			t.Errorf(`%s: %q names a flag; write "the option X", and list X in optionFlags`, place, text)
		}
	}
}

func TestEveryOptionThatTheLibraryNamesHasAFlag(t *testing.T) {
	named := 0
	for place, text := range libraryStrings(t) {
		for _, phrase := range optionPhrase.FindAllStringSubmatch(text, -1) {
			if named++; optionFlags[phrase[1]] == "" {
				t.Errorf("%s: optionFlags lacks %s", place, phrase[1])
			}
		}
	}
	if named == 0 {
		t.Error("found no message that names an option")
	}
}
