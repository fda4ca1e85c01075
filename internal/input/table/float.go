package table

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
)

// powersOfFive holds those that fit in 63 bits.
var powersOfFive = func() (powers [28]uint64) {
	powers[0] = 1
	for i := 1; i < len(powers); i++ {
		powers[i] = 5 * powers[i-1]
	}
	return powers
}()

func isDigit(b byte) bool { return b-'0' < 10 }

// parsePlain reads a number as programs write it, such as -12.5e3, and rounds
// as strconv does at a fraction of the cost. It returns ±Inf on overflow.
func parsePlain(cell []byte) (value float64, hasPoint, ok bool) {
	i := 0
	if len(cell) > 0 && (cell[0] == '-' || cell[0] == '+') {
		i++
	}
	first := i
	var mantissa uint64
	for ; i < len(cell) && isDigit(cell[i]); i++ {
		mantissa = 10*mantissa + uint64(cell[i]-'0')
	}
	digits, decimals := i-first, 0
	significant := digits
	if hasPoint = i < len(cell) && cell[i] == '.'; hasPoint {
		i++
		point := i
		if mantissa == 0 && digits <= 1 {
			for significant = 0; i < len(cell) && cell[i] == '0'; {
				i++
			}
		}
		var count int
		mantissa, count = appendDigits(mantissa, cell[i:])
		i += count
		significant, decimals = significant+count, i-point
	}
	if digits+decimals == 0 || i < len(cell) && !isExponent(cell[i:]) {
		return 0, false, false
	}
	if i < len(cell) || significant > 19 || decimals >= len(powersOfFive) {
		value, _ = strconv.ParseFloat(string(cell), 64) // the syntax is sound, and overflow gives Inf
		return value, hasPoint, true
	}
	if value = divideByPowerOfTen(mantissa, decimals); cell[0] == '-' {
		value = -value
	}
	return value, hasPoint, true
}

// appendDigits extends a mantissa by the digits that start text, eight at a time.
func appendDigits(mantissa uint64, text []byte) (extended uint64, count int) {
	for ; count+8 <= len(text); count += 8 {
		word := binary.LittleEndian.Uint64(text[count:])
		if ((word+0x4646464646464646)|(word-0x3030303030303030))&0x8080808080808080 != 0 {
			break
		}
		word -= 0x3030303030303030
		word = (word*10 + word>>8) & 0x00ff00ff00ff00ff
		word = (word*100 + word>>16) & 0x0000ffff0000ffff
		mantissa = mantissa*1e8 + (word*10000+word>>32)&0xffffffff
	}
	for ; count < len(text) && isDigit(text[count]); count++ {
		mantissa = 10*mantissa + uint64(text[count]-'0')
	}
	return mantissa, count
}

func isExponent(text []byte) bool {
	if len(text) < 2 || text[0]|0x20 != 'e' {
		return false
	}
	if text = text[1:]; text[0] == '-' || text[0] == '+' {
		text = text[1:]
	}
	_, count := appendDigits(0, text)
	return count > 0 && count == len(text)
}

// divideByPowerOfTen returns mantissa / 10^power, correctly rounded.
func divideByPowerOfTen(mantissa uint64, power int) float64 {
	if mantissa < 1<<53 && power <= 22 { // both are exact as floats
		return float64(mantissa) / math.Pow10(power)
	}
	up, down := bits.LeadingZeros64(mantissa), bits.LeadingZeros64(powersOfFive[power])
	mantissa <<= up
	quotient, remainder := bits.Div64(mantissa>>2, mantissa<<62, powersOfFive[power]<<down)
	if remainder != 0 {
		quotient |= 1 // below the 53 bits kept, this only breaks a false tie
	}
	return float64(int64(quotient)) * math.Float64frombits(uint64(1023+down-up-62-power)<<52)
}
