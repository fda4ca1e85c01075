package frequency

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/model/modelfile"
)

// Parse reads a count as String writes it: "poisson(197)", "negbin(197, 55.5)" or "fixed(12)".
func Parse(text string) (*Count, error) {
	family, list, opened := strings.Cut(strings.TrimSpace(text), "(")
	list, closed := strings.CutSuffix(list, ")")
	if !opened || !closed {
		return nil, fmt.Errorf("cannot read the count %.60q: write %s", text, usages)
	}
	var params []float64
	for field := range strings.SplitSeq(list, ",") {
		value, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil {
			return nil, fmt.Errorf("the count %.60q has %.30q where a number belongs: write %s", text, strings.TrimSpace(field), usages)
		}
		params = append(params, value)
	}
	return New(strings.ToLower(strings.TrimSpace(family)), params...)
}

// A stored count has pointers, which tell a missing or null value from a zero.
type stored struct {
	Family *string    `json:"family"`
	Params []*float64 `json:"params"`
}

// MarshalJSON writes {"family": "negbin", "params": [197, 55.5]}, with every digit.
func (c *Count) MarshalJSON() ([]byte, error) {
	if modelfile.IsZero(c) {
		return nil, errNoCount
	}
	return json.Marshal(stored{&c.family, lists.Map(c.Params(), func(p float64) *float64 { return &p })})
}

// UnmarshalJSON reads what MarshalJSON writes, into a Count that is still zero.
func (c *Count) UnmarshalJSON(text []byte) error {
	return modelfile.Unmarshal(text, c, func(text []byte) (*Count, []string, error) {
		var s stored
		switch err := json.Unmarshal(text, &s); {
		case err != nil:
			return nil, nil, fmt.Errorf("damaged count: %w", err)
		case s.Family == nil:
			return nil, nil, errors.New(`damaged count: "family" is missing or null`)
		case s.Params == nil || slices.Contains(s.Params, nil):
			return nil, nil, errors.New(`damaged count: "params" is missing, null or holds a null`)
		}
		count, err := New(*s.Family, lists.Map(s.Params, func(p *float64) float64 { return *p })...)
		return count, nil, err
	})
}
