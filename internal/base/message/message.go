// Package message holds errors and warnings that keep their option, column and cause
// as data, so that each interface names an option in its own way:
//
//	Go        the option Criterion "bic"
//	Command   --criterion bic
//	Python    criterion="bic"
//	R         criterion = "bic"
//
// To write a message that names an option, pass the Option to [New] under %v. Never
// spell it out. A message that names none may stay a string, or come from fmt.Errorf.
//
//	message.New("%s has no likelihood; %v ranks the others", message.Column(name), message.Criterion.Is("bic"))
//
// Return it as an error, and wrap it at will, with %w or in a type that has Unwrap: [Wording.Of] finds it.
//
// To put it in a result, whose Warnings, Reason and Verdict are strings, word it for the
// caller, whose Wording comes with the context and is Go unless the command has set one:
//
//	r.Warnings = append(r.Warnings, m.For(ctx))
//	skipped.Reason = message.WordingOf(ctx).Of(err)
//
// From there on it is a plain string, to be joined or stored. A function without a context
// returns the Message to one that has it. A method that words later, such as Verdict,
// uses a Wording that the result keeps in an unexported field.
package message

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
)

// A Column is the name of the column that a message concerns.
type Column string

// Format makes the name Printable, unless it is quoted.
func (c Column) Format(f fmt.State, verb rune) {
	if verb != 'q' {
		c = Column(Printable(string(c)))
	}
	_, _ = fmt.Fprintf(f, fmt.FormatString(f, verb), string(c)) // a State cannot fail
}

// A Message is an error or a warning. The zero Message is empty, in every wording.
type Message struct {
	Option Option // the first that it names
	Column Column // the first that it names
	Cause  error  // the operand of %w
	texts  [wordings]string
}

// New formats as fmt.Errorf does, with at most one %w. The operands that are Options or
// errors, other Messages among them, follow the wording.
func New(format string, args ...any) Message {
	m, worded := Message{Cause: errors.Unwrap(fmt.Errorf(format, args...))}, slices.Clone(args)
	for w := range wordings {
		for i, arg := range args {
			switch arg := arg.(type) {
			case Column:
				m.Column = cmp.Or(m.Column, arg)
			case Option:
				m.Option, worded[i] = cmp.Or(m.Option, arg), arg.In(w)
			case error:
				inner, _ := errors.AsType[Message](arg)
				m.Option, m.Column, worded[i] = cmp.Or(m.Option, inner.Option), cmp.Or(m.Column, inner.Column), errors.New(w.Of(arg))
			}
		}
		m.texts[w] = fmt.Errorf(format, worded...).Error()
	}
	return m
}

// Error returns the text for a caller of the Go library.
func (m Message) Error() string { return m.texts[Go] }

func (m Message) Unwrap() error { return m.Cause }

// IsZero says whether there is nothing to say.
func (m Message) IsZero() bool { return m.texts[Go] == "" }

// For returns the text in the context's wording.
func (m Message) For(ctx context.Context) string { return m.texts[WordingOf(ctx)] }
