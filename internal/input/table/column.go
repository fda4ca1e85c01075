package table

import (
	"bytes"
	"fmt"
	"hash/maphash"
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/input/guess"
)

const (
	smallestBlock = 64      // values; a file of thousands of short columns stays small
	largestBlock  = 1 << 16 // values; at most 512 KiB a column is allocated in vain
)

type role int

const (
	candidate role = iota // a bad cell is an error only if the column proves numeric
	variable
	flag
)

// A column collects numbers, with NaN for those that are missing.
type column struct {
	name    string
	unnamed bool
	index   int
	role    role
	from    *origin
	missing *missing

	values  []float64
	earlier [][]float64 // full blocks, joined at the end, as growing one slice would triple the memory
	rows    int

	decimal  decimalMark
	currency string
	percents int

	numbers, words int // a word that repeats the first counts once
	firstWord      []byte
	problem        error

	merged     tally    // cells that repeat the one above
	wordHashes []uint32 // of the first cells, if all are words
	mixed      bool     // a number or a gap has followed a word
}

func (c *column) String() string {
	if c.unnamed {
		return fmt.Sprintf("column %d", c.index+1)
	}
	return fmt.Sprintf("column %.60q", c.name)
}

func (c *column) errorAt(line int, cell []byte, cause message.Message) error {
	m := message.New("%s %d, %s: %.40q %v", c.from.unit, line, c, toUTF8(cell), cause)
	m.Column = message.Column(c.name)
	return m
}

func (c *column) store(value float64) {
	if c.problem != nil {
		c.mixed = true
		return
	}
	if len(c.values) == cap(c.values) {
		switch {
		case c.values != nil:
			c.earlier = append(c.earlier, c.values)
		case c.role == candidate && math.IsNaN(value): // a sheet may have thousands of empty columns
			c.rows++
			return
		case c.rows > 0:
			c.earlier = append(c.earlier, slices.Repeat([]float64{math.NaN()}, c.rows))
		}
		c.values = make([]float64, 0, max(c.from.expectedRows-c.rows, min(c.rows, largestBlock), smallestBlock))
	}
	c.values = append(c.values, value)
	c.rows++
}

func (c *column) join() {
	if c.earlier != nil {
		c.values, c.earlier = slices.Concat(append(c.earlier, c.values)...), nil
	}
}

// removeRows takes rows in rising order, once the column is joined.
func (c *column) removeRows(gone []int) {
	d := &c.decimal
	for _, i := range gone {
		if i < len(c.values) && !math.IsNaN(c.values[i]) {
			c.numbers--
		}
		if i < len(d.ambiguities) && d.ambiguities[i] != 0 {
			d.count--
		}
	}
	c.values, c.wordHashes, d.ambiguities = without(c.values, gone), without(c.wordHashes, gone), without(d.ambiguities, gone)
	if d.count == 0 {
		d.ambiguities = nil
	}
}

// reject records a bad cell. The column is then either text or an error, so its values can go.
func (c *column) reject(line int, cell []byte, format string, args ...any) error {
	if c.problem == nil {
		c.problem, c.firstWord = c.errorAt(line, cell, message.New(format, args...)), bytes.Clone(cell)
		c.values, c.earlier, c.decimal.ambiguities = nil, nil, nil
	}
	if c.role == candidate {
		return nil
	}
	return c.problem
}

func (c *column) add(cell []byte, line int) error {
	if c.role != flag {
		if value, hasPoint, ok := parsePlain(cell); ok && (!hasPoint || c.decimal.mark == '.') {
			return c.addValue(value, cell, line)
		}
	}
	if len(cell) == 0 || c.missing.matches(cell) {
		c.store(math.NaN())
		return nil
	}
	if c.role == flag {
		value, ok := parseFlag(cell)
		if !ok {
			return c.reject(line, cell, "is not 0, 1, true, false, yes or no")
		}
		c.store(value)
		return nil
	}
	n, ok := parseNumber(cell)
	if !ok {
		return c.addWord(cell, line)
	}
	if n.percent {
		c.percents++
	}
	if n.currency != "" && n.currency != c.currency {
		if c.currency != "" {
			c.numbers++
			return c.reject(line, cell, "is in another currency than the %s above it: convert the column to one", c.currency)
		}
		c.currency = n.currency
	}
	return c.addNumber(n, cell, line)
}

// addMarked adds a cell of a sheet.
func (c *column) addMarked(cell []byte, marks cellMarks, line int) error {
	if marks.fromAbove {
		c.merged.add(line)
	}
	if marks.stored && c.role != flag {
		if value, _, ok := parsePlain(cell); ok {
			return c.addValue(value, cell, line)
		}
	}
	return c.add(cell, line)
}

func (c *column) addWord(cell []byte, line int) error {
	c.rememberWord(cell)
	if c.firstWord != nil {
		if !bytes.Equal(cell, c.firstWord) {
			c.words++
		}
		return nil
	}
	c.words++
	cause := message.New("is not a number: correct it, or give it to %v if it means a missing value", message.NA)
	if c.role == candidate {
		cause = message.New("%v, or leave the column out with %v", cause, message.Columns)
	}
	if c.from.partitions == nil { // a text or a sheet
		cause = message.New("%v; if the row is no data, leave it out with %v", cause, message.Range)
	}
	if c.from.typed && c.numbers > 0 && guess.IsDate(cell) {
		return c.reject(line, cell, "is a date among numbers: if it is an amount, change the cell's format")
	}
	return c.reject(line, cell, "%v", cause)
}

func (c *column) addValue(value float64, cell []byte, line int) error {
	if slices.Contains(c.missing.numbers, value) {
		c.store(math.NaN())
		return nil
	}
	c.numbers++
	if math.IsInf(value, 0) {
		return c.reject(line, cell, "is not a finite number: correct it, or give it to %v", message.NA)
	}
	c.store(value)
	return nil
}

// rememberWord keeps a hash of each cell of a column, for as long as all are words.
func (c *column) rememberWord(cell []byte) {
	if c.index < guess.MostLongColumns && len(c.wordHashes) < guess.LinesToJudge && c.rows == 0 && !c.mixed {
		c.wordHashes = append(c.wordHashes, uint32(maphash.Bytes(hashSeed, cell)))
	}
}
