// Package promises holds only tests. They keep what a release gave its users:
// seeded results, flags, JSON keys, CSV columns, stored files and struct layouts.
//
// A result that is corrected on purpose is pinned again, one case at a time:
//
//	go test ./internal/testing/promises -run 'TestPinned/fit-tied$' -update
//
// A new release records its interface, beside those of the earlier ones:
//
//	go test ./internal/testing/promises -run TestReleased -record COMMIT -binary /path/to/fitcop
package promises
