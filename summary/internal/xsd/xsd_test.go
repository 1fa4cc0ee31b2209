package xsd

import (
	"strings"
	"testing"
)

func datatype(name string) string {
	switch name {
	case "JSON", "XMLLiteral", "HTML", "langString":
		return "<http://www.w3.org/1999/02/22-rdf-syntax-ns#" + name + ">"
	}
	return "<http://www.w3.org/2001/XMLSchema#" + name + ">"
}

// Forms are parted by '|'.
var forms = []struct{ names, good, bad string }{
	{"boolean", "true|false|0|1", "|True|01| true"},
	{"integer", "0|-0|+007|123456789012345678901234567890", `|+|1.0|1e3| 1|1 |1\n|--1|١`},
	{"nonNegativeInteger", "0|-0|+1", "-1"},
	{"positiveInteger", "1|+01", "0|+00|-1"},
	{"nonPositiveInteger", "0|+0|-1", "1"},
	{"negativeInteger", "-1", "-0|0|1"},
	{"long", "9223372036854775807|-9223372036854775808", "9223372036854775808|-9223372036854775809"},
	{"int", "2147483647|-2147483647|000000000000001", "2147483648|-2147483648"},
	{"short", "32767|-32768", "32768|-32769"},
	{"byte", "+127|-128|99", "128|-129|1000"},
	{"unsignedLong", "18446744073709551615", "18446744073709551616|-1"},
	{"unsignedInt", "4294967295", "4294967296"},
	{"unsignedShort", "65535", "65536"},
	{"unsignedByte", "0|0255", "256|+1|-0"},
	{"decimal", "1|-1.|+.5|0.50", "|.|-|1e1|1,5|+-1|1.2.3|NaN"},
	{"float double", "1|-1.e+3|.5E-07|INF|-INF|NaN", "|+INF|inf|-NaN|e1|1e|1e1.5|0x1|1f"},
	{"date", "2024-02-29|2000-02-29Z|-0044-03-15|12000-02-29+14:00|0001-12-31-00:00",
		"|2023-02-29|1900-02-29|-0004-02-29|0000-01-01|02024-01-01|024-01-01|2024-04-31|2024-00-01|2024-13-01|2024-01-00|2024-1-01|" +
			"+2024-01-01|2024-01-01+14:01|2024-01-01+01|2024-01-01z|2024-01-01ZZ|2024-01-01T00:00:00"},
	{"dateTime", "2024-01-31T23:59:59|2024-01-31T24:00:00.0Z|2024-01-31T00:00:00.123-05:30",
		"2024-01-31|2024-01-31 00:00:00|2024-01-31T00:00|2024-02-30T00:00:00|2024-01-31T00:00:00+0100"},
	{"dateTimeStamp", "2024-01-31T00:00:00Z", "2024-01-31T00:00:00"},
	{"time", "00:00:00|24:00:00|12:30:59.5+01:00", "|24:00:01|24:00:00.1|25:00:00|12:60:00|23:59:60|12:00:00.|1:00:00"},
	{"gYear", "1999|-0500|1999-05:00", "99|0000|-0000|1999-05"},
	{"gYearMonth", "1999-05|1999-05-05:00", "1999|1999-13|1999-05-05"},
	{"gMonth", "--05|--12Z", "05|-05|--13|--05--"},
	{"gDay gMonthDay", "", "---05|05|--05-05|05-05"},
	{"duration", "P1Y|-P1Y2M3DT4H5M6.7S|PT0S|P1M|PT1M", "|P|PT|P1YT|P1|P1S|P1M1Y|P1Y1Y|P1.5Y|PT1.S|PT.5S|P-1Y|+P1Y|P1W|PT1HT1M"},
	{"yearMonthDuration", "P1Y2M", "P1D|PT1M|P1YT"},
	{"dayTimeDuration", "P1DT2M", "P1M|P1Y"},
	{"hexBinary", "|0aF9", "0|0g|0a 0b "},
	{"base64Binary", "|QUJD|QUI=|QQ==|Q Q = =|QUJD QUJD", `Q|QUJ=|QR==|Q===|====|QQ=Q| QUJD|QUJD |QU  JD|QUJD\nQUJD|QU-_`},
	{"normalizedString", `| a  b |\"\\n\u007F`, `\n|\t|\r|\\\b|\u0000|\uFFFE`},
	{"token anyURI", "|a b|http://example.org/é#%", ` a|a |a  b|a\tb|\uFFFF`},
	{"language", "en|de-CH-1996", "|en_GB|en-|1a|abcdefghi"},
	{"Name", ":a|a:b.c-1|é|名", "|1a|-a|a b|a×"},
	{"NCName ID IDREF ENTITY", "_a1", "|a:b|1"},
	{"QName NOTATION", "a|a:b", ":a|a:b:c"},
	{"NMTOKEN", "1:-", "|a b"},
	{"NMTOKENS", "1 2", "|1  2| 1"},
	{"IDREFS ENTITIES", "a|a b", "|a 1"},
	{"JSON", `1|{\"a\":\n[null, \"\\né\"]}`, `|{|{'a':1}|\"\n\"|1 2`},
	{"XMLLiteral", `|a &amp; <b xml:lang=\"en\">c</b><d/>|<x:a xmlns:x=\"x:\"/>`,
		`<a>|</a>|a & b|&nbsp;|<x:a/>|<a b=\"\" b=\"\"/>|<!DOCTYPE a>|<?xml version=\"1.0\"?>|\u0000`},
}

func TestOnlyFormsThatEveryValidatorTakesPass(t *testing.T) {
	for _, row := range forms {
		for name := range strings.FieldsSeq(row.names) {
			passes := Checker(datatype(name))
			for form := range strings.SplitSeq(row.good, "|") {
				if row.good != "" && !passes([]byte(form)) {
					t.Errorf("%s refuses %q", name, form)
				}
			}
			for form := range strings.SplitSeq(row.bad, "|") {
				if passes([]byte(form)) {
					t.Errorf("%s takes %q", name, form)
				}
			}
		}
	}
}

func TestOtherDatatypesNeedNoCheck(t *testing.T) {
	for _, iri := range []string{datatype("string"), datatype("langString"), datatype("HTML"), datatype("Integer"), "<x:integer>", ""} {
		if Checker(iri) != nil {
			t.Errorf("%s has a check", iri)
		}
	}
}

func TestCommonChecksDoNotAllocate(t *testing.T) {
	for name, form := range map[string]string{
		"boolean": "true", "long": "-9223372036854775808", "decimal": "1.5", "double": "1e3", "date": "2024-02-29", "dateTime": "2024-02-29T01:02:03.4Z",
	} {
		passes, text := Checker(datatype(name)), []byte(form)
		if allocations := testing.AllocsPerRun(10, func() { passes(text) }); allocations > 0 {
			t.Errorf("%s allocates %v times", name, allocations)
		}
	}
}
