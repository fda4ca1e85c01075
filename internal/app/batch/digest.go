package batch

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/input/table"
)

// digestChunk is the number of values hashed at a time: 32 KiB, which stays in the cache.
const digestChunk = 4096

// Digest returns a hash of all that a table holds, to go into a Fingerprint.
func Digest(t *table.Table) string {
	hash := sha256.New()
	buffer := fmt.Appendf(nil, "%q %d %v %d", t.Names, t.Dropped, t.DroppedBy, len(t.Columns[0]))
	columns, entries := slices.Clone(t.Columns), t.Entries()
	for _, j := range slices.Sorted(maps.Keys(entries)) {
		columns = append(columns, entries[j])
	}
	for _, truncation := range t.Truncations() {
		buffer = fmt.Appendf(buffer, " %q", truncation)
	}
	for _, dates := range t.Dates {
		columns = append(columns, lists.Map(slices.Concat(dates.Used, dates.Dropped), func(date time.Time) float64 { return float64(date.Unix()) }))
	}
	for _, column := range columns {
		for piece := range slices.Chunk(column, digestChunk) {
			for _, v := range piece {
				buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(v))
			}
			hash.Write(buffer)
			buffer = buffer[:0]
		}
	}
	for _, flags := range t.Flags {
		_ = binary.Write(hash, binary.LittleEndian, flags) // writing to a hash cannot fail
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

// Fingerprint returns one hash of all that decides a group's results: the
// program's version, the Digest of the data, and the options.
func Fingerprint(parts ...string) string {
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%q", parts)))
}
