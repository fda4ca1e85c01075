package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/fitcop/fitcop/internal/base/digits"
)

const (
	notMeasured     = "not measured"
	growthTarget    = 13
	rowMemoryTarget = 200
)

func printHeader(w io.Writer, titles ...string) {
	fmt.Fprintln(w)
	printRow(w, titles...)
	fmt.Fprintln(w, strings.Repeat("|---", len(titles))+"|")
}

func printRow(w io.Writer, cells ...string) {
	fmt.Fprintln(w, "|", strings.Join(cells, " | "), "|")
}

func printPeers(w io.Writer, present []*process, absent []string) {
	printHeader(w, "Peer", "Version")
	for _, p := range present {
		printRow(w, p.title, p.version)
	}
	for _, title := range absent {
		printRow(w, title, notMeasured)
	}
}

func printComparison(w io.Writer, rows []row) {
	printHeader(w, "Job", "Fastest peer", "Its time", "fitcop, 1 core", "fitcop, all cores",
		"Times faster, 1 core", "Times faster, all cores", "Target", "Met on all cores")
	for _, r := range rows {
		one, all, target := r.time(r.oneCore), r.time(r.allCores), fmt.Sprint(r.job.target)
		if len(r.calls) == 0 {
			printRow(w, r.job.title, notMeasured, "", one, all, "", "", target, "")
			continue
		}
		fastest := slices.MinFunc(r.calls, func(a, b peerCall) int { return cmp.Compare(a.seconds, b.seconds) })
		met := yesOrNo(fastest.seconds/r.allCores >= r.job.target)
		if slices.ContainsFunc(r.calls, func(c peerCall) bool { return c.disagrees }) {
			met = "answers disagree"
		}
		printRow(w, r.job.title, fastest.peer, r.time(fastest.seconds), one, all,
			rounded(fastest.seconds/r.oneCore), rounded(fastest.seconds/r.allCores), target, met)
	}
	if slices.ContainsFunc(rows, func(r row) bool { return len(r.calls) > 0 }) {
		printCalls(w, rows)
	}
}

func printCalls(w io.Writer, rows []row) {
	printHeader(w, "Job", "Peer", "Call", "Time", "fitcop is times faster, all cores", "Agreement")
	for _, r := range rows {
		for _, c := range r.calls {
			agreement := r.job.agreement.String()
			if c.disagrees {
				agreement = "FAILED: " + agreement
			}
			printRow(w, r.job.name, c.peer, c.call, r.time(c.seconds), rounded(c.seconds/r.allCores), agreement)
		}
	}
}

func (r row) time(seconds float64) string {
	if r.job.perReplicate {
		seconds /= float64(r.job.request.replicates)
	}
	return duration(seconds)
}

func printScale(w io.Writer, results []scaleResult) {
	printHeader(w, "fitcop alone, from CSV, all cores", "Wall time", "Peak memory", "Bytes a row")
	byName := map[string]scaleResult{}
	for _, r := range results {
		byName[r.job.name] = r
		memory, perRow := notMeasured, ""
		if r.peakBytes > 0 {
			memory, perRow = rounded(float64(r.peakBytes)/1e6)+" MB", rounded(r.bytesPerRow())
		}
		printRow(w, r.job.title(), duration(r.seconds), memory, perRow)
	}
	large, ok := byName[tenMillionRows]
	if !ok {
		return
	}
	printHeader(w, "At "+shape(large.job.rows, large.job.columns), "Measured", "At most", "Met")
	printLimit := func(title string, value, limit float64) {
		printRow(w, title, rounded(value), fmt.Sprint(limit), yesOrNo(value <= limit))
	}
	if small, ok := byName[millionRows]; ok {
		printLimit("Time, over that of a tenth of the rows", large.seconds/small.seconds, growthTarget)
	}
	if large.peakBytes > 0 {
		printLimit("Bytes a row", large.bytesPerRow(), rowMemoryTarget)
	}
}

func (r scaleResult) bytesPerRow() float64 { return float64(r.peakBytes) / float64(r.job.totalRows()) }

func yesOrNo(met bool) string {
	if met {
		return "yes"
	}
	return "no"
}

func duration(seconds float64) string {
	if seconds < 1 {
		return rounded(1000*seconds) + " ms"
	}
	return rounded(seconds) + " s"
}

// rounded keeps three digits, or all of those before the point.
func rounded(x float64) string {
	if x >= 100 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.3g", x)
}

func count(n int) string { return digits.Group(strconv.Itoa(n)) }

func shape(rows, columns int) string { return count(rows) + " × " + count(columns) }
