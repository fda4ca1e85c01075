package batch

import (
	"context"
	"crypto/sha256"
	"fmt"
	"regexp"
	"strings"
)

// Stored results are found again by their folder's name, so these must not change.
const (
	longestStem = 60 // bytes; leaves most of Windows' 260 for the rest of the path
	hashBytes   = 4  // enough to make a clash rare; a clash is hashed again
)

var (
	unsafeRun    = regexp.MustCompile(`[^A-Za-z0-9_-]+`)
	windowsNames = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)$`)
)

// folderNames gives each group a folder name that is safe on every system, and
// unique even where letter case is ignored. A name that had to change ends in a
// hash of the original. No name has a dot, so none is that of a summary file.
type folderNames struct {
	taken   map[folderKey]struct{} // nil if the groups are too many: each name then ends in its group's number
	renamed map[int64]string       // by group, where its first choice was taken
}

// A folderKey stands for a name in any letter case, in less memory.
type folderKey [12]byte

func keyOf(folder string) folderKey {
	hash := sha256.Sum256([]byte(strings.ToLower(folder)))
	return folderKey(hash[:])
}

// NameFolders gives the groups their Folder. It looks at the groups of all shards,
// so that those agree on the names.
func (l *List) NameFolders(ctx context.Context) error {
	l.folders = &folderNames{}
	if l.total > mostGroups {
		return nil
	}
	l.folders.taken, l.folders.renamed = make(map[folderKey]struct{}, l.total), map[int64]string{}
	for index := int64(0); index < l.total && ctx.Err() == nil; index++ {
		l.folders.claim(index, l.ofAllShards(index).Name)
	}
	return ctx.Err()
}

func (n *folderNames) claim(index int64, name string) {
	first, stem := firstChoice(name)
	folder := first
	for attempt := 0; n.has(folder); attempt++ {
		folder = hashed(stem, name, attempt)
	}
	if n.taken[keyOf(folder)] = struct{}{}; folder != first {
		n.renamed[index] = folder
	}
}

func (n *folderNames) has(folder string) bool {
	_, found := n.taken[keyOf(folder)]
	return found
}

func (n *folderNames) of(index int64, name string) string {
	if folder, found := n.renamed[index]; found {
		return folder
	}
	folder, _ := firstChoice(name)
	if n.taken == nil {
		return fmt.Sprintf("%s-%d", folder, index+1)
	}
	return folder
}

func firstChoice(name string) (folder, stem string) {
	stem = strings.Trim(unsafeRun.ReplaceAllString(name, "_"), "_-")
	if stem = stem[:min(len(stem), longestStem)]; stem == "" || windowsNames.MatchString(stem) {
		stem = "group" + stem
	}
	if stem == name {
		return stem, stem
	}
	return hashed(stem, name, 0), stem
}

func hashed(stem, name string, attempt int) string {
	hash := sha256.Sum256(fmt.Append(nil, attempt, name))
	return fmt.Sprintf("%s-%x", stem, hash[:hashBytes])
}
