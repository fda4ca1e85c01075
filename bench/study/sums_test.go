package main

import "testing"

func TestSimulatedSumsBeatPlainDrawsAndKnowTheirError(t *testing.T) {
	const count = 100
	for _, c := range referenceSums() {
		_, gain, coverage := small.sumAccuracy(c, count)
		if gain[0] < 5 || gain[1] < 25 {
			t.Errorf("%s: plain draws err %.1f times as much in the VaR and %.1f in the TVaR, want 5 and 25", c.name, gain[0], gain[1])
		}
		for _, share := range coverage {
			expectShare(t, c.name+": coverage", share, 0.95, count)
		}
	}
}
