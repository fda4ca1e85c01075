package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// linger is how long a goroutine polls before it sleeps or ends. It is about what waking a core
// costs, so short stages in a row pay that once, and a stage on its own wastes no more than that.
const linger = 100 * time.Microsecond

// maxLingering is how many helpers can be found again; any others end at once.
const maxLingering = 64

// A helper is a goroutine between two tasks. Whoever sets next first decides whether it goes on.
type helper struct{ next atomic.Pointer[func()] }

var (
	lingering = make(chan *helper, maxLingering)
	dismissed = new(func())
)

// Run calls task(0) to task(workers − 1), each on its own goroutine, and waits for them.
// The closure escapes, so callers that must not allocate handle one worker themselves.
func Run(workers int, task func(worker int)) {
	if workers <= 1 {
		task(0)
		return
	}
	var (
		group    sync.WaitGroup
		finished atomic.Int64
		started  bool
	)
	group.Add(workers - 1)
	for worker := 1; worker < workers; worker++ {
		work := func() {
			defer finished.Add(1)
			defer group.Done()
			task(worker)
		}
		if !handOver(&work) {
			go help(&work)
			started = true
		}
	}
	if started {
		runtime.Gosched() // an idle core takes over a goroutine that yields, but naps before it steals a new one
	}
	task(0)
	poll(func() bool { return int(finished.Load()) == workers-1 })
	group.Wait()
}

// handOver gives work to a lingering helper, and reports whether there was one.
func handOver(work *func()) bool {
	for {
		select {
		case h := <-lingering:
			if h.next.CompareAndSwap(nil, work) {
				return true
			}
		default:
			return false
		}
	}
}

func help(work *func()) {
	for work != nil {
		(*work)()
		h := new(helper)
		select {
		case lingering <- h:
		default:
			return
		}
		poll(func() bool { return h.next.Load() != nil })
		work = h.next.Swap(dismissed) // which also lets go of the task's memory
	}
}

// poll returns once ready does, or after linger. Other goroutines may run meanwhile.
func poll(ready func() bool) {
	for start := time.Now(); !ready() && time.Since(start) < linger; {
		runtime.Gosched()
	}
}
