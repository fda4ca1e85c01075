package message

import (
	"fmt"
	"strings"

	"github.com/fitcop/fitcop/internal/base/lists"
)

const mostListed = 30 // names in a message: a few lines of a terminal

// Printable shortens a name from a file, and escapes its control characters, which must not act.
func Printable(name string) string {
	quoted := fmt.Sprintf("%.100q", name)
	return strings.ReplaceAll(quoted[1:len(quoted)-1], `\"`, `"`)
}

// Listed joins the first of the names, each made Printable.
func Listed(names []string) string {
	shown := lists.Map(names[:min(len(names), mostListed)], Printable)
	if len(names) > mostListed {
		shown = append(shown, fmt.Sprintf("and %d more", len(names)-mostListed))
	}
	return strings.Join(shown, ", ")
}

// Plural returns "1 row" or "2 rows".
func Plural(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
