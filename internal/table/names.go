package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// findColumn returns the index of a column given by name or by position from 1.
func findColumn(names []string, ref string) (int, error) { return findName("column", names, ref) }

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
	return 0, fmt.Errorf("no %s %q: the file has %s", what, ref, listed(names))
}

func fold(name string) string { return strings.ToLower(norm.NFC.String(cellText([]byte(name)))) }

func nearest(names []string, wanted string) (best string) {
	least := min(len(wanted), 2+len(wanted)/4+1)
	for _, name := range names {
		folded := fold(name)
		distance := editDistance([]rune(folded), []rune(wanted))
		if len(wanted) >= 3 && strings.Contains(folded, wanted) {
			distance = min(distance, 2)
		}
		if distance < least {
			best, least = name, distance
		}
	}
	return best
}

func editDistance(a, b []rune) int {
	costs := make([]int, len(b)+1)
	for j := range costs {
		costs[j] = j
	}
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
