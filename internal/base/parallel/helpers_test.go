package parallel

import (
	"slices"
	"sync"
	"testing"
	"time"
)

func TestRunCallsEveryWorkerOnceAndAllAtATime(t *testing.T) {
	for round := range 300 {
		workers := 1 + round%7*(1+round/290*maxLingering)
		calls := make([]int, workers)
		var arrived sync.WaitGroup
		arrived.Add(workers)
		Run(workers, func(worker int) {
			arrived.Done()
			arrived.Wait()
			Run(2, func(inner int) {
				if inner == 1 {
					calls[worker]++
				}
			})
		})
		if !slices.Equal(calls, slices.Repeat([]int{1}, workers)) {
			t.Fatalf("round %d: the calls are %v", round, calls)
		}
		if round%20 == 0 {
			time.Sleep(linger) // so that some helpers are found as they leave
		}
	}
}
