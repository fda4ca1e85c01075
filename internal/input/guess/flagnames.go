package guess

import (
	"slices"
	"strings"

	"github.com/fitcop/fitcop/internal/base/message"
)

// A sense is what a 1 in a flag stands for.
type sense int

const (
	unknownSense sense = iota
	meansCensored
	meansObserved
)

// A declaration says which column a flag belongs to, and whether a 1 means observed.
type declaration struct {
	Column, Flag string
	Event        bool
}

func (d declaration) option() message.Option {
	option := message.Censored
	if d.Event {
		option = message.Event
	}
	return option.Maps(message.Printable(d.Column), message.Printable(d.Flag))
}

// The words in the names of flags.
var (
	censoredWords = strings.Fields("censored censor censoring cens cen rightcensored iscensored capped cap iscapped limited atlimit maxed " +
		"alive survived surviving living inforce open censuré censure zensiert censurado")
	observedWords = strings.Fields("dead death died deceased isdead event evt status observed uncensored uncens uncapped " +
		"delta failed failure fail closed settled décès deces ereignis verstorben evento")
	neutralWords = strings.Fields("flag flg indicator ind")
	negations    = strings.Fields("not non no un")
)

const digits = "0123456789"

// senseOfName reads a name such as dead1, is_censored or notCapped. A word for
// censoring prevails, as in censoring_status.
func senseOfName(name string) (s sense, isFlag bool) {
	words := nameWords(name)
	has := func(list []string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(list, strings.Trim(word, digits)) })
	}
	censored := has(censoredWords)
	switch {
	case !censored && !has(observedWords):
		return unknownSense, has(neutralWords)
	case censored != has(negations):
		return meansCensored, true
	}
	return meansObserved, true
}

// namesake returns the index of the name that the flag's name points to, or
// −1. loss_capped points to loss, dead2 to t2, and dead_m to age_m.
func namesake(flag string, names []string) int {
	words, number := nameWords(flag), endNumber(flag)
	for _, matches := range []func(name string) bool{
		func(name string) bool {
			return !slices.ContainsFunc(nameWords(name), func(word string) bool { return !slices.Contains(words, word) })
		},
		func(name string) bool { return number != "" && endNumber(name) == number },
		func(name string) bool {
			return slices.ContainsFunc(nameWords(name), func(word string) bool { return slices.Contains(words, word) })
		},
	} {
		// Of age1 and entry1, the variable usually comes first.
		if j := slices.IndexFunc(names, matches); j >= 0 {
			return j
		}
	}
	return -1
}

func endNumber(name string) string { return name[len(strings.TrimRight(name, digits)):] }

// isShortFlagName recognises c1 or d1 beside a variable such as t1, as textbooks write them.
func isShortFlagName(flag string, names []string) bool {
	number := endNumber(flag)
	stem := func(name string) string { return strings.ToLower(strings.TrimRight(name, digits+"_. ")) }
	return number != "" && (stem(flag) == "c" || stem(flag) == "d") &&
		slices.ContainsFunc(names, func(name string) bool { return endNumber(name) == number && stem(name) != stem(flag) })
}
