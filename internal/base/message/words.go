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

// MostNamed is how many things a sentence names one by one.
const MostNamed = 8

// List joins words as "a, b and c", and counts those beyond MostNamed.
func List(words []string) string {
	if len(words) > MostNamed {
		words = append(words[:MostNamed:MostNamed], fmt.Sprintf("%d more", len(words)-MostNamed))
	}
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}
