package cli

import (
	"runtime/debug"
	"strings"

	"github.com/fitcop/fitcop/internal/base/lists"
	"github.com/fitcop/fitcop/internal/base/message"
	"github.com/fitcop/fitcop/internal/output/report"
)

// release is the version of a build that carries none of its own.
const release = "0.2.0"

// version returns the module's version, which names the commit if Go knew it.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return release + " (" + info.Main.Version + ")"
	}
	return release
}

// provenance returns what reproduces this run.
func (a *app) provenance() report.Provenance {
	words := lists.Map(append([]string{"fitcop"}, a.args...), message.ForShell)
	return report.Provenance{Command: strings.Join(words, " "), Version: version(), Seed: a.seed}
}
