package cli

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fitcop/fitcop/internal/atomicfile"
	"github.com/fitcop/fitcop/internal/report"
	"github.com/fitcop/fitcop/internal/table"
)

// resultsFile is written last and removed first, so a folder that has one is whole.
const resultsFile = "results.json"

const reportFile = "report.html"

// digest returns a hash of all that a table holds.
func digest(t *table.Table) string {
	hash := sha256.New()
	buffer := fmt.Appendf(nil, "%q %d %v %d", t.Names, t.Dropped, t.DroppedBy, len(t.Columns[0]))
	for _, column := range t.Columns {
		for piece := range slices.Chunk(column, 4096) {
			for _, v := range piece {
				buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(v))
			}
			hash.Write(buffer)
			buffer = buffer[:0]
		}
	}
	for _, flags := range t.Flags {
		_ = binary.Write(hash, binary.LittleEndian, flags) // a hash takes anything
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

// stored returns the results in dir, if they have the fingerprint and all the
// files are there. stale says that there are other results.
func stored(dir, fingerprint string, files []string) (doc report.Selection, found, stale bool) {
	text, err := os.ReadFile(filepath.Join(dir, resultsFile))
	if err != nil {
		return doc, false, false
	}
	if json.Unmarshal(text, &doc) != nil || doc.Fingerprint != fingerprint || len(doc.Models) == 0 {
		return doc, false, true
	}
	for _, file := range files {
		if _, err := os.Stat(filepath.Join(dir, file)); err != nil {
			return doc, false, false
		}
	}
	return doc, true, false
}

// openFolder makes dir ready for new results, and sweeps up what a killed run left.
func openFolder(dir string) error {
	if err := atomicfile.MakeDir(dir); err != nil {
		return err
	}
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		if name := entry.Name(); err == nil && (name == resultsFile || strings.HasPrefix(name, atomicfile.TempPrefix)) {
			if err = os.Remove(filepath.Join(dir, name)); errors.Is(err, fs.ErrNotExist) {
				err = nil
			}
		}
	}
	return err
}

func writeResults(w work, doc report.Selection) error {
	return atomicfile.Write(filepath.Join(w.dir, resultsFile), func(file io.Writer) error {
		if w.group == "" {
			return report.Write(file, report.JSON, doc)
		}
		return report.Entry{Group: w.group, Folder: filepath.Base(w.dir), Document: doc}.WriteJSON(file)
	})
}

// writeSummaries stores a batch's tables. Shards share the folder, so each has
// its own names.
func writeSummaries(dir, shard string, origin report.Provenance, all *report.Batch) error {
	suffix := ""
	if shard != "" {
		index, count, _ := parseShard(shard) // groups has checked it
		suffix = fmt.Sprintf("-%d-of-%d", index+1, count)
	}
	return errors.Join(
		atomicfile.Write(filepath.Join(dir, "results"+suffix+".jsonl"), all.WriteJSON),
		atomicfile.Write(filepath.Join(dir, "summary"+suffix+".csv"), all.WriteCSV),
		atomicfile.Write(filepath.Join(dir, "index"+suffix+".html"), func(w io.Writer) error { return all.WriteIndex(w, origin) }),
	)
}
