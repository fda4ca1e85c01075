package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
)

const (
	typos        = 2 // edits within which a name is suggested: two swapped letters cost 2
	bytesPerTypo = 4 // a longer name is allowed one more edit for every so many bytes
	shortestPart = 3 // a shorter text is part of too many names to suggest one
)

// findColumn returns the index of a column given by name or by position from 1.
func findColumn(names []string, ref string) (int, error) { return findName("column", names, ref) }

// IndexAmong finds one of the columns in use, by its name or by its position in
// the file, and returns its index in names, or −1.
func IndexAmong(names []string, positions []int, name string) int {
	if j := slices.Index(names, name); j >= 0 {
		return j
	}
	if position, err := strconv.Atoi(name); err == nil {
		return slices.Index(positions, position)
	}
	return slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(n, name) })
}

// findName prefers the exact name, then one in another letter case, then a position.
func findName(what string, names []string, ref string) (int, error) {
	wanted := fold(ref)
	for _, matches := range []func(string) bool{
		func(name string) bool { return name == ref },
		func(name string) bool { return fold(name) == wanted },
	} {
		if i := slices.IndexFunc(names, matches); i >= 0 {
			if slices.ContainsFunc(names[i+1:], matches) {
				return 0, fmt.Errorf("several %ss are named %q: give a position instead", what, ref)
			}
			return i, nil
		}
	}
	if position, err := strconv.Atoi(wanted); err == nil {
		if position < 1 || position > len(names) {
			return 0, fmt.Errorf("no %s %d: positions run from 1 to %d", what, position, len(names))
		}
		return position - 1, nil
	}
	if near := nearest(names, wanted); near != "" {
		return 0, fmt.Errorf("no %s %q: did you mean %.100q?", what, ref, near)
	}
	return 0, fmt.Errorf("no %s %q: the file has %s", what, ref, message.Listed(names))
}

// fold returns the form in which names are compared: trimmed, composed and in lower case.
func fold(name string) string { return strings.ToLower(norm.NFC.String(cellText([]byte(name)))) }

// nearest returns the name that wanted is most likely a misspelling of, or "".
func nearest(names []string, wanted string) (best string) {
	least := min(len(wanted), typos+len(wanted)/bytesPerTypo+1)
	for _, name := range names {
		folded := fold(name)
		distance := editDistance([]rune(folded), []rune(wanted))
		if len(wanted) >= shortestPart && strings.Contains(folded, wanted) {
			distance = min(distance, typos)
		}
		if distance < least {
			best, least = name, distance
		}
	}
	return best
}

func editDistance(a, b []rune) int {
	costs := lists.Indices[int](len(b) + 1)
	for i := range a {
		diagonal := costs[0]
		costs[0] = i + 1
		for j := range b {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, costs[j+1] = costs[j+1], min(diagonal, costs[j]+1, costs[j+1]+1)
		}
	}
	return costs[len(b)]
}
