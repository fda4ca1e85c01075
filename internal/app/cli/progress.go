package cli

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	barWidth    = 30                     // characters; with its label and times the bar fits 80 columns
	barInterval = 100 * time.Millisecond // between redraws: smooth to the eye, and cheap
)

// progress returns a callback that draws a bar with the time left, and a
// function that clears it. The callback is nil unless standard error is a terminal.
func (a *app) progress(what string) (update func(done, total int), erase func()) {
	file, ok := a.stderr.(*os.File)
	if a.quiet || !ok || !term.IsTerminal(int(file.Fd())) {
		return nil, func() {}
	}
	// A bar that cannot be drawn is no reason to stop the work.
	var bar *progressbar.ProgressBar
	update = func(done, total int) {
		if bar == nil {
			bar = progressbar.NewOptions(total,
				progressbar.OptionSetWriter(file), progressbar.OptionSetDescription(what), progressbar.OptionShowCount(),
				progressbar.OptionSetWidth(barWidth), progressbar.OptionThrottle(barInterval), progressbar.OptionClearOnFinish())
		}
		_ = bar.Set(done)
	}
	return update, func() {
		if bar != nil {
			_ = bar.Clear()
		}
	}
}
