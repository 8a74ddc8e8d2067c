package tablefile

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

const (
	longestDate  = 64
	centuryPivot = 69 // as in POSIX, 69 is 1969 and 68 is 2068
	serialDigits = 5
	maxHours     = 838
)

var (
	clockForm   = regexp.MustCompile(`^(\d{1,3})(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)? ?(?:([ap])\.?m\.?)?$`)
	clockOfDate = regexp.MustCompile(`^(.*?\d)(?:t|,? (?:at )?)(\d\d?:[\d:.,]+(?: ?[ap]\.?m\.?)?) ?(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$`)
	numericDate = regexp.MustCompile(`^(\d{1,4})([-/.]) ?(\d\d?)([-/.]) ?(\d{1,4})$`)
	weekday     = regexp.MustCompile(`^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? `)
	dayFirst    = regexp.MustCompile(`^(\d\d?)(?:st|nd|rd|th|er|\.)?(?: de | of |[-/ ])?(\pL+)\.?(?: de |, |[-/ ])?(\d{4}|\d\d)$`)
	monthFirst  = regexp.MustCompile(`^(\pL+)\.?[-/ ](\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(\d{4}|\d\d)$`)

	months = monthsByName(
		"january jan januar janvier janv enero ene", "february feb februar février févr febrero",
		"march mar märz mär mrz mars marzo", "april apr avril avr abril abr", "may mai mayo", "june jun juni juin junio",
		"july jul juli juillet juil julio", "august aug août agosto ago", "september sep sept septembre septiembre",
		"october oct oktober okt octobre octubre", "november nov novembre noviembre",
		"december dec dezember dez décembre déc diciembre dic")
)

func monthsByName(spellings ...string) map[string]string {
	numbers := map[string]string{}
	for i, names := range spellings {
		for name := range strings.FieldsSeq(names) {
			numbers[name] = strconv.Itoa(i + 1)
		}
	}
	return numbers
}

// atoi is for digits that a pattern has matched. Nothing is 0.
func atoi(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

func plainly(text string) string { return strings.Join(strings.Fields(strings.ToLower(text)), " ") }

// parseClock returns the time since midnight, and the digits that its fraction of a second needs.
func parseClock(text string) (since time.Duration, scale int, ok bool) {
	m := clockForm.FindStringSubmatch(text)
	if m == nil || m[2]+m[5] == "" {
		return 0, 0, false
	}
	hour, minute, second, fraction := atoi(m[1]), atoi(m[2]), atoi(m[3]), strings.TrimRight(m[4], "0")
	if minute > 59 || second > 59 || len(fraction) > 6 || hour > maxHours || m[5] != "" && (hour < 1 || hour > 12) {
		return 0, 0, false
	}
	switch m[5] {
	case "a":
		hour %= 12
	case "p":
		hour = hour%12 + 12
	}
	micros := atoi((fraction + "000000")[:6])
	return time.Duration(hour*3600+minute*60+second)*time.Second + time.Duration(micros)*time.Microsecond, len(fraction), true
}

func clockText(since time.Duration) string {
	seconds := int(since / time.Second)
	return fmt.Sprintf("%02d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60) + time.Time{}.Add(since).Format(".999999")
}

func parseTime(c cell, _ string) (value, bool) {
	if len(c.text) > longestDate {
		return value{}, false
	}
	since, scale, ok := parseClock(plainly(c.text))
	if !ok {
		return value{}, false
	}
	v := value{text: clockText(since), scale: scale}
	if since > 24*time.Hour && c.origin != machine {
		v.marks = code // 45:30 may be minutes and seconds
	}
	return v, true
}

// parseDate reads a date, with or without a time. The order counts only where the spelling leaves it open.
func parseDate(c cell, order string) (v value, ok bool) {
	if len(c.text) > longestDate {
		return v, false
	}
	text, clock, zone := plainly(c.text), "", ""
	if strings.Contains(text, ":") {
		m := clockOfDate.FindStringSubmatch(text)
		if m == nil {
			return v, false
		}
		text, clock, zone = m[1], m[2], m[3]
	}
	y, m, d := v.dateParts(text, order)
	year := atoi(y)
	if len(y) == 2 {
		v.marks |= shortYear
		year = 1900 + centuryPivot + (year+100-centuryPivot)%100
	}
	t := time.Date(year, time.Month(atoi(m)), atoi(d), 0, 0, 0, 0, time.UTC)
	if len(y) != 2 && len(y) != 4 || len(d) > 2 || int(t.Month()) != atoi(m) || t.Day() != atoi(d) {
		return v, false
	}
	if clock != "" {
		since, scale, ok := parseClock(clock)
		if !ok || since > 24*time.Hour {
			return v, false
		}
		if t, v.scale = t.Add(since), scale; since != 0 {
			v.marks |= fractional
		}
	}
	if zone != "" {
		v.marks |= zoned | fractional
		if sign := zone[:1]; sign == "+" || sign == "-" {
			minutes := strings.TrimPrefix(zone[3:], ":")
			t = t.Add(-time.Duration(atoi(zone[:3])*60+atoi(sign+minutes)) * time.Minute)
		}
	}
	if v.text = t.Format(time.DateOnly); v.marks&fractional != 0 {
		v.text = t.Format("2006-01-02 15:04:05.999999")
	}
	return v, t.Year() >= 1000 && t.Year() <= 9999
}

func (v *value) dateParts(text, order string) (year, month, day string) {
	if len(text) == len("20060102") && allDigits(text) {
		v.marks |= code
		return text[:4], text[4:6], text[6:]
	}
	if len(text) == serialDigits && allDigits(text) { // a spreadsheet's count of days
		v.marks |= code
		t := time.Date(1899, 12, 30+atoi(text), 0, 0, 0, 0, time.UTC)
		return t.Format("2006"), t.Format("1"), t.Format("2")
	}
	if m := numericDate.FindStringSubmatch(text); m != nil && m[2] == m[4] {
		if len(m[1]) == 4 {
			return m[1], m[3], m[5]
		}
		if m[2] == "." {
			v.marks |= dotted
		}
		if m[2] != "/" && len(text) < len("02.01.06") {
			v.marks |= doubtful // 1.2.10 may be a version
		}
		switch order {
		case "dmy":
			return m[5], m[3], m[1]
		case "mdy":
			return m[5], m[1], m[3]
		}
		if m[2] != "-" {
			v.marks |= code // 26/03/04 is rare enough to need the flag
		}
		return m[1], m[3], m[5]
	}
	text = weekday.ReplaceAllString(text, "")
	if m := dayFirst.FindStringSubmatch(text); m != nil {
		return m[3], months[m[2]], m[1]
	}
	if m := monthFirst.FindStringSubmatch(text); m != nil {
		return m[3], months[m[1]], m[2]
	}
	return "", "", ""
}
