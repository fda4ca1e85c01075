package batch

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"
)

var three = listOf("a", "b", "c")

func TestResultsComeInOrderWhenTheFirstEndsLast(t *testing.T) {
	othersDone := make(chan struct{})
	var got []string
	err := Run(t.Context(), three, Job[string]{
		Workers: 6,
		Work: func(_ context.Context, g Group, workers int) string {
			if g.Name == "a" {
				<-othersDone
			}
			return fmt.Sprint(g.Name, workers)
		},
		Deliver: func(result string) error { got = append(got, result); return nil },
		Progress: func(done, total int) {
			if done == total-1 {
				close(othersDone)
			}
		},
	})
	if err != nil || !slices.Equal(got, []string{"a2", "b2", "c2"}) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestAFailedDeliveryEndsTheRun(t *testing.T) {
	full, worked := errors.New("the disk is full"), 0
	err := Run(t.Context(), three, Job[int]{
		Workers: 1,
		Work:    func(context.Context, Group, int) int { worked++; return worked },
		Deliver: func(int) error { return full },
	})
	if !errors.Is(err, full) || worked != 1 {
		t.Errorf("got %v after %d groups", err, worked)
	}
}

func TestInterruptedWorkIsNotDelivered(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := Run(ctx, three, Job[int]{
		Work:    func(context.Context, Group, int) int { cancel(); return 0 },
		Deliver: func(int) error { t.Error("a result was delivered"); return nil },
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
