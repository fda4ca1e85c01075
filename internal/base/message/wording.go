package message

import (
	"context"
	"strings"

	"github.com/fitcop/fitcop/internal/base/lists"
)

// A Wording is one interface's way to name options.
type Wording int

// The wordings.
const (
	Go Wording = iota
	Command
	Python
	R
	wordings
)

type wordingKey struct{}

// WithWording returns a context under which results are worded in w.
func WithWording(ctx context.Context, w Wording) context.Context {
	return context.WithValue(ctx, wordingKey{}, w)
}

// WordingOf returns the context's wording, which is Go unless one was set.
func WordingOf(ctx context.Context) Wording {
	w, _ := ctx.Value(wordingKey{}).(Wording)
	return w
}

// Of returns the text of an error, with each Message that it wraps worded in w.
func (w Wording) Of(err error) string {
	var wrapped []error
	switch err := err.(type) { //nolint:errorlint // this is the walk along the chain
	case Message:
		return err.texts[w]
	case interface{ Unwrap() error }:
		wrapped = []error{err.Unwrap()}
	case interface{ Unwrap() []error }:
		wrapped = err.Unwrap()
	}
	// A wrapper has copied the text of what it wraps into its own.
	text := err.Error()
	for _, inner := range wrapped {
		if inner != nil {
			text = strings.Replace(text, inner.Error(), w.Of(inner), 1)
		}
	}
	return text
}

// All returns the text of each message.
func (w Wording) All(messages []Message) []string {
	return lists.Map(messages, func(m Message) string { return m.texts[w] })
}
