package datafile_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/datafile"
	"github.com/fitcop/fitcop/internal/app/cli"
	"github.com/fitcop/fitcop/internal/output/report"
	"github.com/fitcop/fitcop/pseudoobs"
)

const claims = "a,b,f\n1,2,0\n3,1,1\n5,7,0\n4,,0\n2,4,0\n"

func read(t *testing.T, text string, opts datafile.Options) datafile.Data {
	t.Helper()
	data, err := datafile.ReadFrom(t.Context(), strings.NewReader(text), opts)
	if err != nil {
		t.Fatalf("%+v: %v", opts, err)
	}
	return data
}

func TestRanksEqualTheCommands(t *testing.T) {
	path := filepath.Join(t.TempDir(), "claims.csv")
	if err := os.WriteFile(path, []byte(claims), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, c := range [][3]string{{"dataset:loss", "loss", "censored"}, {path, "A", "3"}} {
		data, err := datafile.Read(t.Context(), c[0], datafile.Options{Censored: map[string]string{c[1]: c[2]}})
		if err != nil {
			t.Fatal(err)
		}
		sample, err := data.Rank(pseudoobs.Options{Seed: 1})
		if err != nil {
			t.Fatal(err)
		}
		var got, want, messages bytes.Buffer
		if err := report.Write(&got, report.CSV, report.Rows{Names: data.Names(), Values: sample.Uniforms()}); err != nil {
			t.Fatal(err)
		}
		cli.Main([]string{"pobs", c[0], "--censored", c[1] + "=" + c[2]}, nil, &want, &messages)
		if got.String() != want.String() {
			t.Errorf("%s: the ranks differ from the command's, which said %q", c[0], &messages)
		}
	}
}

func TestEachOptionReachesTheReader(t *testing.T) {
	for _, c := range []struct {
		text string
		opts datafile.Options
		want string
	}{
		{claims, datafile.Options{}, "[a b f] [1 3 5 2] 1 [0 1 0]"},
		{claims, datafile.Options{Columns: []string{"F", "1"}}, "[f a] [0 1 0 0 0] 0 [0 0]"},
		{claims, datafile.Options{NA: []string{"5"}}, "[a b f] [1 3 2] 2 [1 1 0]"},
		{"a:b\n1:2\n3:4\n5:7", datafile.Options{Delimiter: ":"}, "[a b] [1 3 5] 0 [0 0]"},
		{"a;b\n1.234;1\n950;3\n2;2", datafile.Options{Decimal: "comma"}, "[a b] [1234 950 2] 0 [0 0]"},
		{"7,9\n1,2\n3,4\n5,7", datafile.Options{Header: "yes"}, "[7 9] [1 3 5] 0 [0 0]"},
		{"7,9\n1,2\n3,4\n5,7", datafile.Options{Skip: 1}, "[V1 V2] [1 3 5] 0 [0 0]"},
		{"\xb3,b\n1,2\n3,4\n5,7", datafile.Options{Encoding: "windows-1250"}, "[ł b] [1 3 5] 0 [0 0]"},
		{"x,a,b\np,1,2\nq,3,4\nTotal,5,7", datafile.Options{KeepTotal: true}, "[a b] [1 3 5] 0 [0 0]"},
	} {
		data := read(t, c.text, c.opts)
		if got := fmt.Sprint(data.Names(), mat.Col(nil, 0, data.Matrix()), data.Dropped(), data.Missing()); got != c.want {
			t.Errorf("%+v: got %s, want %s", c.opts, got, c.want)
		}
	}
}

func TestBadOptions(t *testing.T) {
	for want, opts := range map[string]datafile.Options{
		"the option Delimiter takes":      {Delimiter: "::"},
		"the option Decimal takes":        {Decimal: "dot"},
		"the option Header takes":         {Header: "true"},
		"the option Encoding takes":       {Encoding: "morse"},
		"the option Skip takes":           {Skip: -1},
		"the option MaxLineMiB takes":     {MaxLineMiB: 101},
		"the option MaxUnpackedMiB takes": {MaxUnpackedMiB: -1},
		"raise the option MaxRows":        {MaxRows: 2},
		"raise the option MaxColumns":     {MaxColumns: 2},
		"the option Sheet is for xlsx":    {Sheet: "1"},
		"a copula needs at least 2":       {Columns: []string{"a"}},
		`no column ""`:                    {Censored: map[string]string{"a": ""}},
		`"c" is not among the columns`:    {Censored: map[string]string{"c": "f"}},
		"names column a twice":            {Censored: map[string]string{"a": "f", "1": "f"}},
	} {
		if _, err := datafile.ReadFrom(t.Context(), strings.NewReader(claims), opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestMisuseGivesAnError(t *testing.T) {
	ctx, none := t.Context(), datafile.Options{}
	var noContext context.Context
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	failure := func(_ datafile.Data, err error) error { return err }
	_, empty := datafile.Data{}.Rank(pseudoobs.Options{})
	_, renamed := read(t, claims, none).Rank(pseudoobs.Options{Names: []string{"x", "y", "z"}})
	for _, c := range []struct {
		err  error
		want string
	}{
		{failure(datafile.ReadFrom(ctx, nil, none)), "the reader is nil"},
		{failure(datafile.ReadFrom(ctx, (*bytes.Buffer)(nil), none)), "the reader is nil"},
		{failure(datafile.Read(noContext, "dataset:loss", none)), "the context is nil"},
		{failure(datafile.Read(cancelled, "dataset:loss", none)), context.Canceled.Error()},
		{failure(datafile.Read(ctx, "", none)), "the path is empty"},
		{failure(datafile.Read(ctx, "dataset:none", none)), "unknown data set"},
		{empty, "empty"},
		{renamed, "come from the file"},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got %v, want %q", c.err, c.want)
		}
	}
	if err := failure(datafile.Read(ctx, "-", none)); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("got %v, want a missing file", err)
	}
}

func TestDataCannotBeChanged(t *testing.T) {
	data := read(t, claims, datafile.Options{Censored: map[string]string{"a": "f"}})
	data.Names()[0], data.Censored()[0][0] = "changed", true
	if got := fmt.Sprint(data.Names(), data.Censored()); got != "[a b] map[0:[false true false false]]" {
		t.Errorf("got %s", got)
	}
}
