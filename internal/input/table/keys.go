package table

import (
	"hash/maphash"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/fitcop/fitcop/internal/base/lists"
)

// A key is a column whose cells say where a row belongs.
type key struct {
	index int
	numberer
}

// A numberer gives each row the number of its cell, counting different cells from 0 as they appear.
type numberer interface {
	add(cell []byte) error
	removeRows(gone []int)
}

// A grouping is a numberer that keeps the names. Composed and decomposed accents are one name.
type grouping struct {
	names  []string
	ids    []int32 // by row
	byCell map[string]int32
	check  func(names int) error // if set, is told of each new name
}

func (g *grouping) add(cell []byte) error {
	id, known := g.byCell[string(cell)]
	if !known {
		if g.byCell == nil {
			g.byCell = map[string]int32{}
		}
		name := norm.NFC.String(toUTF8(cell))
		if id, known = g.byCell[name]; !known {
			id = int32(len(g.names))
			g.byCell[name] = id
			if name == "" {
				name = MissingGroup
			}
			if g.names = append(g.names, name); g.check != nil {
				if err := g.check(len(g.names)); err != nil {
					return err
				}
			}
		}
		g.byCell[string(cell)] = id
	}
	g.ids = append(g.ids, id)
	return nil
}

func (g *grouping) removeRows(gone []int) {
	g.ids = without(g.ids, gone)
	names := lists.Map(renumber(g.ids, len(g.names)), func(old int32) string { return g.names[old] })
	g.names, g.byCell = names, nil
}

// renumber numbers ids below count anew as they appear, and returns the old id of each new one.
func renumber(ids []int32, count int) (old []int32) {
	fresh := make([]int32, count) // the new id plus 1
	for i, id := range ids {
		if fresh[id] == 0 {
			old = append(old, id)
			fresh[id] = int32(len(old))
		}
		ids[i] = fresh[id] - 1
	}
	return old
}

// lookupsAtOnce is how many cells wait to be looked up together, so that their cache misses overlap.
const lookupsAtOnce = 128

// A hashNumberer is a numberer for millions of different cells. It keeps 96 bits of
// hash in place of each, so 10⁹ cells have a chance of 10⁻¹¹ that any two are confused.
type hashNumberer struct {
	ids     []int32 // by row; complete after flush
	count   int
	empty   int32 // the id of the empty cell plus 1, or 0
	slots   []slot
	waiting []slot
	touched int32 // keeps the compiler from dropping the reads that warm the cache
}

// A slot of an open hash table is free if its id is 0.
type slot struct {
	hash  uint64
	check uint32
	id    int32 // plus 1
}

var hashSeed, checkSeed = maphash.MakeSeed(), maphash.MakeSeed()

func (r *hashNumberer) add(cell []byte) error {
	if !utf8.Valid(cell) || norm.NFC.QuickSpan(cell) < len(cell) {
		cell = norm.NFC.Bytes([]byte(toUTF8(cell)))
	}
	r.push(slot{hash: maphash.Bytes(hashSeed, cell), check: uint32(maphash.Bytes(checkSeed, cell))})
	if len(cell) == 0 && r.empty == 0 {
		r.flush()
		r.empty = r.ids[len(r.ids)-1] + 1
	}
	return nil
}

// addPair registers two ids as one cell.
func (r *hashNumberer) addPair(a, b int32) {
	pair := [2]int32{a, b}
	r.push(slot{hash: maphash.Comparable(hashSeed, pair), check: uint32(maphash.Comparable(checkSeed, pair))})
}

func (r *hashNumberer) push(s slot) {
	if r.waiting = append(r.waiting, s); len(r.waiting) == lookupsAtOnce {
		r.flush()
	}
}

func (r *hashNumberer) flush() {
	for 4*(r.count+lookupsAtOnce) > 3*len(r.slots) {
		old := r.slots
		r.slots = make([]slot, max(2*len(old), lookupsAtOnce))
		for _, s := range old {
			if s.id != 0 {
				*r.find(s) = s
			}
		}
	}
	for _, s := range r.waiting {
		r.touched += r.slots[s.hash&uint64(len(r.slots)-1)].id
	}
	for _, s := range r.waiting {
		place := r.find(s)
		if place.id == 0 {
			r.count++
			*place, place.id = s, int32(r.count)
		}
		r.ids = append(r.ids, place.id-1)
	}
	r.waiting = r.waiting[:0]
}

// find returns the slot that holds s, or the free one where it belongs.
func (r *hashNumberer) find(s slot) *slot {
	for i, mask := s.hash, uint64(len(r.slots)-1); ; i++ {
		if place := &r.slots[i&mask]; place.id == 0 || place.hash == s.hash && place.check == s.check {
			return place
		}
	}
}

// finish completes ids, and frees the table.
func (r *hashNumberer) finish() {
	if len(r.waiting) > 0 {
		r.flush()
	}
	r.slots = nil
}

func (r *hashNumberer) removeRows(gone []int) {
	r.finish()
	r.ids = without(r.ids, gone)
	old := renumber(r.ids, r.count)
	r.count, r.empty = len(old), int32(slices.Index(old, r.empty-1))+1
}
