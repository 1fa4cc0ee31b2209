package xsd

import "strings"

func isDateTime(text []byte) bool {
	s := scanner(text)
	return s.date() && s.accept('T') && s.time() && s.optionalZone()
}

func isDateTimeStamp(text []byte) bool {
	s := scanner(text)
	return s.date() && s.accept('T') && s.time() && !s.ended() && s.optionalZone()
}

func isDate(text []byte) bool {
	s := scanner(text)
	return s.date() && s.optionalZone()
}

func isTime(text []byte) bool {
	s := scanner(text)
	return s.time() && s.optionalZone()
}

func isYear(text []byte) bool {
	s := scanner(text)
	_, ok := s.year()
	return ok && s.optionalZone()
}

func isYearMonth(text []byte) bool {
	s := scanner(text)
	_, hasYear := s.year()
	_, hasMonth := s.fieldAfter('-', 1, 12)
	return hasYear && hasMonth && s.optionalZone()
}

func isMonth(text []byte) bool {
	s := scanner(text)
	hasHyphen := s.accept('-')
	_, hasMonth := s.fieldAfter('-', 1, 12)
	return hasHyphen && hasMonth && s.optionalZone()
}

// year refuses 0000, which only 1.1 has. For that reason the versions may disagree on
// which earlier years are leap years, so none counts as one.
func (s *scanner) year() (leap, ok bool) {
	negative, digits := s.accept('-'), s.digits()
	if len(digits) < 4 || len(digits) > 4 && digits[0] == '0' || string(digits) == "0000" {
		return false, false
	}
	year := 0
	for _, digit := range digits[len(digits)-4:] { // 400 divides 10,000
		year = year*10 + int(digit-'0')
	}
	return !negative && year%4 == 0 && (year%100 != 0 || year%400 == 0), true
}

var daysInMonth = [...]int{1: 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31}

func (s *scanner) date() bool {
	leap, hasYear := s.year()
	month, hasMonth := s.fieldAfter('-', 1, 12)
	if !hasYear || !hasMonth {
		return false
	}
	days := daysInMonth[month]
	if leap && month == 2 {
		days++
	}
	_, ok := s.fieldAfter('-', 1, days)
	return ok
}

func (s *scanner) time() bool {
	hour, hasHour := s.field(0, 24)
	minute, hasMinute := s.fieldAfter(':', 0, 59)
	second, hasSecond := s.fieldAfter(':', 0, 59)
	var fraction []byte
	if s.accept('.') {
		if fraction = s.digits(); len(fraction) == 0 {
			return false
		}
	}
	return hasHour && hasMinute && hasSecond && (hour < 24 || minute+second+len(significant(fraction)) == 0)
}

// optionalZone reports whether all that is left is a time zone, or nothing.
func (s *scanner) optionalZone() bool {
	if !s.sign() {
		s.accept('Z')
		return s.ended()
	}
	hours, hasHours := s.field(0, 14)
	minutes, hasMinutes := s.fieldAfter(':', 0, 59)
	return hasHours && hasMinutes && (hours < 14 || minutes == 0) && s.ended()
}

// duration returns the test for durations with these units before and after the T.
func duration(dateUnits, timeUnits string) func([]byte) bool {
	return func(text []byte) bool {
		s := scanner(text)
		s.accept('-')
		if !s.accept('P') || s.ended() || !s.amounts(dateUnits) {
			return false
		}
		return s.ended() || s.accept('T') && !s.ended() && s.amounts(timeUnits) && s.ended()
	}
}

// amounts reads any numbers that come next, and reports whether they have some of the units, in order.
func (s *scanner) amounts(units string) bool {
	for len(s.digits()) > 0 {
		fractional := s.accept('.')
		if fractional && len(s.digits()) == 0 || s.ended() {
			return false
		}
		at := strings.IndexByte(units, (*s)[0])
		if at < 0 || fractional && units[at] != 'S' {
			return false
		}
		*s, units = (*s)[1:], units[at+1:]
	}
	return true
}
