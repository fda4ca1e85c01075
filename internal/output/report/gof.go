package report

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/fitcop/fitcop/gof"
	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/fit/verdict"
)

// GOF holds the tests of a model. In JSON each test is a key beside "replicates".
type GOF struct {
	Replicates  int
	rivalFamily string // empty if that test did not run
	// byName lacks a test that did not run, as in results stored before it existed.
	byName map[string]Test
}

// Test is one statistic with its p-value.
type Test struct {
	Statistic Number `json:"statistic"`
	P         Number `json:"p"`
}

const combined = "combined"

// testNames has the single tests, and then their combination.
var testNames = append(lists.Map(verdict.Tests, func(t verdict.Test) string { return t.Name }), combined)

func newGOF(r *gof.Result) *GOF {
	test := func(o gof.Outcome) Test { return Test{Number(o.Statistic), Number(o.P)} }
	g := &GOF{r.Replicates, r.RivalFamily, map[string]Test{combined: test(r.Combined)}}
	for _, t := range verdict.Tests {
		if t.Ran(r) {
			g.byName[t.Name] = test(t.Outcome(r))
		}
	}
	return g
}

// test returns the named test, or absent numbers; g may be nil.
func (g *GOF) test(name string) Test {
	if g != nil {
		if test, ran := g.byName[name]; ran {
			return test
		}
	}
	return Test{absent, absent}
}

// status returns what the tests come to; g may be nil.
func (g *GOF) status() verdict.Status {
	if g == nil {
		return verdict.Untested
	}
	return verdict.Judge(float64(g.test(combined).P), g.Replicates)
}

// MarshalJSON writes null for a test that did not run.
func (g *GOF) MarshalJSON() ([]byte, error) {
	text := fmt.Appendf(nil, `{"replicates":%d`, g.Replicates)
	for _, name := range testNames {
		var test *Test
		if t, ran := g.byName[name]; ran {
			test = &t
		}
		value, err := json.Marshal(test)
		if err != nil {
			return nil, err
		}
		text = fmt.Appendf(text, ",%q:%s", name, value)
	}
	if g.rivalFamily != "" {
		text = fmt.Appendf(text, `,"rival_family":%q`, g.rivalFamily)
	}
	return append(text, '}'), nil
}

// UnmarshalJSON undoes MarshalJSON.
func (g *GOF) UnmarshalJSON(text []byte) error {
	var members map[string]json.RawMessage
	if err := json.Unmarshal(text, &members); err != nil {
		return err
	}
	g.byName = map[string]Test{}
	for name, value := range members {
		if !slices.Contains(testNames, name) || string(value) == "null" {
			continue
		}
		var test Test
		if err := json.Unmarshal(value, &test); err != nil {
			return err
		}
		g.byName[name] = test
	}
	if name, ran := members["rival_family"]; ran {
		if err := json.Unmarshal(name, &g.rivalFamily); err != nil {
			return err
		}
	}
	return json.Unmarshal(members["replicates"], &g.Replicates)
}
