// Asmgen writes the assembly of internal/num/vmath, and the Go that chooses among
// it, from one description of each kernel; and that of internal/num/dominance. Run
// `go generate ./internal/num/vmath`.
package main

import (
	"flag"
	"fmt"
	"go/format"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
)

const vectorBuild = "amd64 && !purego"

// A kernel is a function with one version for each instruction set, and a
// hand-written twin in vmath whose name ends in Go.
type kernel struct {
	name, params, result string
	// streams lists the slices, all of one length, that a long call may cut
	// into chunks.
	streams string
	// The number of vectors that one step interleaves, as far as registers allow.
	waysAVX2, waysAVX512 int
	body                 func(*machine)
}

var kernels = slices.Concat(elementaryKernels, logspaceKernels, linearKernels, uniformKernels, gammaKernels)

func main() {
	dir := flag.String("dir", ".", "the directory of package vmath")
	flag.Parse()
	for name, generate := range map[string]func() ([]byte, error){
		"kernels_avx2_amd64.s":        func() ([]byte, error) { return assemble(false) },
		"kernels_avx512_amd64.s":      func() ([]byte, error) { return assemble(true) },
		"../dominance/kernel_amd64.s": assembleBitsets,
		"kernels_amd64.go":            func() ([]byte, error) { return format.Source(vectorDispatch()) },
		"kernels_other.go":            func() ([]byte, error) { return format.Source(portableDispatch()) },
	} {
		text, err := generate()
		if err == nil {
			err = os.WriteFile(filepath.Join(*dir, name), text, 0o644)
		}
		if err != nil {
			log.Fatalf("%s: %v", name, err)
		}
	}
}

// avo hands out registers 16 to 31 when it runs short, though AVX2 lacks them.
var beyondAVX2 = regexp.MustCompile(`\b([XY](1[6-9]|[23]\d)|[ZK]\d+)\b`)

func assemble(avx512 bool) ([]byte, error) {
	m := newMachine(avx512)
	m.ConstraintExpr("amd64,!purego")
	for _, k := range kernels {
		suffix := "AVX2"
		if m.ways = k.waysAVX2; avx512 {
			suffix, m.ways = "AVX512", k.waysAVX512
		}
		m.Function(k.name + suffix)
		m.Attributes(attr.NOSPLIT)
		m.SignatureExpr("func" + k.signature())
		k.body(m)
		m.VZEROUPPER()
		m.RET()
	}
	text, err := compile(m.Context)
	if register := beyondAVX2.Find(text); !avx512 && register != nil {
		return nil, fmt.Errorf("AVX2 has no register %s: interleave fewer vectors", register)
	}
	return text, err
}

func compile(c *build.Context) ([]byte, error) {
	file, err := c.Result()
	if err != nil {
		return nil, err
	}
	if err := pass.Compile.Execute(file); err != nil {
		return nil, err
	}
	return printer.NewGoAsm(printer.Config{Name: "asmgen"}).Print(file)
}
