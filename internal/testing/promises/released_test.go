package promises

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var record = flag.String("record", "", "released commit whose interface and files to record from -binary")

const releasedDir = "testdata/released"

// eachRelease runs check on the folder of every release. Under -record it first
// calls create on the new release's folder.
func eachRelease(t *testing.T, create, check func(t *testing.T, dir string)) {
	t.Helper()
	if *record != "" {
		if *binary == "" {
			t.Fatal("-record needs -binary: only a released command says what was promised")
		}
		create(t, filepath.Join(releasedDir, *record))
	}
	releases, err := os.ReadDir(releasedDir)
	if err != nil || len(releases) == 0 {
		t.Fatalf("no release is recorded (%v)", err)
	}
	for _, release := range releases {
		t.Run(release.Name(), func(t *testing.T) { check(t, filepath.Join(releasedDir, release.Name())) })
	}
}

// facts is a set of one-line statements about the command.
type facts map[string]bool

func (f facts) add(format string, args ...any) { f[fmt.Sprintf(format, args...)] = true }

// corrected matches what a corrected result leaves null or empty, though its key stays: the default
// margin of risk has no parameters and no likelihood, and may leave an interval's upper end open.
var corrected = regexp.MustCompile(`^risk-default (\.fit\.margins\[\]\.((aic|bic|loglik|p) has type|(param_names|params|se)\[\])|.*\.upper has type)`)

// keep fails on every line of a release's file that is no longer a fact.
func (f facts) keep(t *testing.T, file string) {
	t.Helper()
	eachRelease(t, func(t *testing.T, dir string) {
		write(t, filepath.Join(dir, file), strings.Join(slices.Sorted(maps.Keys(f)), "\n")+"\n")
	}, func(t *testing.T, dir string) {
		for _, line := range strings.Split(strings.TrimSpace(read(t, dir, file)), "\n") {
			if !f[line] && !corrected.MatchString(line) {
				t.Errorf("released, but no longer so: %s", line)
			}
		}
	})
}

