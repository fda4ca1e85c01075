package batch

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/input/table"
)

// Names returns the names in the folder that match, in order.
func (f Folder) Names(match func(name string) bool) []string {
	entries, _ := os.ReadDir(f.Dir) // a folder that cannot be listed shows nothing
	return lists.Filter(lists.Map(entries, os.DirEntry.Name), match)
}

// Withdraw removes those of the files that fitcop wrote, and a group's folder if
// that empties it. It returns the names of the files that remain.
func (f Folder) Withdraw(names []string) (remain []string) {
	if i := slices.Index(names, ResultsFile); i > 0 { // it goes first, as it marks the folder as whole
		names = slices.Concat(names[i:i+1], names[:i], names[i+1:])
	}
	for _, name := range names {
		if !f.wrote(name) || os.Remove(filepath.Join(f.Dir, name)) != nil {
			remain = append(remain, name)
		}
	}
	if info, err := os.Lstat(f.Dir); err == nil && info.IsDir() && f.Group != "" && len(names) > 0 {
		_ = os.Remove(f.Dir) // this fails, as it should, if anything is left in it
	}
	return remain
}

// IsOfOtherData says whether the folder's report is known to be of other content than the file has now.
func (f Folder) IsOfOtherData(ctx context.Context, path string) bool {
	page := f.read(ReportFile)
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || !isOurs(ReportFile, page) {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	checksum, err := table.Checksum(ctx, file)
	return err == nil && !bytes.Contains(page, []byte(checksum))
}

// summaryName matches the JSON lines of a batch, and captures the number of its shards.
var summaryName = regexp.MustCompile(`^results(?:-\d+-of-(\d+))?\.jsonl$`)

// OtherResults returns the names in out that hold the results of another run than that of
// the groups, which are nil for a single run. Other shards of the same batch do not count.
func OtherResults(out string, groups *List) []string {
	top := Folder{Dir: out}
	return top.Names(func(name string) bool {
		if parts := summaryName.FindStringSubmatch(name); parts != nil {
			shards, _ := strconv.Atoi(parts[1]) // 0 for a whole batch
			return groups == nil || shards != groups.shard.n
		}
		if groups == nil {
			return false
		}
		if name == ResultsFile {
			return top.wrote(name)
		}
		folders := groups.folders
		return folders.taken != nil && !folders.has(name) && Folder{Dir: filepath.Join(out, name)}.wrote(ResultsFile)
	})
}
