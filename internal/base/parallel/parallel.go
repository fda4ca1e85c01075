// Package parallel shares numbered tasks among goroutines.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers returns the number of goroutines to use: requested, or one for each
// processor if that is not positive.
func Workers(requested int) int {
	if requested > 0 {
		return requested
	}
	return runtime.GOMAXPROCS(0)
}

// For calls task(worker, i) for i from 0 to count − 1, with worker below
// Workers(workers). It starts no task once ctx is done, and then returns the
// context's error.
func For(ctx context.Context, count, workers int, task func(worker, i int)) error {
	var next atomic.Int64
	Run(min(Workers(workers), count), func(worker int) {
		for ctx.Err() == nil {
			i := int(next.Add(1)) - 1
			if i >= count {
				return
			}
			task(worker, i)
		}
	})
	return ctx.Err()
}

// Each is For without a context, for work too short to be worth cancelling.
func Each(count, workers int, task func(worker, i int)) {
	_ = For(context.Background(), count, workers, task) // only a context can fail it
}

// Counter returns a function that counts one finished task of total and tells
// progress, which may be nil and is never called concurrently.
func Counter(total int, progress func(done, total int)) func() {
	if progress == nil {
		return func() {}
	}
	var mutex sync.Mutex
	done := 0
	return func() {
		mutex.Lock()
		defer mutex.Unlock()
		done++
		progress(done, total)
	}
}

// Portion returns a callback for the part of some work from one share of it to another.
// It tells progress, which may be nil, in thousandths of the whole.
func Portion(progress func(done, total int), from, to float64) func(done, total int) {
	if progress == nil {
		return nil
	}
	const whole = 1000
	return func(done, total int) { progress(int(whole*(from+(to-from)*float64(done)/float64(total))), whole) }
}
