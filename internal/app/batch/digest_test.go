package batch

import (
	"strings"
	"testing"

	"github.com/fitcop/fitcop/internal/input/table"
	"github.com/fitcop/fitcop/internal/testing/testkit"
)

func TestEveryDateIsPartOfTheDigest(t *testing.T) {
	const text = "when,a,b\n2001,5,1\n2002,3,7\n2003,,4\n2004,9,2\n"
	digests := map[string]bool{}
	for _, year := range []string{"none", "2002", "2003"} {
		frame := testkit.Must(table.Read(t.Context(), strings.NewReader(strings.Replace(text, year, "2010", 1)), table.Options{Date: "when"}))
		digests[Digest(testkit.Must(frame.Table(nil, nil)))] = true
	}
	if len(digests) != 3 {
		t.Errorf("three files have %d digests", len(digests))
	}
}
