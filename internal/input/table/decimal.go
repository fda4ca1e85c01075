package table

import (
	"math"
	"slices"

	"github.com/fitcop/fitcop/internal/base/message"
)

// An ambiguity describes a cell such as 1.234, whose mark may set off decimals or
// thousands. It is stored as decimals until the column shows which.
type ambiguity byte

const (
	withPoint ambiguity = 1 << iota
	withComma
	inPercent
)

// decimalMark is what a column has shown of its decimal mark.
type decimalMark struct {
	mark byte
	line int // that settled it, or 0 if Options.Decimal did

	ambiguities []ambiguity // by row
	seen        ambiguity
	count       int
	firstCell   []byte
	firstLine   int
}

var markOptions = map[byte]message.Option{'.': message.Decimal.Is("point"), ',': message.Decimal.Is("comma")}

var markNames = map[byte]string{'.': "point", ',': "comma"}

func (c *column) addNumber(n number, cell []byte, line int) error {
	d := &c.decimal
	if d.mark == 0 && n.mark() != 0 {
		d.line = line
		c.settle(n.mark())
	}
	value := n.with(d.mark)
	switch {
	case math.IsNaN(value):
		if c.numbers++; d.line == 0 {
			return c.reject(line, cell, "is not a number with %v", markOptions[d.mark])
		}
		return c.reject(line, cell, "does not go with the decimal %s on %s %d: write the column in one way, or set %v",
			markNames[d.mark], c.from.unit, d.line, message.Decimal)
	case d.mark == 0 && n.ambiguous() && c.problem == nil:
		kind := withPoint
		if math.Abs(n.comma) < math.Abs(n.point) {
			kind, value = withComma, n.comma
		}
		if n.percent {
			kind |= inPercent
		}
		if d.count == 0 {
			d.firstCell, d.firstLine = append([]byte(nil), cell...), line
		}
		d.ambiguities = append(append(d.ambiguities, make([]ambiguity, c.rows-len(d.ambiguities))...), kind)
		d.seen, d.count = d.seen|kind, d.count+1
		c.numbers++
		c.store(value)
		return nil
	}
	return c.addValue(value, cell, line)
}

// settle fixes the decimal mark, and corrects the cells that were ambiguous.
func (c *column) settle(mark byte) {
	thousands := withComma
	if mark == ',' {
		thousands = withPoint
	}
	if c.decimal.ambiguities != nil {
		c.join()
	}
	for i, kind := range c.decimal.ambiguities {
		switch kind {
		case 0:
			continue
		case thousands:
			c.values[i] = math.Round(c.values[i] * 1e3)
		case thousands | inPercent:
			c.values[i] = math.Round(c.values[i]*1e5) / 100
		}
		if slices.Contains(c.missing.numbers, c.values[i]) {
			c.values[i] = math.NaN()
		}
	}
	c.decimal.mark, c.decimal.ambiguities = mark, nil
}

// readings returns the values, or both readings of them while the mark is open.
func (c *column) readings() [][]float64 {
	if c.decimal.ambiguities == nil {
		return [][]float64{c.values}
	}
	var both [][]float64
	for _, mark := range []byte(".,") {
		trial := *c
		trial.values = slices.Clone(c.values)
		trial.settle(mark)
		both = append(both, trial.values)
	}
	return both
}

// resolveAmbiguities settles a column that never showed its mark, given that of the other columns or 0.
func (c *column) resolveAmbiguities(mark byte) (notes []message.Message, err error) {
	d := &c.decimal
	if d.ambiguities == nil {
		return nil, nil
	}
	seen := d.seen &^ inPercent
	uniform := d.count == c.numbers // then either reading gives the same ranks
	switch {
	case seen == withPoint && (mark == '.' || mark == 0 && c.from.delimiter == ','):
		c.settle('.')
		return nil, nil
	case seen == withPoint|withComma, seen == withPoint && c.from.delimiter == ',':
		mark = 0
	case mark != 0:
	case seen == withPoint && uniform, seen == withComma && c.from.delimiter == ',': // Excel has commas between cells only where the point is decimal
		mark = '.'
	case seen == withComma && c.from.delimiter == ';' && uniform:
		mark = ','
	}
	if mark == 0 {
		return nil, c.errorAt(d.firstLine, d.firstCell, message.New("may have decimals or thousands: give %v or %v", markOptions['.'], markOptions[',']))
	}
	c.settle(mark)
	n, _ := parseNumber(d.firstCell)
	return []message.Message{message.New("%s: read %q as %v; %v overrides this", c, toUTF8(d.firstCell), n.with(mark), message.Decimal)}, nil
}

// commonMark returns the decimal mark on which the columns that show one agree, or 0.
func commonMark(columns []*column) (mark byte) {
	for _, c := range columns {
		if shown := c.decimal.mark; shown != 0 {
			if mark != 0 && mark != shown {
				return 0
			}
			mark = shown
		}
	}
	return mark
}
