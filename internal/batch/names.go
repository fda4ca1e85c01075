package batch

import (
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

// nameFolders gives each group a folder name that is safe on every system, and
// unique even where letter case is ignored. A name that had to change ends in a
// hash of the original. No name has a dot, so none is that of a summary file.
func nameFolders(groups []Group) {
	taken := map[string]bool{}
	for i := range groups {
		name := groups[i].Name
		stem := strings.Trim(unsafeRun.ReplaceAllString(name, "_"), "_-")
		if stem = stem[:min(len(stem), longestStem)]; stem == "" || windowsNames.MatchString(stem) {
			stem = "group" + stem
		}
		folder := stem
		for attempt := 0; folder == stem && stem != name || taken[strings.ToLower(folder)]; attempt++ {
			hash := sha256.Sum256(fmt.Append(nil, attempt, name))
			folder = fmt.Sprintf("%s-%x", stem, hash[:hashBytes])
		}
		groups[i].Folder, taken[strings.ToLower(folder)] = folder, true
	}
}
