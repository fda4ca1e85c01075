package columnar

import "encoding/binary"

// mostPadding is how many values a writer may add to fill its last run or block.
const mostPadding = 1 << 16

// runsFit adds up the lengths of runs, which repeat one value or pack groups of eight.
// A few bytes may state billions of values, which the library would allocate.
func runsFit(encoded []byte, width int, count int) bool {
	runs, room := cursor{rest: encoded}, uint64(count)+mostPadding
	for len(runs.rest) > 0 {
		header := runs.varint()
		length, size := header>>1, uint64(width+7)/8
		if length > room {
			return false
		}
		if header&1 == 1 {
			length, size = 8*length, length*uint64(width)
		}
		if length > room {
			return false
		}
		room -= length
		runs.take(size) // the library reports a run that is cut short
	}
	return true
}

// A cursor reads through a page. Past the end it has failed, and gives zeros.
type cursor struct {
	rest   []byte
	failed bool
}

func (c *cursor) take(n uint64) (taken []byte) {
	if n > uint64(len(c.rest)) {
		c.rest, c.failed = nil, true
		return nil
	}
	taken, c.rest = c.rest[:n], c.rest[n:]
	return taken
}

// takeSized takes bytes that follow their length.
func (c *cursor) takeSized() []byte {
	if length := c.take(4); length != nil {
		return c.take(uint64(binary.LittleEndian.Uint32(length)))
	}
	return nil
}

func (c *cursor) varint() uint64 {
	value, n := binary.Uvarint(c.rest)
	if n <= 0 {
		c.rest, c.failed = nil, true
		return 0
	}
	c.rest = c.rest[n:]
	return value
}

// passDeltas passes integers that are stored as blocks of differences, if there are at most count.
func (c *cursor) passDeltas(count int) bool {
	perBlock, parts, total, _ := c.varint(), c.varint(), c.varint(), c.varint() // the last is the first value
	if total > uint64(count) || perBlock > mostPadding || parts == 0 || parts > perBlock {
		return false
	}
	for left := int64(total) - 1; left > 0 && !c.failed; {
		c.varint() // the least difference
		for _, width := range c.take(parts) {
			if left > 0 {
				c.take(min(perBlock/parts*uint64(width)/8, uint64(len(c.rest)))) // some writers do not fill the last
				left -= int64(perBlock / parts)
			}
		}
	}
	return !c.failed
}
