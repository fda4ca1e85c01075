// Package guess says what the columns and rows of a table mean: which columns are
// variables ([Candidates]), which rows are totals ([Rows]), and what in the data would
// mislead a fit ([Sample]). It sees only names and values, and changes none of them.
package guess

import "github.com/fitcop/fitcop/internal/base/message"

// Fewer rows than these may count up, or look like dates, by chance.
const fewestToJudge = 8

// Remarks are what there is to tell the user: what was decided, and what may be wrong.
type Remarks struct{ Notes, Warnings []message.Message }

// Notef adds a note, formatted by [message.New].
func (r *Remarks) Notef(format string, args ...any) {
	r.Notes = append(r.Notes, message.New(format, args...))
}

// Warnf adds a warning, formatted by [message.New].
func (r *Remarks) Warnf(format string, args ...any) {
	r.Warnings = append(r.Warnings, message.New(format, args...))
}
