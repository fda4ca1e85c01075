package columnar

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/x448/float16"
)

// A Value is one cell. The zero value is an empty one.
type Value struct {
	form form
	bits uint64
	text []byte
}

type form uint8

const (
	textForm form = iota
	doubleForm
	signedForm
	unsignedForm
	digitsForm // a whole number of any length, in text
)

// Number returns the value of a number, which may be NaN or infinite.
func (v Value) Number() (number float64, ok bool) {
	switch v.form {
	case doubleForm:
		return math.Float64frombits(v.bits), true
	case signedForm:
		return float64(int64(v.bits)), true
	case unsignedForm:
		return float64(v.bits), true
	case digitsForm:
		number, _ = strconv.ParseFloat(string(v.text), 64) // overflow gives Inf
		return number, true
	}
	return 0, false
}

// Text writes any value as a CSV file would hold it. Whole numbers keep every digit.
func (v Value) Text() []byte {
	switch v.form {
	case doubleForm:
		return strconv.AppendFloat(nil, math.Float64frombits(v.bits), 'f', -1, 64)
	case signedForm:
		return strconv.AppendInt(nil, int64(v.bits), 10)
	case unsignedForm:
		return strconv.AppendUint(nil, v.bits, 10)
	}
	return v.text
}

// TextBytes is the length of a value that is held as text, and 0 for the others.
func (v Value) TextBytes() int { return len(v.text) }

func textValue(text []byte) Value   { return Value{text: text} }
func doubleValue(x float64) Value   { return Value{form: doubleForm, bits: math.Float64bits(x)} }
func signedValue(n int64) Value     { return Value{form: signedForm, bits: uint64(n)} }
func unsignedValue(n uint64) Value  { return Value{form: unsignedForm, bits: n} }
func booleanValue(truth bool) Value { return textValue(strconv.AppendBool(nil, truth)) }
func halfValue(bits uint16) Value   { return doubleValue(float64(float16.Frombits(bits).Float32())) }

// singleValue takes the shortest decimal that gives x, so that 0.1 stays 0.1.
func singleValue(x float32) Value {
	var digits [32]byte
	shortest, _ := strconv.ParseFloat(string(strconv.AppendFloat(digits[:0], float64(x), 'g', -1, 32)), 64) // it was just formatted
	return doubleValue(shortest)
}

func decimalValue(unscaled *big.Int, scale int32) Value {
	if scale == 0 {
		return Value{form: digitsForm, text: unscaled.Append(nil, 10)}
	}
	x, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", unscaled, -int64(scale)), 64) // overflow gives Inf
	return doubleValue(x)
}

const day = 24 * time.Hour

// dateValue counts ticks from the start of 1970.
func dateValue(count int64, tick time.Duration) Value {
	if tick > time.Second {
		return instantValue(time.Unix(count*int64(tick/time.Second), 0))
	}
	perSecond := int64(time.Second / tick)
	return instantValue(time.Unix(count/perSecond, count%perSecond*int64(tick)))
}

func instantValue(t time.Time) Value {
	return textValue([]byte(strings.TrimSuffix(t.UTC().Format("2006-01-02 15:04:05.999999999"), " 00:00:00")))
}
