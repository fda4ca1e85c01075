package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/fitcop/fitcop/copula"
)

// A scaleJob runs `fitcop select` on a generated file.
type scaleJob struct {
	name          string
	rows, columns int // of each group
	groups        int // 0 for a file without a group column
	flags         string
	zeros         float64 // the share of each column that is 0
}

type scaleResult struct {
	job       scaleJob
	seconds   float64
	peakBytes int64
}

const (
	millionRows    = "scale-1e6x2-zeros"
	tenMillionRows = "scale-1e7x2-zeros"
)

func scaleJobs(shrink int) []scaleJob {
	const untested, zeros = "--bootstrap 0", 0.4
	return []scaleJob{
		{"scale-2e5x2", 200_000 / shrink, 2, 0, "", 0},
		{"scale-2e5x2-zeros", 200_000 / shrink, 2, 0, "", zeros},
		{millionRows, 1_000_000 / shrink, 2, 0, "", zeros},
		{tenMillionRows, 10_000_000 / shrink, 2, 0, "", zeros},
		{"scale-1e7x2-fit", 10_000_000 / shrink, 2, 0, untested, 0},
		{"scale-1e6x10", 1_000_000 / shrink, 10, 0, untested, 0},
		{"scale-1e4x100", 10_000 / shrink, 100, 0, untested, 0},
		{"scale-groups-fit", 500, 2, 1000 / shrink, "--by group " + untested, 0},
		{"scale-groups-test", 500, 2, 1000 / shrink, "--by group --test 1 --bootstrap 199", 0},
	}
}

func (j scaleJob) totalRows() int { return j.rows * max(j.groups, 1) }

func (j scaleJob) title() string {
	data := shape(j.rows, j.columns)
	if j.groups > 0 {
		data = count(j.groups) + " groups of " + data
	}
	if j.zeros > 0 {
		data += fmt.Sprintf(" with %.0f%% zeros", 100*j.zeros)
	}
	return fmt.Sprintf("`%s`, %s", strings.TrimSpace("select "+j.flags), data)
}

func runScale(ctx context.Context, w io.Writer, command *builtCommand, jobs []scaleJob, repeats repeatRule) error {
	if len(jobs) == 0 {
		return nil
	}
	if err := command.build(ctx); err != nil {
		return err
	}
	var results []scaleResult
	var failures []error
	for _, j := range jobs {
		fmt.Fprintln(os.Stderr, "timing", j.name)
		if result, err := j.measure(ctx, command, repeats); err != nil {
			failures = append(failures, fmt.Errorf("%s: %w", j.name, err))
		} else {
			results = append(results, result)
		}
	}
	printScale(w, results)
	return errors.Join(failures...)
}

func (j scaleJob) measure(ctx context.Context, command *builtCommand, repeats repeatRule) (result scaleResult, err error) {
	path := filepath.Join(command.folder, j.name+".csv")
	defer os.Remove(path)
	if err := j.writeCSV(ctx, path); err != nil {
		return result, err
	}
	args := append([]string{"select", path}, strings.Fields(j.flags)...)
	result.job = j
	result.seconds, err = repeats.best(func() (float64, error) {
		start := time.Now()
		peak, err := command.run(ctx, args...)
		result.peakBytes = max(result.peakBytes, peak)
		return time.Since(start).Seconds(), err
	})
	return result, err
}

// writeCSV writes Gumbel draws with exponential margins above any zeros. It keeps every digit, because
// rounding would give the larger files more ties, and so other work.
func (j scaleJob) writeCSV(ctx context.Context, path string) error {
	model, err := copula.New("gumbel", []float64{thetas["gumbel"]}, j.columns)
	if err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out := bufio.NewWriterSize(file, 1<<20)
	var header []string
	if j.groups > 0 {
		header = append(header, "group")
	}
	for column := range j.columns {
		header = append(header, fmt.Sprint("x", column+1))
	}
	fmt.Fprintln(out, strings.Join(header, ","))

	written := 0
	err = model.Stream(ctx, j.totalRows(), copula.SampleOptions{Seed: seed}, func(piece *mat.Dense) error {
		for i := range piece.RawMatrix().Rows {
			line := out.AvailableBuffer()
			if j.groups > 0 {
				line = fmt.Appendf(line, "g%d,", written/j.rows)
			}
			for _, u := range piece.RawRowView(i) {
				line = append(strconv.AppendFloat(line, max(1000*(math.Log1p(-j.zeros)-math.Log1p(-u)), 0), 'f', -1, 64), ',')
			}
			line[len(line)-1] = '\n'
			if _, err := out.Write(line); err != nil {
				return err
			}
			written++
		}
		return nil
	})
	return errors.Join(err, out.Flush(), file.Close())
}
