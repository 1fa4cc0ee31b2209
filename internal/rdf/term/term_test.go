package term

import "testing"

func TestKindOfTellsAllFourKinds(t *testing.T) {
	for spelling, want := range map[string]Kind{
		"<a:b>": IRI, "_:b": Blank, `""`: Literal, `"<"^^<a:b>`: Literal, "<<( _:s <a:p> _:o )>>": Triple,
	} {
		if got := KindOf([]byte(spelling)); got != want {
			t.Errorf("KindOf(%s) = %d, want %d", spelling, got, want)
		}
	}
}

func TestDatatypeIncludesImplicitOnes(t *testing.T) {
	for literal, want := range map[string]string{
		`""`:                   XSDString,
		`"a\"^^<a:b>"`:         XSDString,
		`"--ltr"@en`:           RDFLangString,
		`"a"@en-ltr`:           RDFLangString,
		`"a"@en-gb--ltr`:       RDFDirLangString,
		`"a"@ar--rtl`:          RDFDirLangString,
		`"<1>"^^` + XSDInteger: XSDInteger,
	} {
		if got := Datatype([]byte(literal)); string(got) != want {
			t.Errorf("Datatype(%s) = %s, want %s", literal, got, want)
		}
	}
}

func TestAppendStringEscapesOnlyWhatItMust(t *testing.T) {
	for lexical, want := range map[string]string{
		"":                      `""`,
		"it's é 🌍 \u0080\uFFFD": "\"it's é 🌍 \u0080\uFFFD\"",
		"a\b\t\n\f\r\"\\z":      `"a\b\t\n\f\r\"\\z"`,
		"\x00\v\x1F\x7F":        `"\u0000\u000B\u001F\u007F"`,
		"\uFFFE\uFFFF":          `"\uFFFE\uFFFF"`,
	} {
		if got := AppendString([]byte("x"), []byte(lexical)); string(got) != "x"+want {
			t.Errorf("AppendString(%q) = %s, want x%s", lexical, got, want)
		}
	}
}

func TestSuffixesAreCanonical(t *testing.T) {
	quoted := []byte(`"A"`)
	for _, test := range []struct{ got, want string }{
		{string(AppendLanguage(quoted, []byte("DE-ch-1996--ltr"))), `"A"@de-ch-1996--ltr`},
		{string(AppendDatatype(quoted, []byte(XSDString))), `"A"`},
		{string(AppendDatatype(quoted, []byte(XSDInteger))), `"A"^^` + XSDInteger},
	} {
		if test.got != test.want {
			t.Errorf("got %s, want %s", test.got, test.want)
		}
	}
}

func TestHasSchemeTellsAbsoluteFromRelative(t *testing.T) {
	for iri, want := range map[string]bool{
		"http://a": true, "https://a": true, "a:": true, "X-1.b+c:d": true,
		"": false, "http": false, ":a": false, "1a:b": false, "//a:80": false, "a/b:c": false, "a> <b:": false,
	} {
		if got := HasScheme([]byte(iri)); got != want {
			t.Errorf("HasScheme(%q) = %t", iri, got)
		}
	}
}

func TestBlankLabelEndsWhereTheGrammarSays(t *testing.T) {
	for text, want := range map[string]string{
		"b1 .": "b1", "1a": "1a", "_-": "_-", "a.b..": "a.b", "a:b": "a", "é·\u0301×": "é·\u0301",
		"a\xFF": "a", "\uFFFD": "\uFFFD", "-a": "", ".a": "", "·": "", "": "",
	} {
		if got := text[:BlankLabelLength([]byte(text))]; got != want {
			t.Errorf("label of %q = %q, want %q", text, got, want)
		}
	}
}
