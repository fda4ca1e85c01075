package main

import (
	"slices"
	"testing"
)

var warningShape = shape{200, 2, "gumbel", 0.6}

func TestCleanFilesGetNoWarning(t *testing.T) {
	const count = 30
	_, most := bounds(0.005, count)
	for _, h := range cleanRecordings {
		for k, share := range small.fired(h, warningShape, count) {
			if share*count > most {
				t.Errorf("%s: %s fires in the share %v", h.name, guards[k].name, share)
			}
		}
	}
}

func TestFaultyFilesGetTheirWarning(t *testing.T) {
	for _, f := range faults {
		if f.name == "reversed, censored at random" { // only a flag's name can show this
			continue
		}
		if share := small.fired(f.recording, warningShape, 10)[slices.Index(guards, f.guard)]; share < 0.8 {
			t.Errorf("%s: the warning fires in the share %v", f.name, share)
		}
	}
}