var (
	commandList = regexp.MustCompile(`(?s)\nAvailable Commands:\n(.*?)\n\n`)
	flagLine    = regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[\w-]+)(?: (\w+))?  +(.*)$`)
	defaultNote = regexp.MustCompile(`.*\(default ([^)]*)\)`)
	choiceList  = regexp.MustCompile(`: ([\w-]+(?:, [\w-]+)+)(?: \(default [^)]*\))?$`)
)

// addCommand reads the help of a command and of those under it.
func (f facts) addCommand(t *testing.T, command string) {
	help := run(t, strings.TrimPrefix(command, "fitcop"), "--help")
	f.add("%s", command)
	for _, m := range flagLine.FindAllStringSubmatch(help, -1) {
		short, name, kind, usage := m[1], command+" "+m[2], m[3], m[4]
		if kind == "" {
			kind = "bool"
		}
		values := []string{"none"}
		if note := defaultNote.FindStringSubmatch(usage); note != nil {
			values = note[1:]
		}
		if list, ok := strings.CutPrefix(values[0], "["); ok { // such a list may grow
			values = strings.Split(strings.TrimSuffix(list, "]"), ",")
		}
		for _, value := range values {
			f.add("%s %s, default %s", name, kind, value)
		}
		if short != "" {
			f.add("%s is also %s", name, short)
		}
		if list := choiceList.FindStringSubmatch(usage); list != nil && kind == "word" {
			for choice := range strings.SplitSeq(list[1], ", ") {
				f.add("%s takes %s", name, choice)
			}
		}
	}
	if list := commandList.FindStringSubmatch(help); list != nil {
		for line := range strings.Lines(list[1]) {
			f.addCommand(t, command+" "+strings.Fields(line)[0])
		}
	}
}

func TestReleasedFlags(t *testing.T) {
	f := facts{}
	f.addCommand(t, "fitcop")
	f.keep(t, "flags.txt")
}

// An output is a command line whose keys and columns are promised.
type output struct {
	name, line string
	onlyCSV    bool     // whatever --format says
	status     int      // 1 where a group of the batch fails
	files      []string // that it writes under --out, if it takes one
}

const (
	few     = " --bootstrap 19"
	batch   = " @groups-one-bad --by region"
	gumbel  = " --family gumbel"
	gumbel2 = gumbel + " --params 2"
)

func outputs() []output {
	all := []output{
		{name: "select", line: "select @plain4 --families clayton,bb1,nelsen2 --test 1 --kind none" + few, files: []string{"results.json"}},
		{name: "select-batch", line: "select" + batch + " --families gumbel,clayton --kind none" + few, status: 1,
			files: []string{"results.jsonl", "summary.csv", "north/results.json"}},
		{name: "fit", line: "fit " + once + gumbel + few},
		{name: "fit-bare", line: "fit @plain --bootstrap 0" + gumbel},
		{name: "fit-warned", line: "fit @negative --bootstrap 0" + gumbel},
		{name: "fit-nonparametric", line: "fit @plain --method nonparametric" + few},
		{name: "fit-batch", line: "fit" + batch + gumbel + few, status: 1},
		{name: "gof", line: "gof @plain" + gumbel + few},
		{name: "gof-batch", line: "gof" + batch + gumbel + few, status: 1},
		{name: "kendall", line: "kendall @plain4"},
		{name: "kendall-batch", line: "kendall" + batch, status: 1},
		{name: "plot", line: "plot @plain --kind kendall --image svg" + gumbel + few, files: []string{}},
		{name: "plot-batch", line: "plot" + batch + " --kind kendall --image svg" + gumbel + few, status: 1, files: []string{}},
		{name: "select-others", line: "select @nested --families gumbel,tree,t --test 3" + few},
		{name: "fit-tree", line: "fit @nested --family tree" + few},
		{name: "fit-t", line: "fit @nested --family t" + few},
		{name: "fit-joint", line: "fit @claims --margin lomax" + gumbel + few},
		{name: "gof-tree", line: "gof @nested --family tree" + few},
		{name: "gof-t", line: "gof @nested --family t" + few},
		{name: "margins", line: "margins @claims --kind none" + few, files: []string{"results.json"}},
		{name: "margins-tail", line: "margins @claims --margin lognormal --tail 5000" + few},
		{name: "risk", line: "risk @claims --margin auto --layer 9000xs1000 --kind none" + few, files: []string{"results.json"}},
		{name: "risk-default", line: "risk @claims" + gumbel + few},
		{name: "risk-batch", line: "risk" + batch + " --margin gamma --kind none" + gumbel + few, status: 1,
			files: []string{"results.jsonl", "summary.csv"}},
		{name: "risk-model", line: "risk --margin lomax(3,1) --cover 1=9xs1 --pro-rata 2=1 --layer 5xs1" + gumbel2},
		{name: "eval-exceedance", line: "eval exceedance --margin lomax(3,1) --above 1=2" + gumbel2},
		{name: "describe-tree", line: "describe --tree gumbel(1.5;1,clayton(2;2,3))"},
		{name: "describe-t", line: "describe --family t --params 0.5,4"},
		{name: "describe", line: "describe" + gumbel2},
		{name: "describe-bounded", line: "describe --family clayton --params -0.5 --dim 3"},
		{name: "families", line: "families"},
		{name: "datasets", line: "datasets"},
		{name: "datasets-loss", line: "datasets loss", onlyCSV: true},
		{name: "datasets-danish", line: "datasets danish", onlyCSV: true},
		{name: "pobs", line: "pobs @plain", onlyCSV: true},
		{name: "pobs-batch", line: "pobs" + batch, onlyCSV: true, status: 1},
		{name: "sample", line: "sample -n 1" + gumbel2, onlyCSV: true},
		{name: "sample-margins", line: "sample -n 1 --margins @plain" + gumbel2, onlyCSV: true},
	}
	for _, function := range strings.Fields(`cdf logpdf pdf rosenblatt rosenblatt-inverse kendall kendall-quantile
		level-mass psi psi-inverse radial-cdf radial-pdf radial-quantile return-period`) {
		all = append(all, output{name: "eval-" + function, line: "eval " + function + " --at 0.3,0.6" + gumbel2})
	}
	return all
}

// texts returns what the command prints and stores in the format, by name.
func (o output) texts(t *testing.T, format string) map[string]string {
	t.Helper()
	args, dir := append(words(o.line), "--format", format), t.TempDir()
	if o.files != nil {
		args = append(args, "--out", dir)
	}
	stdout, stderr, status := execute(t, args...)
	if status != o.status {
		t.Fatalf("fitcop %s: exit status %d, want %d\n%s", o.line, status, o.status, stderr)
	}
	texts := map[string]string{o.name: stdout}
	for _, file := range o.files {
		if strings.Contains(filepath.Ext(file), format) {
			texts[o.name+"/"+file] = read(t, dir, file)
		}
	}
	return texts
}

var index = regexp.MustCompile(`\[\d+\]`)

// addKeys notes each path, and its type unless it is null: a later release may
// have a value where this one had none.
func (f facts) addKeys(name string, doc document) {
	for path, n := range doc {
		path = index.ReplaceAllString(path, "[]")
		// Only one command line is sure to warn.
		if path == "" || strings.HasSuffix(path, ".warnings[]") && name != "fit-warned" {
			continue
		}
		if n.kind != "null" {
			f.add("%s %s has type %s", name, path, n.kind)
		}
		f.add("%s %s", name, path)
	}
}

func TestReleasedJSONKeys(t *testing.T) {
	f := facts{}
	for _, o := range outputs() {
		if !o.onlyCSV {
			for name, text := range o.texts(t, "json") {
				f.addKeys(name, parseJSON(t, text))
			}
		}
	}
	f.keep(t, "json.txt")
}

// New columns go last, which in a batch is after error.
func TestReleasedCSVColumns(t *testing.T) {
	f := facts{}
	for _, o := range outputs() {
		for name, text := range o.texts(t, "csv") {
			for j, column := range records(t, text)[0] {
				f.add("%s column %02d is %s", name, j+1, column)
			}
		}
	}
	f.keep(t, "csv.txt")
}
