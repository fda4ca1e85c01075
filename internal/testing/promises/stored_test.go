package promises

import (
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/copula"
	"github.com/fitcop/fitcop/internal/fit/kinds"
	"github.com/fitcop/fitcop/internal/output/report"
	"github.com/fitcop/fitcop/joint"
)

// models maps the name of a stored model to the fit that made it. The package
// copula keeps two more: a survival copula in three dimensions, and two atoms.
var models = map[string]string{
	"gumbel":         "fit @plain --family gumbel",
	"independence":   "fit @plain4 --family independence",
	"gamma-simplex":  "fit @plain4 --family gamma-simplex",
	"clayton-90":     "fit @negative --family clayton-90",
	"bb7-270":        "fit @negative --family bb7-270",
	"nonparametric":  "fit @plain --method nonparametric",
	"nonparametric4": "fit @plain4 --method nonparametric",
}

// laterModels are those of file version 2, which the first release did not write.
var laterModels = map[string]string{
	"tree":            "fit @nested --family tree",
	"gaussian":        "fit @nested --family gaussian",
	"t":               "fit @nested --family t",
	"joint":           "fit @claims --family gumbel --margin lomax",
	"joint-tail":      "fit @claims --family t --margin loss=empirical --margin expense=gb2 --tail 5000",
	"joint-tree":      "fit @nested --family tree --margin gamma",
	"joint-empirical": "fit " + once + " --family frank --margin empirical",
}

// modelTolerance is that of the quadrature behind τ and ρ; no search is involved.
const modelTolerance = 1e-9

// values returns what the command makes of a model file, as JSON lines.
func values(t *testing.T, path string) string {
	t.Helper()
	c, _, err := copula.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	// Unequal coordinates tell the rotations by 90° and 270° apart.
	point := strings.Join([]string{"0.3", "0.8", "0.6", "0.9"}[:c.Dim()], ",")
	return run(t, "describe --format json --model", path) +
		run(t, "eval cdf --format json --at "+point+" --model", path) +
		run(t, "eval psi --format json --at 0.01,0.5,2 --model", path)
}

func TestReleasedModelsOpenWhole(t *testing.T) {
	eachRelease(t, func(t *testing.T, dir string) {
		for name, line := range models {
			path := filepath.Join(dir, "models", name)
			write(t, path+".json", "") // makes the folder
			run(t, line+" --bootstrap 0 --save", path+".json")
			write(t, path+".values", values(t, path+".json"))
		}
	}, func(t *testing.T, dir string) {
		for _, path := range find(t, dir, "models/*.json") {
			want := parseJSON(t, read(t, strings.TrimSuffix(path, ".json")+".values")).without(prose)
			expect(t, path, parseJSON(t, values(t, path)), want, modelTolerance)

			c, columns, err := copula.Load(path)
			again := filepath.Join(t.TempDir(), "model.json")
			if err == nil {
				err = c.Save(again, columns)
			}
			if err != nil {
				t.Fatal(err)
			}
			expect(t, path+" saved again", parseJSON(t, read(t, again)), parseJSON(t, read(t, path)), 0)
		}
	})
}

// laterValues returns draws from a model file, which depend on all that it holds.
func laterValues(t *testing.T, path string) string {
	t.Helper()
	return run(t, "sample -n 20 --seed 7 --model", path)
}

// saveAgain loads a model file of any kind, and writes it to another path.
func saveAgain(path, again string) error {
	if model, columns, err := joint.Load(path); !errors.Is(err, joint.ErrNoMargins) {
		if err != nil {
			return err
		}
		return model.Save(again, columns)
	}
	model, columns, err := kinds.Load(path)
	if err != nil {
		return err
	}
	return model.Save(again, columns)
}

func TestReleasedLaterModelsOpenWhole(t *testing.T) {
	eachRelease(t, func(t *testing.T, dir string) {
		for name, line := range laterModels {
			path := filepath.Join(dir, "models2", name)
			write(t, path+".json", "") // makes the folder
			run(t, line+" --bootstrap 0 --save", path+".json")
			write(t, path+".csv", laterValues(t, path+".json"))
		}
	}, func(t *testing.T, dir string) {
		if filepath.Base(dir) == firstRelease {
			t.Skip("it had only version 1")
		}
		for _, path := range find(t, dir, "models2/*.json") {
			want := parseCSV(t, read(t, strings.TrimSuffix(path, ".json")+".csv"))
			expect(t, path, parseCSV(t, laterValues(t, path)), want, modelTolerance)

			again := filepath.Join(t.TempDir(), "model.json")
			if err := saveAgain(path, again); err != nil {
				t.Fatal(err)
			}
			expect(t, path+" saved again", parseJSON(t, read(t, again)), parseJSON(t, read(t, path)), 0)
		}
	})
}

func find(t *testing.T, dir, pattern string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join(dir, pattern))
	if err != nil || len(paths) == 0 {
		t.Fatalf("%s has no %s (%v)", dir, pattern, err)
	}
	return paths
}

