package batch

import (
	"encoding/json"
	"os"
	"path/filepath"
	"sync/atomic"

	"github.com/fitcop/fitcop/internal/output/report"
)

// A Resumer finds the documents of type D that an earlier run stored, and counts
// them. The zero value is ready, and it is safe for concurrent use.
type Resumer[D report.Document] struct {
	// Usable, if set, refuses a document that parses but lacks what the caller needs.
	Usable func(D) bool

	kept, outdated atomic.Int64
}

// Find returns the folder's stored document, if it has the fingerprint and the
// files that go with it are all there.
func (r *Resumer[D]) Find(folder Folder, fingerprint string, files []string) (doc D, found bool) {
	text, err := os.ReadFile(filepath.Join(folder.Dir, ResultsFile))
	if err != nil {
		return doc, false
	}
	var stored struct {
		Fingerprint string `json:"fingerprint"`
	}
	if json.Unmarshal(text, &stored) != nil || stored.Fingerprint != fingerprint ||
		json.Unmarshal(text, &doc) != nil || r.Usable != nil && !r.Usable(doc) {
		r.outdated.Add(1)
		return doc, false
	}
	for _, file := range files {
		if _, err := os.Stat(filepath.Join(folder.Dir, file)); err != nil {
			return doc, false
		}
	}
	r.kept.Add(1)
	return doc, true
}

// Counts returns how many documents Find has returned, and how many it has refused
// as damaged or as being of other data or options.
func (r *Resumer[D]) Counts() (kept, outdated int64) { return r.kept.Load(), r.outdated.Load() }
