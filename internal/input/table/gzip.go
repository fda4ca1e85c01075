package table

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
)

const gzipMagic = "\x1f\x8b"

var errAfterGzip = refusal{errors.New("other data follows the end of the gzip file, and may hold rows: unpack the file, and add or drop that data")}

func readGzip(ctx context.Context, outer input, opts Options) (*Frame, error) {
	if outer.again == nil { // held packed, the content can be measured before it is held
		packed, err := outer.load(opts.Limits)
		if err != nil {
			return nil, err
		}
		outer.stream = bufio.NewReader(bytes.NewReader(packed))
		outer.again = func() (io.Reader, error) { return bytes.NewReader(packed), nil }
	}
	unpack := func(packed io.Reader) io.Reader {
		return &bounded{r: cancellable{ctx, &gunzipped{packed: bufio.NewReader(packed)}}, limits: opts.Limits}
	}
	again := func() (io.Reader, error) {
		packed, err := outer.again()
		return unpack(packed), err
	}
	return readInner(ctx, outer, unpack(outer.stream), again, opts)
}

// gunzipped joins the members of a gzip file, and passes over the zeros with which
// tapes and some transfers pad it. A file cut short does not pass for the end of the data.
type gunzipped struct {
	packed   *bufio.Reader
	member   gzip.Reader
	inMember bool
	err      error
}

func (g *gunzipped) Read(p []byte) (n int, _ error) {
	for n == 0 && len(p) > 0 && g.err == nil {
		if !g.inMember {
			g.err, g.inMember = g.nextMember(), true
			continue
		}
		var err error
		if n, err = g.member.Read(p); errors.Is(err, io.EOF) {
			g.inMember = false
		} else if err != nil {
			g.err = damaged("gzip file", err)
		}
	}
	return n, g.err
}

func (g *gunzipped) nextMember() error {
	next, err := g.packed.Peek(len(gzipMagic))
	for ; len(next) > 0 && next[0] == 0; next, err = g.packed.Peek(len(gzipMagic)) {
		_, _ = g.packed.Discard(1) // it is in the buffer
	}
	switch {
	case len(next) == 0 || err != nil && !errors.Is(err, io.EOF):
		return err
	case string(next) != gzipMagic:
		return errAfterGzip
	}
	if err := g.member.Reset(g.packed); err != nil {
		return damaged("gzip file", err)
	}
	g.member.Multistream(false)
	return nil
}
