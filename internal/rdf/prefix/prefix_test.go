package prefix

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestParseTakesOnlyValidBindings(t *testing.T) {
	for text, want := range map[string]Binding{
		"ex=http://e/?a=b": {"ex", "http://e/?a=b"}, "=<urn:x:>": {"", "urn:x:"}, "é.1-_=x:é#": {"é.1-_", "x:é#"},
	} {
		if got, err := Parse(text); err != nil || got != want {
			t.Errorf("%s gives %v, %v", text, got, err)
		}
	}
	for _, text := range []string{
		"", "ex", "ex=", "ex=<>", "ex=<", "ex=e/", "ex:=x:", "1=x:", "_a=x:", "-=x:", "a.=x:", "a b=x:", "a=x: ", "a=<x:", "a=x:>", "a=x:\xff", "\xff=x:",
	} {
		if got, err := Parse(text); err == nil {
			t.Errorf("%q gives %v", text, got)
		}
	}
}

func TestShortenWritesOnlyValidNames(t *testing.T) {
	table := NewTable([]Binding{{"e", "x:/"}, {"a", "x:/a"}, {"ab", "x:/a/b#"}, {"", "y:"}})
	for iri, want := range map[string]string{
		"<x:/B>": "e:B", "<x:/>": "e:", "<x:/1>": "e:1", "<x:/b.c-d>": "e:b.c-d", "<x:/:b:>": "e::b:", "<x:/%C3%a9>": "e:%C3%a9", "<x:/é·>": "e:é·",
		"<x:/ab>": "a:b", "<x:/a-b>": "e:a-b", "<x:/a/b#c>": "ab:c", "<x:/az>": "a:z", "<y:z>": ":z",
		"<http://www.wikidata.org/prop/direct/P31>": "wdt:P31", "<x:/" + strings.Repeat("b", 300) + ">": "e:" + strings.Repeat("b", 300),
		"<x:/b.>": "", "<x:/.b>": "", "<x:/-b>": "", "<x:/·>": "", "<x:/b%>": "", "<x:/%4>": "", "<x:/%4g>": "", "<x:/b/c>": "", "<x:/b(c)>": "",
		"<x:/×>": "", "<x:/a/c>": "", "<w:>": "", "<z:>": "", `"x:/b"`: "", "x:/b": "", "<": "", "": "",
	} {
		got, ok := table.Shorten(iri)
		if ok != (want != "") || ok && got != want || !ok && got != iri {
			t.Errorf("%s gives %q, %v", iri, got, ok)
		}
		binding, bound := table.BindingOf(iri)
		if back, _ := table.Expand(got); bound != ok || ok && (back != iri || !strings.HasPrefix(got, binding.Name+":")) {
			t.Errorf("%s has the binding %v and comes back as %s", iri, binding, back)
		}
	}
}

func TestEarlierBindingsWin(t *testing.T) {
	const owl = "http://www.w3.org/2002/07/owl#"
	table := NewTable([]Binding{{"a", "x:1/"}, {"rdf", "x:2/"}}, []Binding{{"a", "x:3/"}, {"b", "x:1/"}, {"o", owl}})
	for iri, want := range map[string]string{"<x:1/n>": "a:n", "<x:2/n>": "rdf:n", "<x:3/n>": "<x:3/n>", "<" + owl + "n>": "o:n"} {
		if got, _ := table.Shorten(iri); got != want {
			t.Errorf("%s gives %s", iri, got)
		}
	}
	for text, want := range map[string]string{
		"a:n": "<x:1/n>", "b:n/m": "<x:1/n/m>", `a:n\/m`: "<x:1/n/m>", "owl:n": "<" + owl + "n>", "a://n": "", "c:n": "", "a": "", "a:n>": "", `a:\n`: "",
	} {
		if got, ok := table.Expand(text); got != want || ok != (want != "") {
			t.Errorf("%s gives %q, %v", text, got, ok)
		}
	}
}

func TestWellKnownBindingsAreValidAndDistinct(t *testing.T) {
	if !Keepable(wellKnown) || len(NewTable().entries) != len(wellKnown) {
		t.Error("one is invalid or shadowed")
	}
}

func TestKeepIsBounded(t *testing.T) {
	var kept []Binding
	for _, declared := range []Binding{{"a", "x:1"}, {"a", "x:2"}, {"_b", "x:"}, {"c", "relative"}, {"d", "x:" + strings.Repeat("y", longestKept)}} {
		kept = Keep(kept, declared)
	}
	if !slices.Equal(kept, []Binding{{"a", "x:1"}}) {
		t.Errorf("kept %v", kept)
	}
	for i := range 2 * mostKept {
		kept = Keep(kept, Binding{fmt.Sprint("n", i), "x:"})
	}
	if len(kept) != mostKept || !Keepable(kept) || Keepable(append(kept, Binding{"z", "x:"})) {
		t.Errorf("kept %d", len(kept))
	}
}
