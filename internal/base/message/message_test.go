package message

import (
	"context"
	"errors"
	"fmt"
	"io"
	"testing"
)

func TestEachInterfaceNamesAnOptionItsOwnWay(t *testing.T) {
	for option, want := range map[Option][wordings]string{
		MaxRows:                        {"the option MaxRows", "--max-rows", "`max_rows`", "`max_rows`"},
		Criterion.Is("bic"):            {`the option Criterion "bic"`, "--criterion bic", `criterion="bic"`, `criterion = "bic"`},
		NA.Is("-999"):                  {`the option NA "-999"`, "--na -999", "na=-999", "na = -999"},
		NA.Is("NaN"):                   {`the option NA "NaN"`, "--na NaN", `na="NaN"`, `na = "NaN"`},
		Flag("test").Is("3"):           {"--test 3", "--test 3", "test=3", "test = 3"},
		Sheet.Is("Ann's"):              {`the option Sheet "Ann's"`, `--sheet 'Ann'\''s'`, `sheet="Ann's"`, `sheet = "Ann's"`},
		Event.Maps("t", "died"):        {`the option Event {"t": "died"}`, "--event t=died", `event={"t": "died"}`, `event = c(t = "died")`},
		Truncated.Maps("a b", "5"):     {`the option Truncated {"a b": "5"}`, "--truncated 'a b=5'", `truncated={"a b": 5}`, `truncated = c("a b" = 5)`},
		Long.Lists("day", "paid, net"): {`the option Long [day,"paid, net"]`, `--long 'day,"paid, net"'`, `long=["day", "paid, net"]`, `long = c("day", "paid, net")`},
	} {
		for w := range wordings {
			if got := w.Of(New("use %v", option)); got != "use "+want[w] {
				t.Errorf("got %s, want %s", got, want[w])
			}
		}
	}
}

func TestAWrappedMessageKeepsItsDataAndItsWording(t *testing.T) {
	inner := New("%q ends early (%w): raise %v", Column("the option Skip"), io.EOF, MaxRows)
	err := errors.Join(fmt.Errorf("a.csv: %w", New("%v: %w", Sheet, fmt.Errorf("row 3: %w", inner))), New("see %v", Exact))
	if got, want := Command.Of(err), "a.csv: --sheet: row 3: \"the option Skip\" ends early (EOF): raise --max-rows\nsee --exact"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := Go.Of(err); got != err.Error() {
		t.Errorf("got %q, want %q", got, err)
	}
	if m, _ := errors.AsType[Message](err); m.Option != Sheet || m.Column != "the option Skip" || !errors.Is(m, io.EOF) {
		t.Errorf("got %#v", m)
	}
}

func TestTheContextChoosesTheWording(t *testing.T) {
	m := New("%v counts in full", Exact)
	if got := m.For(context.Background()); got != "the option Exact counts in full" {
		t.Errorf("got %q", got)
	}
	if got := m.For(WithWording(context.Background(), Command)); got != "--exact counts in full" {
		t.Errorf("got %q", got)
	}
}
