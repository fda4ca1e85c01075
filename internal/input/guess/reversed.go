package guess

import (
	"fmt"
	"math"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
)

// One end of observation gives two columns the same value wherever it cuts both.
const (
	fewestShared = 5    // such rows; fewer may agree by chance
	nearlyAll    = 0.9  // of them agree, which allows for slips in the records,
	seldom       = 0.25 // and at most this share of the other rows, which allows for rounding
	mostPartners = 8    // flagged columns that each is compared with; bounds the cost
)

// reversedFlags warns of flags that seem to mean the opposite of what was
// declared. The data decides where it can, and otherwise the flag's name.
func (t Sample) reversedFlags() (warnings []message.Message) {
	flagged := lists.Filter(lists.Indices[int](len(t.Columns)), func(j int) bool { return t.Flags[j].Censored != nil })
	for at, j := range flagged {
		declared := declaration{Column: t.Names[j], Flag: t.Flags[j].Name, Event: t.Flags[j].Event}
		from := max(at-mostPartners/2, 0)
		reason, decided := t.reversedByData(j, flagged[from:min(from+mostPartners+1, len(flagged))])
		if named, _ := senseOfName(declared.Flag); !decided && named != unknownSense && (named == meansObserved) != declared.Event {
			reason = "its name suggests the opposite"
		}
		if reason == "" {
			continue
		}
		taken, meant := "censored", "observed"
		if declared.Event {
			taken, meant = meant, taken
		}
		declared.Event = !declared.Event
		warnings = append(warnings, message.New("the flag %s looks reversed: 1 was taken to mean %s, but %s; if 1 means %s, use %v",
			message.Column(declared.Flag), taken, reason, meant, declared.option()))
	}
	return warnings
}

// reversedByData says whether the data decides the direction of column j's flag,
// and gives a reason if it is reversed.
func (t Sample) reversedByData(j int, partners []int) (reason string, decided bool) {
	name, flags := message.Printable(t.Names[j]), t.Flags[j].Censored
	for _, other := range partners {
		if other == j {
			continue
		}
		switch t.sharedEnd(j, other) {
		case meansCensored:
			return "", true
		case meansObserved:
			return fmt.Sprintf("%s equals %s in rows taken as observed, as it would where one end of observation cuts both", name, message.Printable(t.Names[other])), true
		case unknownSense:
		}
	}
	censored := splitByFlag(t.Columns[j], judgedStep(len(flags), rowsToJudge), func(i int) (bool, bool) { return flags[i], true })
	switch {
	case censored.markedAreCapped():
		return "", true
	case censored.swapped().markedAreCapped():
		return fmt.Sprintf("the values of %s taken as observed heap on limits at the top", name), true
	}
	return "", false
}

// sharedEnd looks for the one combination of two flags under which their columns
// are equal, and returns what column a is taken to be there.
func (t Sample) sharedEnd(a, b int) sense {
	const ofA, ofB = 1, 2 // a combination has the bits of the columns that are censored
	var rows, equal [4]float64
	x, y, flagsA, flagsB := t.Columns[a], t.Columns[b], t.Flags[a].Censored, t.Flags[b].Censored
	for i, step := 0, judgedStep(len(x), rowsToJudge); i < len(x); i += step {
		if math.IsNaN(x[i]) || math.IsNaN(y[i]) {
			continue
		}
		combination := 0
		if flagsA[i] {
			combination |= ofA
		}
		if flagsB[i] {
			combination |= ofB
		}
		if rows[combination]++; x[i] == y[i] {
			equal[combination]++
		}
	}
	allRows, allEqual := rows[0]+rows[1]+rows[2]+rows[3], equal[0]+equal[1]+equal[2]+equal[3]
	for k := range rows {
		switch {
		case rows[k] < fewestShared || equal[k] < nearlyAll*rows[k] || allEqual-equal[k] >= seldom*(allRows-rows[k]):
		case k == ofA|ofB:
			return meansCensored
		case equal[ofA|ofB] > seldom*rows[ofA|ofB], k == ofB && rows[ofA|ofB] == 0:
			// Here one event may end the watch for the other, as death does for a relapse.
		case k&ofA == 0:
			return meansObserved
		default:
			return meansCensored
		}
	}
	return unknownSense
}
