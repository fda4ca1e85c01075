package promises

import (
	"bytes"
	"encoding/json"
	"flag"
	"path/filepath"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "pin the present output of the cases that -run selects")

// Relative tolerances. The pure-Go kernels round otherwise than the vector ones.
const (
	// drawTolerance allows for a root search; the kernels differ by up to 7e-15.
	drawTolerance = 1e-12
	// fitTolerance is ten last steps of a search, which rounding can end a step
	// sooner. The kernels differ by up to 3e-7 in an AIC near zero, and mostly by
	// less than 1e-8; another bootstrap sample moves a standard error by about 1e-2.
	fitTolerance = 1e-6
)

const (
	once  = "@censored --columns x,y --censored x=x_open"
	twice = "@censored-twice --columns x,y --censored x=x_open --censored y=y_open"
	loss  = "dataset:loss --columns loss,alae --censored loss=censored"
)

// pinned maps the name of a file in testdata/pinned to its command line. Lines
// name their candidates where they can, so that a new family disturbs few of them.
var pinned = map[string]string{
	"select-default":        "select @plain --test 2",
	"select-plain4":         "select @plain4 --families clayton,gumbel,frank,bb1 --criterion aic --test 2",
	"select-tied":           "select @tied --families clayton,gumbel,frank,joe --test 2",
	"select-tied3":          "select @tied3 --families clayton,gumbel,frank --criterion kendall --test 1",
	"select-censored":       "select " + once + " --families clayton,gumbel,frank --test 2",
	"select-censored-twice": "select " + twice + " --families clayton,gumbel,gumbel-180 --test 1",
	"select-survival":       "select @survival --families clayton,clayton-180,gumbel,joe-180 --method mpl --test 2",
	"select-negative":       "select @negative --families frank,clayton,clayton-90,clayton-270,gumbel-90,gumbel-270 --test 2",
	"select-groups":         "select @groups --by region --families clayton,gumbel --method itau --test 1",

	"fit-plain":                  "fit @plain --family gumbel",
	"fit-plain-mpl":              "fit @plain --family bb1 --method mpl",
	"fit-plain-itau":             "fit @plain --family frank --method itau",
	"fit-plain-nonparametric":    "fit @plain --method nonparametric",
	"fit-plain4":                 "fit @plain4 --family gamma-simplex",
	"fit-plain4-mpl":             "fit @plain4 --family clayton --method mpl",
	"fit-plain4-nonparametric":   "fit @plain4 --method nonparametric",
	"fit-tied":                   "fit @tied --family gumbel",
	"fit-tied-mpl":               "fit @tied --family gumbel --method mpl",
	"fit-tied-itau":              "fit @tied --family gumbel --method itau",
	"fit-tied-nonparametric":     "fit @tied --method nonparametric",
	"fit-tied-average":           "fit @tied --family gumbel --ties average --method mpl",
	"fit-tied-random":            "fit @tied --family gumbel --ties random",
	"fit-tied3-mpl":              "fit @tied3 --family frank --method mpl",
	"fit-censored":               "fit " + once + " --family gumbel",
	"fit-censored-itau":          "fit " + once + " --family gumbel --method itau",
	"fit-censored-nonparametric": "fit " + once + " --method nonparametric",
	"fit-censored-rotated":       "fit " + once + " --family clayton-180 --method mpl",
	"fit-censored-twice-mpl":     "fit " + twice + " --family clayton --method mpl",
	"fit-loss-mpl":               "fit " + loss + " --family gumbel --method mpl",
	"fit-survival":               "fit @survival --family clayton-180",
	"fit-negative-mpl":           "fit @negative --family clayton-90 --method mpl",
	"fit-negative-itau":          "fit @negative --family gumbel-270 --method itau",

	"gof-plain":          "gof @plain --family gumbel",
	"gof-plain-false":    "gof @plain --family clayton --method itau",
	"gof-plain4":         "gof @plain4 --family clayton --method mpl",
	"gof-tied":           "gof @tied --family gumbel",
	"gof-tied-average":   "gof @tied --family gumbel --ties average",
	"gof-tied-random":    "gof @tied --family gumbel --ties random",
	"gof-tied-rotated":   "gof @tied --family clayton-180",
	"gof-tied3":          "gof @tied3 --family frank",
	"gof-censored":       "gof " + once + " --family gumbel --method mpl",
	"gof-censored-twice": "gof " + twice + " --family clayton",
	"gof-loss":           "gof " + loss + " --family gumbel",
	"gof-survival":       "gof @survival --family clayton-180",
	"gof-negative":       "gof @negative --family clayton-90",

	"fit-tree":      "fit @nested --family tree",
	"fit-tree-tied": "fit @tied3 --tree (a,(b,c))",
	"fit-t":         "fit @nested --family t",
	"fit-t-tied":    "fit @tied --family t",
	"fit-joint":     "fit @claims --family gumbel --margin lomax --method ml",
	"gof-tree":      "gof @nested --family tree",
	"gof-t":         "gof @nested --family t",
	"gof-t-tied":    "gof @tied3 --family t",
	"select-others": "select @nested --families gumbel,clayton,tree,gaussian,t --test 3",
	"select-nested": "select @nested --test 1",

	"margins":      "margins @claims --test 2",
	"margins-loss": "margins " + loss + " --margin lognormal,lomax,burr",
	"margins-tail": "margins dataset:danish --columns total --truncated total=1 --margin lognormal --tail 10",

	"risk-quadrature":  "risk --family gumbel --params 2 --margin lognormal(8,1.2) --layer 20000xs10000",
	"risk-elliptical":  "risk --family t --params 0.5,4 --margin lomax(3,4000) --cover 1=9000xs1000 --pro-rata 2=1",
	"risk-convolution": "risk --family clayton --params 2 --dim 5 --margin lomax(3,4000) --layer 20000xs10000",
	"risk-simulation":  "risk --family clayton-180 --params 2 --dim 3 --margin lognormal(8,1.2) --layer infxs10000 --draws 16384",
	"risk-tree":        "risk --tree gumbel(1.5;1,clayton(2;2,3)) --margin gamma(2,1000) --draws 16384",
	"risk-data":        "risk @claims --margin auto --layer 20000xs10000",
	"risk-averaged":    "risk @claims --layer 20000xs10000",
	"risk-data-nested": "risk @nested --margin gamma --test 1 --draws 16384",

	"sample-plain":    "sample --family gumbel --tau 0.5",
	"sample-plain4":   "sample --family frank --params 4 --dim 4",
	"sample-radial":   "sample --family clayton --params -0.3 --dim 3",
	"sample-survival": "sample --family bb1-180 --params 0.6,1.3 --dim 3",
	"sample-negative": "sample --family clayton-90 --params 2",
	"sample-given":    "sample --family joe-180 --params 2 --dim 3 --given 2=0.9",
	"sample-tied":     "sample --family gumbel --params 2 --margins @tied",
	"sample-censored": "sample --family gumbel --params 2 --margins " + once,
}

func TestPinned(t *testing.T) {
	for name, line := range pinned {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path := filepath.Join("testdata", "pinned", name)
			if strings.HasPrefix(line, "sample") {
				got := run(t, line+" --seed 7 -n 20")
				if *update {
					write(t, path+".csv", got)
				}
				expect(t, name, parseCSV(t, got), parseCSV(t, read(t, path+".csv")), drawTolerance)
				return
			}
			if !strings.HasPrefix(line, "risk --") { // a model that is given has no bootstrap
				line += " --bootstrap 99"
			}
			got := run(t, line+" --seed 7 --format json")
			if *update {
				write(t, path+".json", indented(t, got))
			}
			expect(t, name, parseJSON(t, got), parseJSON(t, read(t, path+".json")).without(prose), fitTolerance)
		})
	}
}

// indented gives each value a line, so that a correction makes a readable diff.
func indented(t *testing.T, lines string) string {
	t.Helper()
	var out bytes.Buffer
	for line := range strings.Lines(lines) {
		if err := json.Indent(&out, []byte(line), "", "\t"); err != nil {
			t.Fatal(err)
		}
	}
	return out.String()
}
