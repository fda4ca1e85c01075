package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

var (
	errNotNumber = errors.New("is not a number")
	errNotFinite = errors.New("is not a finite number")
	errNotFlag   = errors.New("is not 0, 1, true or false")
)

// column collects the cells of one column, with NaN for those that are missing.
type column struct {
	name      string
	index     int
	parse     func(cell string) (float64, error)
	mayBeText bool // a bad cell is an error only if the column proves numeric

	values       []float64
	numbers, bad int
	firstError   error
	firstMissing int // a line number, or 0
}

func (c *column) String() string {
	if c.name == "" {
		return fmt.Sprintf("column %d", c.index+1)
	}
	return fmt.Sprintf("column %q", c.name)
}

func (c *column) add(cell string, line int) error {
	if len(c.values) == cap(c.values) {
		// Doubling copies far less than append's own growth on long files.
		c.values = slices.Grow(c.values, len(c.values))
	}
	cell = strings.TrimSpace(cell)
	if isMissing(cell) {
		if c.firstMissing == 0 {
			c.firstMissing = line
		}
		c.values = append(c.values, math.NaN())
		return nil
	}
	value, err := c.parse(cell)
	if err == nil {
		c.numbers++
		c.values = append(c.values, value)
		return nil
	}
	c.bad++
	if c.firstError == nil {
		c.firstError = fmt.Errorf("line %d, %s: %.40q %w", line, c, cell, err)
	}
	if c.mayBeText {
		return nil
	}
	return c.firstError
}

func (c *column) bools() []bool {
	set := make([]bool, len(c.values))
	for i, v := range c.values {
		set[i] = v == 1
	}
	return set
}

func isMissing(cell string) bool {
	return cell == "" || len(cell) <= 3 && (strings.EqualFold(cell, "NA") || strings.EqualFold(cell, "NaN"))
}

func isText(cell string) bool {
	_, err := parseNumber(cell)
	return err != nil
}

func parseNumber(cell string) (float64, error) {
	value, err := strconv.ParseFloat(cell, 64)
	switch {
	case math.IsInf(value, 0):
		return 0, errNotFinite
	case err != nil:
		return 0, errNotNumber
	}
	return value, nil
}

func parseFlag(cell string) (float64, error) {
	switch {
	case strings.EqualFold(cell, "true"):
		return 1, nil
	case strings.EqualFold(cell, "false"):
		return 0, nil
	}
	value, err := strconv.ParseFloat(cell, 64)
	if err != nil || value != 0 && value != 1 {
		return 0, errNotFlag
	}
	return value, nil
}
