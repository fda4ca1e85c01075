package main

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// A request is a task of the protocol. It determines the data.
type request struct {
	task, family              string
	theta                     float64
	rows, columns, replicates int
}

// A process is a peer that speaks the protocol.
type process struct {
	title, version string
	command        *exec.Cmd
	requests       io.WriteCloser
	replies        *bufio.Scanner
	// Neighbouring jobs can make the same request, which is slow to repeat.
	lastRequest request
	lastResult  []measurement
}

var (
	errAbsent = errors.New("not installed")
	errNoCall = errors.New("no such call")
)

func startProcess(ctx context.Context, title, folder, program string, args ...string) (*process, error) {
	path, err := exec.LookPath(program)
	if err != nil {
		return nil, errAbsent
	}
	if path, err = filepath.Abs(path); err != nil {
		return nil, err
	}
	p := &process{title: title, command: exec.CommandContext(ctx, path, args...)}
	p.command.Dir, p.command.Stderr = folder, os.Stderr
	if p.requests, err = p.command.StdinPipe(); err != nil {
		return nil, err
	}
	output, err := p.command.StdoutPipe()
	if err != nil {
		return nil, err
	}
	p.replies = bufio.NewScanner(output)
	if err := p.command.Start(); err != nil {
		return nil, err
	}
	if p.version, err = p.readLine(); p.version == "absent" {
		err = errAbsent
	}
	if err != nil {
		p.stop()
		return nil, err
	}
	return p, nil
}

func (p *process) name() string { return p.title }

func (p *process) stop() {
	p.requests.Close()
	_ = p.command.Wait() // a failure that matters has already shown as a missing reply
}

func (p *process) readLine() (string, error) {
	if !p.replies.Scan() {
		return "", errors.Join(errors.New("it ended without a reply"), p.replies.Err())
	}
	return strings.TrimSpace(p.replies.Text()), nil
}

func (p *process) measure(r request, data *mat.Dense, repeats repeatRule) ([]measurement, error) {
	if r == p.lastRequest {
		return p.lastResult, nil
	}
	if data != nil {
		if err := writeFloats(filepath.Join(p.command.Dir, "input.f64"), data.RawMatrix().Data); err != nil {
			return nil, err
		}
	}
	var result []measurement
	for {
		m, err := p.measureCall(r, len(result), repeats)
		if errors.Is(err, errNoCall) {
			p.lastRequest, p.lastResult = r, result
			return result, nil
		}
		if err != nil {
			return result, err
		}
		result = append(result, m)
	}
}

func (p *process) measureCall(r request, call int, repeats repeatRule) (m measurement, err error) {
	m.seconds, err = repeats.best(func() (float64, error) {
		if _, err := fmt.Fprintln(p.requests, r.task, r.family, r.theta, r.rows, r.columns, r.replicates, call); err != nil {
			return 0, err
		}
		reply, err := p.readLine()
		if err != nil {
			return 0, err
		}
		if reply == "none" {
			return 0, errNoCall
		}
		var seconds string
		seconds, m.call, _ = strings.Cut(reply, " ")
		return strconv.ParseFloat(seconds, 64)
	})
	if err != nil {
		return m, err
	}
	path := filepath.Join(p.command.Dir, "answer.f64")
	if m.answer, err = readFloats(path); err != nil {
		return m, err
	}
	// A file left behind could pass for the next call's answer.
	return m, os.Remove(path)
}

func writeFloats(path string, values []float64) error {
	content, err := binary.Append(nil, binary.LittleEndian, values)
	if err != nil {
		return err
	}
	return os.WriteFile(path, content, 0o600)
}

func readFloats(path string) ([]float64, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(content)/8)
	_, err = binary.Decode(content, binary.LittleEndian, values)
	return values, err
}
