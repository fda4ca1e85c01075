package cli

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/copula"
)

func wideTable(columns int) io.Reader {
	var text strings.Builder
	for _, format := range []string{"c%d", "%d.5", "%d.25", "%d.75"} {
		for j := range columns {
			fmt.Fprintf(&text, format+" ", j)
		}
		text.WriteString("\n")
	}
	return strings.NewReader(text.String())
}

func TestWideDataIsRefusedWithARemedy(t *testing.T) {
	for _, command := range []string{"kendall", "select", "fit --family tree", "gof --family t", "risk", "margins --out unused", "plot --family gumbel --out unused"} {
		var message strings.Builder
		status := Main(append(strings.Fields(command), "-", "-q"), wideTable(6001), io.Discard, &message)
		if got := message.String(); status != exitFailure || !strings.Contains(got, "6001 columns are too many") || !strings.Contains(got, "--columns") {
			t.Errorf("%s: status %d, %q", command, status, got)
		}
	}
}

func TestTheWidthOfACopulaIsTheLibrarys(t *testing.T) {
	family, _ := copula.LookupFamily("independence")
	_, within := family.New(nil, copulaWidth.most)
	if _, beyond := family.New(nil, copulaWidth.most+1); within != nil || beyond == nil {
		t.Errorf("at the limit: %v; beyond it: %v", within, beyond)
	}
}

func TestAllFamiliesSayWhichWereLeftOut(t *testing.T) {
	var message strings.Builder
	Main(strings.Fields("select - --families all --bootstrap 0"), wideTable(31), io.Discard, &message)
	if !strings.Contains(message.String(), "tree, gaussian and t were not tried") {
		t.Errorf("got %q", message.String())
	}
}