// folders maps the name of a stored folder to the command line that wrote it.
var folders = map[string]string{
	"single":   "select @tied3 --families frank,bb1,nelsen2 --test 1 --kind none" + few,
	"censored": "select " + once + " --families gumbel,clayton-180 --method mpl --test 1 --kind none" + few,
	"batch":    "select @groups --by region --families gumbel,clayton,gumbel-90 --test 2 --kind none" + few,
}

// laterFolders hold results that the first release did not have.
var laterFolders = map[string]string{
	"others":     "select @nested --families gumbel,tree,t --test 2 --kind none" + few,
	"margins":    "margins @claims --margin lomax,gamma --tail expense=3000 --kind none" + few,
	"risk":       "risk @claims --margin auto --layer 9000xs1000 --kind none" + few,
	"risk-batch": "risk @groups --by region --margin gamma --family gumbel --kind none" + few,
}

const firstRelease = "8aa0772"

// storedFiles lists the files under dir, relative to it.
func storedFiles(t *testing.T, dir string) (files []string) {
	t.Helper()
	err := fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files = append(files, path)
		}
		return err
	})
	if err != nil || len(files) == 0 {
		t.Fatalf("%s has no files (%v)", dir, err)
	}
	return files
}

func foldersOf(release string) map[string]string {
	all := maps.Clone(folders)
	if filepath.Base(release) != firstRelease {
		maps.Copy(all, laterFolders)
	}
	return all
}

func TestReleasedFoldersOpenWhole(t *testing.T) {
	eachRelease(t, func(t *testing.T, dir string) {
		for name, line := range foldersOf(dir) {
			run(t, line+" --out", filepath.Join(dir, name))
		}
	}, func(t *testing.T, dir string) {
		for name, line := range foldersOf(dir) {
			t.Run(name, func(t *testing.T) {
				switch dir := filepath.Join(dir, name); strings.Fields(line)[0] {
				case "margins":
					decodesWhole[report.Margins](t, dir)
				case "risk":
					decodesWhole[report.Risk](t, dir)
				default:
					decodesWhole[report.Selection](t, dir)
				}
				resumesWhole(t, filepath.Join(dir, name), line)
			})
		}
	})
}

// groupKeys are written by a batch, in front of the document's own.
var groupKeys = regexp.MustCompile(`^\.(group|folder)$`)

func decodesWhole[Doc report.Document](t *testing.T, dir string) {
	for _, file := range storedFiles(t, dir) {
		if filepath.Base(file) != "results.json" {
			continue
		}
		var doc Doc
		var again strings.Builder
		text := read(t, dir, file)
		if err := json.Unmarshal([]byte(text), &doc); err != nil {
			t.Fatal(err)
		}
		if err := report.Write(&again, report.JSON, doc); err != nil {
			t.Fatal(err)
		}
		expect(t, file+" written again", parseJSON(t, again.String()), parseJSON(t, text).without(groupKeys), 0)
	}
}

var fingerprint = regexp.MustCompile(`"fingerprint":"[^"]*"`)

// resumesWhole resumes twice on a copy of the folder. Results of another version
// may be computed again, and corrected, so the first time asks only that no file
// or key is lost. The second time the released results bear today's fingerprints:
// they must be kept, and come out to the last digit.
func resumesWhole(t *testing.T, released, line string) {
	dir, files := t.TempDir(), storedFiles(t, released)
	if err := os.CopyFS(dir, os.DirFS(released)); err != nil {
		t.Fatal(err)
	}
	run(t, line+" --resume --out", dir)
	want := map[string]string{}
	for _, file := range files {
		now, then := read(t, dir, file), read(t, released, file)
		if now == "" {
			t.Errorf("%s is empty", file)
		}
		if !strings.HasPrefix(filepath.Ext(file), ".json") {
			continue
		}
		have, had := facts{}, facts{}
		have.addKeys(file, parseJSON(t, now))
		had.addKeys(file, parseJSON(t, then))
		for fact := range had {
			if !have[fact] {
				t.Errorf("lost by --resume: %s", fact)
			}
		}
		if filepath.Base(file) == "results.json" {
			want[file] = fingerprint.ReplaceAllLiteralString(then, fingerprint.FindString(now))
			// Only a result that is kept, not computed again, can show this verdict.
			want[file] = strings.Replace(want[file], `"verdict":"`, `"verdict":"Stored. `, 1)
			write(t, filepath.Join(dir, file), want[file])
		}
	}

	var stored string
	for _, file := range files {
		stored += want[file]
	}
	printed := run(t, line+" --resume --format json --out", dir)
	expect(t, "printed by --resume", parseJSON(t, printed), parseJSON(t, stored), 0)
	for _, file := range files {
		switch filepath.Base(file) {
		case "results.json":
			expect(t, file, parseJSON(t, read(t, dir, file)), parseJSON(t, want[file]), 0)
		case "results.jsonl":
			expect(t, file, parseJSON(t, read(t, dir, file)), parseJSON(t, stored), 0)
		case "summary.csv":
			expect(t, file, parseCSV(t, read(t, dir, file)), parseCSV(t, read(t, released, file)), 0)
		}
	}
}
