package cli

import "runtime/debug"

// release is the version of a build that carries none of its own.
const release = "0.1.0"

// version returns the module's version, which names the commit if Go knew it.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return release + " (" + info.Main.Version + ")"
	}
	return release
}
