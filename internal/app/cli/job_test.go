package cli

import (
	"context"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/fitcop/fitcop/internal/output/report"
)

func TestAJobGetsWhatItTakes(t *testing.T) {
	for _, c := range []struct {
		takes      inputKind
		text, want string
	}{
		{ranksOnly, "a,b\n5,1\n2,3\n9,2", "ranks"},
		{columnsAlone, "a\n5\n2\n9", "[[5 2 9]]"},
		{rowsOfAmounts, "a,b\n5,1\n2,3\n9,2", "[[5 2 9] [1 3 2]]"},
	} {
		got, a := "", &app{stdin: strings.NewReader(c.text), stdout: io.Discard, stderr: io.Discard}
		run := func(_ context.Context, in *input, _ work) (report.Document, error) {
			if in.sample != nil {
				got = "ranks"
			}
			if in.amounts != nil {
				got += fmt.Sprint(in.amounts.Columns)
			}
			return report.Files{}, nil
		}
		if err := a.runJob(t.Context(), []string{"-"}, job{data: &dataFlags{}, takes: c.takes, run: run}); err != nil || got != c.want {
			t.Errorf("got %q, %v; want %q", got, err, c.want)
		}
	}
}
