// Command peers times fitcop beside the other copula tools on this machine, checks
// that their answers agree, and prints Markdown tables. Run it inside the module:
//
//	go run ./bench/peers [flags] [peers | scale | JOB]...
//
// The part "peers" compares; the part "scale" runs the built command alone on large
// files. Without arguments both run. A job's name may be cut at a hyphen: "draw"
// takes "draw-gumbel-2" and its kin. -list prints the names.
//
// The peers are R's copula, VineCopula and fitdistrplus (with actuar), OpenTURNS and
// vinecopulib. An absent one is named as not measured. A disagreement is an error.
//
// # Protocol
//
// A peer is a process, started in a temporary folder; -vinecopulib names a program
// of your own that acts as one. It prints one line, its version or "absent", and
// then answers each line of its standard input until that ends:
//
//	TASK FAMILY THETA ROWS COLUMNS REPLICATES CALL
//
// CALL counts from 0 through the ways in which the peer can do the task, with all
// the threads it can use. If there is no such way it prints "none". Otherwise it
// reads the data from input.f64 (draw, risk and year have none), times the work alone, writes
// answer.f64, and prints the seconds, a space and the name of the call. Both files
// hold little-endian float64, row after row.
//
//	TASK        WORK                                ANSWER
//	kn          K_n of the data                     its values at 0.005, 0.015, …, 0.995
//	gof         rank, fit, test with REPLICATES     θ
//	select      rank, fit 8 families, pick by BIC   the winner's index, θ and log-likelihood
//	discrete    the same, with discrete margins     the same; ℓ is 0 under independence
//	logdensity  of FAMILY at THETA                  one value a row
//	draw        ROWS × COLUMNS of FAMILY at THETA   the draws
//	tree        rank, learn a tree                  its number of nodes
//	tau         Kendall's τ of two columns          τ
//	t           rank, fit a t copula by likelihood  the log-likelihood, df and the correlations
//	margins     fit 8 margins to censored amounts   their log-likelihoods
//	risk        sum ROWS draws of lognormal lines   log VaR and log TVaR at 99.5%
//	year        100 lognormal claims, ROWS steps    log VaR of the total at 99.5%
//
// The families, from index 0, are clayton, gumbel, frank, joe, bb1, bb6, bb7 and bb8,
// all unrotated, and all fitted. The margins are exponential, gamma, lognormal,
// weibull, lomax, loglogistic, burr and gb2; their data is an amount and a flag, which
// is 1 where the amount is censored.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"runtime/pprof"
	"time"
)

type settings struct {
	alone, list                  bool
	rscript, python, vinecopulib string
	profile                      string
	shrink                       int
	repeats                      repeatRule
}

func main() {
	var s settings
	flag.BoolVar(&s.alone, "alone", false, "time fitcop without its peers")
	flag.BoolVar(&s.list, "list", false, "print the names of the jobs")
	flag.StringVar(&s.rscript, "rscript", "Rscript", "the R `interpreter`; empty leaves R out")
	flag.StringVar(&s.python, "python", "/usr/bin/python3", "the `interpreter` with OpenTURNS; empty leaves it out")
	flag.StringVar(&s.vinecopulib, "vinecopulib", "", "the `path` of a driver for vinecopulib")
	flag.StringVar(&s.profile, "cpuprofile", "", "write a CPU profile of this process, not of the built command, to `file`")
	flag.IntVar(&s.shrink, "shrink", 1, "divide rows, groups and replicates by `N`, for a trial run")
	flag.IntVar(&s.repeats.most, "repeats", 25, "take the best of at most `N` runs")
	flag.DurationVar(&s.repeats.budget, "budget", time.Second, "stop repeating once the runs have taken this long")
	flag.Parse()

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, s, flag.Args())
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "peers:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, s settings, args []string) error {
	if s.shrink < 1 || s.shrink > 100 || s.repeats.most < 1 {
		return errors.New("-shrink must be from 1 to 100, and -repeats at least 1")
	}
	folder, err := os.MkdirTemp("", "fitcop-peers-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	command := &builtCommand{folder: folder}
	jobs, scaleJobs, err := choose(args, append(peerJobs(s.shrink, command), studentJobs(s.rscript)...), scaleJobs(s.shrink))
	if err != nil {
		return err
	}
	if s.list {
		printNames(os.Stdout, jobs, scaleJobs)
		return nil
	}
	if s.profile != "" {
		file, err := os.Create(s.profile)
		if err != nil {
			return err
		}
		defer file.Close()
		if err := pprof.StartCPUProfile(file); err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}

	printMachine(os.Stdout, s.shrink)
	// Scale goes first, because Linux counts this process's peak memory into that of its children.
	scaleErr := runScale(ctx, os.Stdout, command, scaleJobs, s.repeats)
	if len(jobs) == 0 {
		return scaleErr
	}
	var peers []peer
	if !s.alone {
		processes, absent, err := startPeers(ctx, s, folder)
		for _, p := range processes {
			defer p.stop()
			peers = append(peers, p)
		}
		if err != nil {
			return errors.Join(scaleErr, err)
		}
		printPeers(os.Stdout, processes, absent)
	}
	rows, err := compareAll(ctx, jobs, peers, s.repeats)
	printComparison(os.Stdout, rows)
	return errors.Join(scaleErr, err)
}
