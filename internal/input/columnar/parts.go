package columnar

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"path"
	"slices"
	"strings"
)

// findParts lists the files of a folder that hold rows, in natural order.
func findParts(folder fs.FS) ([]string, error) {
	var parts []string
	err := fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		if err := checkUnversioned(folder, name); err != nil {
			return err
		}
		switch {
		case isLitter(entry) && entry.IsDir():
			return fs.SkipDir
		case isLitter(entry) || entry.IsDir():
			return nil
		}
		info, err := fs.Stat(folder, name) // follows a link
		if err != nil {
			return err
		}
		if !info.Mode().IsRegular() {
			return fmt.Errorf("%.200q is a link to a folder, or no ordinary file: put the parts themselves there", name)
		}
		parts = append(parts, name)
		return nil
	})
	if err == nil && parts == nil {
		err = errors.New("no data: the folder holds no Parquet files")
	}
	slices.SortStableFunc(parts, compareNaturally)
	return parts, err
}

// isLitter recognises what writers and file managers leave beside the parts.
func isLitter(entry fs.DirEntry) bool {
	name := strings.ToLower(entry.Name())
	isPartition := entry.IsDir() && strings.Contains(name, "=")
	return name[0] == '.' || name[0] == '_' && !isPartition ||
		strings.HasSuffix(name, ".crc") || strings.HasSuffix(name, "_$folder$") || name == "thumbs.db" || name == "desktop.ini"
}

// checkUnversioned refuses the log of a table format, in which only the log knows the parts that count.
func checkUnversioned(folder fs.FS, name string) error {
	var kind, reader string
	switch path.Base(name) {
	case "_delta_log":
		kind, reader = "a Delta Lake", "DuckDB's delta_scan"
	case ".hoodie":
		kind, reader = "a Hudi", "Spark"
	case "metadata":
		entries, _ := fs.ReadDir(folder, name) // the walk reports what cannot be read
		if slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return strings.Contains(e.Name(), ".metadata.json") }) {
			kind, reader = "an Iceberg", "DuckDB's iceberg_scan"
		}
	}
	if kind == "" {
		return nil
	}
	return fmt.Errorf("this is %s table, whose files may include rows that were deleted or replaced: read it with %s, and write it as Parquet", kind, reader)
}

// compareNaturally compares runs of digits as numbers, so that part-2 comes before part-10.
func compareNaturally(a, b string) int {
	cutDigits := func(s string) (digits, rest string) {
		rest = strings.TrimLeft(s, "0123456789")
		return s[:len(s)-len(rest)], rest
	}
	for a != "" && b != "" {
		x, afterX := cutDigits(a)
		y, afterY := cutDigits(b)
		order := cmp.Compare(a[0], b[0])
		if a, b = a[1:], b[1:]; x != "" && y != "" {
			x, y, a, b = strings.TrimLeft(x, "0"), strings.TrimLeft(y, "0"), afterX, afterY
			order = cmp.Or(cmp.Compare(len(x), len(y)), strings.Compare(x, y))
		}
		if order != 0 {
			return order
		}
	}
	return cmp.Compare(len(a), len(b))
}

// partitionsOf reads the folders named key=value on the way to a part.
func partitionsOf(name string) (keys, values []string) {
	for folder := range strings.SplitSeq(path.Dir(name), "/") {
		if key, value, ok := strings.Cut(folder, "="); ok && key != "" {
			if value == "__HIVE_DEFAULT_PARTITION__" {
				value = ""
			}
			keys, values = append(keys, unescaped(key)), append(values, unescaped(value))
		}
	}
	return keys, values
}

func unescaped(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		return plain
	}
	return text // a bare percent sign
}
