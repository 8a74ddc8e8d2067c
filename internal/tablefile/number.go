package tablefile

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

const (
	maxPrecision = 65
	maxScale     = 30
	phoneDigits  = 7 // from here on, a plus sign starts a telephone number
)

var groupSeparators = map[string][]string{
	"point": {",", " ", "\u00a0", "\u202f", "\u2009", "'", "’"},
	"comma": {".", " ", "\u00a0", "\u202f", "\u2009", "'", "’"},
}

// parseNumber reads a number whose decimal mark is "point" or "comma". It never rounds.
func parseNumber(c cell, decimalMark string) (v value, ok bool) {
	if len(c.text) > 4*maxPrecision {
		return v, false
	}
	if c.origin == machine {
		decimalMark = "point"
	}
	text, sign := v.undress(width.Fold.String(c.text))
	shift := 0
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		exponent, err := strconv.ParseInt(text[at+1:], 10, 16)
		if err != nil {
			return v, false
		}
		if c.origin != machine && allDigits(text[:at]+text[at+1:]) {
			v.marks |= doubtful // 12E3 may be a seat or a part
		}
		text, shift = text[:at], int(exponent)
	}
	point := "."
	if decimalMark == "comma" {
		point = ","
	}
	written, fraction, hasPoint := strings.Cut(text, point)
	whole, ok := ungroup(written, groupSeparators[decimalMark])
	if !ok || whole+fraction == "" || !allDigits(fraction) || hasPoint && fraction == "" {
		return v, false
	}
	if len(whole) > 1 && whole[0] == '0' || sign == "+" && !hasPoint && len(whole) >= phoneDigits {
		v.marks |= code
	}
	if !hasPoint && !strings.Contains(written, ",") && strings.Contains(written, " ") && len(whole) >= 9 ||
		strings.Count(written, ".") == 3 && len(whole) == 12 {
		v.marks |= doubtful // 612 345 678 may be a telephone, and 192.168.100.200 an address
	}
	if sign != "-" {
		sign = ""
	}
	if v.marks&percent != 0 {
		shift -= 2
	}
	ok = v.setDigits(sign, whole, fraction, shift)
	if !hasPoint && shift == 0 {
		if _, err := strconv.ParseInt(v.text, 10, 64); err != nil {
			v.marks |= code
		}
	}
	return v, ok
}

// undress takes off a sign, accountants' brackets, and a currency or percent sign, in any usual order.
func (v *value) undress(text string) (bare, sign string) {
	for text != "" {
		first, firstSize := utf8.DecodeRuneInString(text)
		last, lastSize := utf8.DecodeLastRuneInString(text)
		unitless := v.currency == "" && v.marks&percent == 0
		switch {
		case sign == "" && first == '(' && last == ')':
			text, sign = text[1:len(text)-1], "-"
			v.marks |= bracketed | doubtful
		case sign == "" && (first == '-' || first == '−'):
			text, sign = text[firstSize:], "-"
		case sign == "" && first == '+':
			text, sign = text[1:], "+"
		case sign == "" && last == '-':
			text, sign = text[:len(text)-1], "-"
			v.marks |= bracketed | doubtful
		case unitless && last == '%':
			text = text[:len(text)-1]
			v.marks |= percent
		case unitless && unicode.Is(unicode.Sc, first):
			text, v.currency = text[firstSize:], string(first)
		case unitless && unicode.Is(unicode.Sc, last):
			text, v.currency = text[:len(text)-lastSize], string(last)
		default:
			return text, sign
		}
		text = strings.TrimSpace(text)
	}
	return text, sign
}

// ungroup takes out thousands separators that stand where they should, also in the Indian way: 12,34,567.
func ungroup(text string, separators []string) (string, bool) {
	if allDigits(text) {
		return text, true
	}
	for _, separator := range separators {
		if !strings.Contains(text, separator) {
			continue
		}
		groups := strings.Split(text, separator)
		size := len(groups[1])
		ok := (size == 3 || size == 2 && separator == ",") && len(groups[len(groups)-1]) == 3 &&
			groups[0] != "" && len(groups[0]) <= size && text[0] != '0'
		for _, group := range groups[1 : len(groups)-1] {
			ok = ok && len(group) == size
		}
		digits := strings.Join(groups, "")
		return digits, ok && allDigits(digits)
	}
	return "", false
}

// setDigits makes the value whole.fraction × 10^shift.
func (v *value) setDigits(sign, whole, fraction string, shift int) bool {
	digits := strings.TrimLeft(whole+fraction, "0")
	scale := len(fraction) - shift
	v.whole, v.scale = max(0, len(digits)-scale), max(0, scale)
	if v.scale > maxScale || v.whole+v.scale > maxPrecision {
		v.text = sign + "0" + digits + "e" + strconv.Itoa(-scale)
		v.marks |= inexact | fractional
		f, err := strconv.ParseFloat(v.text, 64)
		return err == nil && (f != 0 || digits == "")
	}
	if digits == "" {
		sign = ""
	} else if scale < 0 {
		digits += strings.Repeat("0", -scale)
	}
	digits = strings.Repeat("0", max(0, v.scale+1-len(digits))) + digits
	v.text = sign + digits[:len(digits)-v.scale]
	if v.scale > 0 {
		v.text += "." + digits[len(digits)-v.scale:]
	}
	if _, err := strconv.ParseInt(v.text, 10, 64); err != nil {
		v.marks |= fractional
	}
	return true
}
