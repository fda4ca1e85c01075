package report

import (
	"encoding/json"
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestStoredRiskWithoutTheLaterKeysIsJudgedAndPrinted(t *testing.T) {
	const released = "../../testing/promises/testdata/released/9ecd6c4/"
	// The tests rejected only the margins of north, as its stored warning says.
	for folder, rejected := range map[string]bool{"risk": false, "risk-batch/north": true} {
		stored, err := os.ReadFile(released + folder + "/results.json")
		if err != nil {
			t.Fatal(err)
		}
		var doc Risk
		if err := json.Unmarshal(stored, &doc); err != nil {
			t.Fatal(err)
		}
		if doc.Rejected != rejected {
			t.Errorf("%s: rejected is %t", folder, doc.Rejected)
		}
		text := doc.text()
		if !strings.Contains(text, "Capital at 99.5%") || regexp.MustCompile(`own VaR|less mean|perfect|NaN|TVaR.* 0\b[^.]`).MatchString(text) {
			t.Errorf("%s: want the shares, and no figure that was not stored:\n%s", folder, text)
		}
	}
}

func TestAStoredVerdictOutranksThePValues(t *testing.T) {
	var doc Risk
	if err := json.Unmarshal([]byte(`{"rejected": false, "fit": {"margins": [{"p": 0.01}]}}`), &doc); err != nil || doc.Rejected {
		t.Errorf("rejected is %t (%v)", doc.Rejected, err)
	}
}
