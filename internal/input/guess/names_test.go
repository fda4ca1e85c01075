package guess

import (
	"strings"
	"testing"
)

func TestNamesOfFlags(t *testing.T) {
	for name, want := range map[string]sense{
		"dead1": meansObserved, "Status": meansObserved, "notCensored": meansObserved, "censoring_status": meansCensored,
		"is_capped": meansCensored, "flag": unknownSense, "capital": unknownSense,
	} {
		if got, isFlag := senseOfName(name); got != want || isFlag == (name == "capital") {
			t.Errorf("%s: got %v, %v", name, got, isFlag)
		}
	}
}

func TestEveryLabelPassesTheQuickTest(t *testing.T) {
	for word := range statisticByWord {
		for _, cell := range []string{word, strings.ToUpper(word), word + ":", "Grand " + word} {
			if !MayBeLabel([]byte(cell)) || ParseLabel(cell) == nil {
				t.Errorf("%q is no label", cell)
			}
		}
	}
}
