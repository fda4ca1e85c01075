package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"
	"time"

	"gonum.org/v1/gonum/mat"
)

// A peer is another tool.
type peer interface {
	name() string
	// measure returns the best time of each call that the peer has for the request.
	measure(r request, data *mat.Dense, repeats repeatRule) ([]measurement, error)
}

type measurement struct {
	call    string
	seconds float64
	answer  []float64
}

// A row holds the times of one job, in seconds.
type row struct {
	job               job
	oneCore, allCores float64
	calls             []peerCall
}

type peerCall struct {
	peer, call string
	seconds    float64
	disagrees  bool
}

// A repeatRule serves both sides, so that neither has more chances at a short time.
type repeatRule struct {
	most   int
	budget time.Duration
}

func (r repeatRule) best(once func() (seconds float64, err error)) (float64, error) {
	best, spent := math.Inf(1), 0.0
	for range r.most {
		seconds, err := once()
		if err != nil {
			return 0, err
		}
		best = min(best, seconds)
		if spent += seconds; spent >= r.budget.Seconds() {
			break
		}
	}
	return best, nil
}

// compareAll goes on after an error, so that one job does not cost the others their rows.
func compareAll(ctx context.Context, jobs []job, peers []peer, repeats repeatRule) ([]row, error) {
	var rows []row
	var failures []error
	for _, j := range jobs {
		if err := ctx.Err(); err != nil {
			return rows, err
		}
		fmt.Fprintln(os.Stderr, "timing", j.name)
		r, err := compare(ctx, j, peers, repeats)
		if r != nil {
			rows = append(rows, *r)
		}
		if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", j.name, err))
		}
	}
	return rows, errors.Join(failures...)
}

// compare returns a row as well as an error if only a peer is at fault.
func compare(ctx context.Context, j job, peers []peer, repeats repeatRule) (*row, error) {
	data, err := j.prepare(ctx)
	if err != nil {
		return nil, err
	}
	oneCore, err := timeFitcop(ctx, j, data, 1, repeats)
	if err != nil {
		return nil, err
	}
	allCores, err := timeFitcop(ctx, j, data, runtime.GOMAXPROCS(0), repeats)
	if err != nil {
		return nil, err
	}
	r := &row{job: j, oneCore: oneCore.seconds, allCores: allCores.seconds}
	if len(peers) == 0 {
		return r, nil
	}
	ours, err := j.agreement.values(allCores.answer)
	if err != nil {
		return nil, err
	}
	var failures []error
	for _, p := range peers {
		measurements, err := p.measure(j.request, data, repeats)
		if err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", p.name(), err))
		}
		for _, m := range measurements {
			err := j.agreement.check(ours, m.answer)
			if err != nil {
				failures = append(failures, fmt.Errorf("%s (%s) disagrees: %w", p.name(), m.call, err))
			}
			r.calls = append(r.calls, peerCall{peer: p.name(), call: m.call, seconds: m.seconds, disagrees: err != nil})
		}
	}
	return r, errors.Join(failures...)
}

func timeFitcop(ctx context.Context, j job, data *mat.Dense, cores int, repeats repeatRule) (m measurement, err error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
	m.seconds, err = repeats.best(func() (seconds float64, err error) {
		m.answer = nil
		runtime.GC()
		start := time.Now()
		m.answer, err = j.fitcop(ctx, data)
		return time.Since(start).Seconds(), err
	})
	return m, err
}
