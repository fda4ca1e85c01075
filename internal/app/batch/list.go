package batch

import (
	"fmt"
	"iter"
	"math"
	"sort"

	"github.com/fitcop/fitcop/internal/base/message"
)

// mostGroups is as many as one run takes, and as many as have their folders' names compared.
// A run keeps about a hundred bytes for each, and takes hours over so many.
const mostGroups = 10_000_000

// A List holds the groups of a shard. It makes a pair only when it is asked for, as
// their number grows with the square of the columns.
type List struct {
	blocks  []block
	total   int64 // of all shards
	shard   Shard
	folders *folderNames // nil until NameFolders
}

// A block is one group, or all the pairs of its columns.
type block struct {
	name   string
	file   *file
	rows   []int32
	first  int64 // the index of its first group among those of all shards
	paired bool
}

func (l *List) add(g Group, pairs bool) {
	b, count := block{name: g.Name, file: g.file, rows: g.rows, first: l.total}, int64(1)
	if pairs && len(g.file.frame.Names) >= 2 {
		d := len(g.file.frame.Names)
		b.paired, count = true, pairsBefore(d-1, d)
	}
	l.blocks, l.total = append(l.blocks, b), l.total+count
}

// pairsBefore counts the pairs of d columns whose first column comes before column i.
func pairsBefore(i, d int) int64 { return int64(i) * (2*int64(d) - int64(i) - 1) / 2 }

func (l *List) checkSize() error {
	if count := l.shard.count(l.total); count > mostGroups {
		return message.New("this run would have %d groups, and the most is %d: choose fewer columns for %v with %v, or share the groups among runs with %v",
			count, mostGroups, message.Flag("pairs"), message.Columns, message.Flag("shard").Is(fmt.Sprint("K/", (l.total+mostGroups-1)/mostGroups)))
	}
	return nil
}

// Len returns the number of groups in the shard.
func (l *List) Len() int { return int(min(l.shard.count(l.total), math.MaxInt32)) }

// At returns the shard's i-th group. It is safe for concurrent use.
func (l *List) At(i int) Group {
	index := l.shard.index(i)
	g := l.ofAllShards(index)
	if l.folders != nil {
		g.Folder = l.folders.of(index, g.Name)
	}
	return g
}

// All yields the shard's groups in order.
func (l *List) All() iter.Seq[Group] {
	return func(yield func(Group) bool) {
		for i := 0; i < l.Len() && yield(l.At(i)); {
			i++
		}
	}
}

func (l *List) ofAllShards(index int64) Group {
	b := &l.blocks[sort.Search(len(l.blocks), func(k int) bool { return l.blocks[k].first > index })-1]
	g := Group{Name: b.name, file: b.file, rows: b.rows}
	if !b.paired {
		return g
	}
	names, pair := b.file.frame.Names, index-b.first
	i := sort.Search(len(names), func(i int) bool { return pairsBefore(i+1, len(names)) > pair })
	j := i + 1 + int(pair-pairsBefore(i, len(names)))
	g = g.part(names[i] + " ~ " + names[j])
	g.columns = []int{i, j}
	return g
}
