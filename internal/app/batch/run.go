package batch

import (
	"context"
	"sync"

	"github.com/fitcop/fitcop/internal/base/parallel"
)

// A Job is what Run does with each group. R is the result for one, failure included.
type Job[R any] struct {
	Workers int // in all; 0 means all cores
	// Work runs for several groups at once. Its workers are this group's share.
	Work func(ctx context.Context, g Group, workers int) R
	// Deliver gets the results one at a time, in the order of the groups. An error
	// from it ends the run.
	Deliver func(R) error
	// Progress, if set, is told of each finished group, and never during Deliver.
	Progress func(done, total int)
}

// Run works on as many groups at a time as there are workers, and delivers each
// result as soon as those before it are delivered. It returns Deliver's error or
// the context's, and delivers nothing after either.
func Run[R any](ctx context.Context, groups *List, job Job[R]) error {
	workers := parallel.Workers(job.Workers)
	atOnce := max(min(workers, groups.Len()), 1)
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)

	var mutex sync.Mutex
	waiting, delivered := map[int]R{}, 0
	_ = parallel.For(ctx, groups.Len(), atOnce, func(_, i int) { // the cause is returned below
		result := job.Work(ctx, groups.At(i), workers/atOnce)
		mutex.Lock()
		defer mutex.Unlock()
		if ctx.Err() != nil {
			return
		}
		waiting[i] = result
		for next, ready := waiting[delivered]; ready; next, ready = waiting[delivered] {
			delete(waiting, delivered)
			delivered++
			if err := job.Deliver(next); err != nil {
				stop(err)
				return
			}
		}
		if job.Progress != nil {
			job.Progress(delivered+len(waiting), groups.Len())
		}
	})
	return context.Cause(ctx)
}
