package rdfxml

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/rdfsum/rdfsum/ingest/ntriples"
	"github.com/rdfsum/rdfsum/ingest/syntax"
)

const opening = `<r:RDF xmlns:r="` + rdfNamespace + `" xmlns="e:">`

func about(content string) string {
	return opening + `<r:Description r:about="e:s">` + content + `</r:Description></r:RDF>`
}

func doctype(subset, content string) string { return "<!DOCTYPE r [" + subset + "]>" + about(content) }

// parse returns the objects, each checked to be canonical, and the number of repairs.
func parse(t *testing.T, r io.Reader, lenient bool) (objects string, repairs int, err error) {
	t.Helper()
	options := syntax.Options{Base: "http://b/", FreshPrefix: "f", LongestTerm: 1000}
	if lenient {
		options.Repaired = func(syntax.Error) { repairs++ }
	}
	var all []string
	err = Parse(r, options, func(s, p, o, _ []byte) error {
		for _, canonical := range [][]byte{s, p, o} {
			if again, err := ntriples.ParseTerm(string(canonical)); err != nil || string(again) != string(canonical) {
				t.Errorf("%s is not canonical: %s, %v", canonical, again, err)
			}
		}
		all = append(all, strings.ReplaceAll(string(o), rdfNamespace, ""))
		return nil
	})
	return strings.Join(all, " "), repairs, err
}

var readable = []struct {
	document, objects string
	repairs           int
}{
	{about("<p xml:lang='EN'>a\r\n<!-- & --><![CDATA[&]]></p><p/>"), `"a\n&"@en ""`, 0},
	{about(`<p r:nodeID="a."/><p r:resource="x"/><p><C/></p>`), `_:0a._ <http://b/x> <e:C> _:f1`, 0},
	{about(`<r:li r:ID="i" r:datatype="e:d">1</r:li>`), `"1"^^<e:d> <Statement> <e:s> <_1> "1"^^<e:d>`, 0},
	{about(`<p r:parseType="Collection"><r:Description r:about="e:a"/></p>`), `_:f1 <e:a> <nil>`, 0},
	{about(`<p r:parseType="Literal"><a z='1' b='2'><b/></a></p>`), `"<a xmlns=\"e:\" b=\"2\" z=\"1\"><b></b></a>"^^<XMLLiteral>`, 0},
	{doctype(`<!ENTITY a '"&b;'><!ENTITY b "x&#10;"><!ENTITY m "<p>&a;</p>">`, `&m;<p r:value="&a;"/>`), `"\"x\n" _:f1 "\"x "`, 0},
	{`<?xml version="1.0" encoding="latin-1"?>` + about("<p>\xe9</p>"), `"é"`, 0},
	{`<?xml version="1.0" encoding="UTF-16"?>` + about("<p>é</p>"), `"é"`, 0},
	{about(`<p r:resource="e:a b" r:value="v"/><p/>`), `<e:a%20b> "v" ""`, 2},
	{about(`<p xml:lang="zh-classical">a</p>`), `"a"@zh-classical`, 0},
	{about(`<p xml:lang="en_GB">a</p>`), `"a"@en-gb`, 1},
	{about("<p>\x80\x80</p><p r:value='\xe9'/>"), `"€€" _:f1 "é"`, 2},
	{about(`<p>&#xD83C;&#xDF0D;</p>`), `"🌍"`, 1},
}

func TestDocumentsGiveTheirTriplesAndOnlyRepairsFailWhenStrict(t *testing.T) {
	for _, c := range readable {
		if objects, repairs, err := parse(t, strings.NewReader(c.document), true); err != nil || objects != c.objects || repairs != c.repairs {
			t.Errorf("%s: got %s, %d repairs, %v", c.document, objects, repairs, err)
		}
		if _, _, err := parse(t, strings.NewReader(c.document), false); (err != nil) != (c.repairs > 0) {
			t.Errorf("%s: strict parse gave %v", c.document, err)
		}
	}
}

func TestErrorsGiveTheirCause(t *testing.T) {
	bomb := `<!ENTITY e0 "">`
	for i := range 9 {
		bomb += fmt.Sprintf(`<!ENTITY e%d "%s">`, i+1, strings.Repeat(fmt.Sprintf("&e%d;", i), 10))
	}
	for _, c := range []struct{ document, cause string }{
		{about("\n <r:Description/>"), "2:2: <r:Description> is not allowed"},
		{about(`<p r:ID="a"/><p r:ID="a"/>`), "repeated"},
		{about(`<p xml:lang="abcdefghi">a</p>`), "not a language tag"},
		{about(`<x:p/>`), "not declared"},
		{about(`<p></q>`), "closed by"},
		{about(`<p>&#xD83C;</p>`), "not a character"},
		{doctype(`<!ENTITY a SYSTEM "other">`, `&a;`), "external"},
		{doctype(`<!ENTITY a "&a;">`, `&a;`), "itself"},
		{doctype(bomb, `&e9;`), "expand to more"},
		{opening + strings.Repeat("x", 9000), "--memory"},
		{about("<p>" + strings.Repeat("x<!---->", 1001) + "</p>"), "--memory"},
		{about(`<p r:parseType="Literal">` + strings.Repeat("<a/>", 100)), "--memory"},
		{opening + strings.Repeat("<a>", 1000), "nested"},
	} {
		_, _, err := parse(t, strings.NewReader(c.document), false)
		if _, ok := errors.AsType[*syntax.Error](err); !ok || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%.200s: got %v, want %s", c.document, err, c.cause)
		}
	}
}

func TestEarlyEndIsTruncationOrTheReadersError(t *testing.T) {
	for _, c := range readable {
		for n := range len(c.document) {
			head := c.document[:n]
			if _, _, err := parse(t, strings.NewReader(head), true); err == nil || !strings.Contains(err.Error(), "truncated") {
				t.Errorf("%s: got %v", head, err)
			}
			failing := io.MultiReader(strings.NewReader(head), iotest.ErrReader(io.ErrClosedPipe))
			if _, _, err := parse(t, failing, true); !errors.Is(err, io.ErrClosedPipe) {
				t.Errorf("%s: got %v, not the reader's error", head, err)
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range readable {
		f.Add(c.document, c.repairs > 0)
	}
	f.Fuzz(func(t *testing.T, document string, lenient bool) {
		whole := fmt.Sprint(parse(t, strings.NewReader(document), lenient))
		if bytewise := fmt.Sprint(parse(t, iotest.OneByteReader(strings.NewReader(document)), lenient)); bytewise != whole {
			t.Errorf("read whole: %s\nbyte by byte: %s", whole, bytewise)
		}
	})
}
