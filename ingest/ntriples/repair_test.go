package ntriples

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rdfsum/rdfsum/ingest/syntax"
)

// lenient returns the statements of some chunks, with repairs and graph names allowed, and their problems.
func lenient(chunks []string, asPatch bool) (statements, problems []string) {
	var p Parser
	var triple [1]Triple
	options := Options{Quads: true, Base: "http://example.org/a/b", Repaired: func(e syntax.Error) { problems = append(problems, e.Error()) }}
	line := int64(1)
	for _, chunk := range chunks {
		p.Reset([]byte(chunk), make([]byte, 30*len(chunk)), line, options)
		line += CountLines([]byte(chunk))
		for {
			var n int
			var err error
			operation := Add
			if asPatch {
				if operation, err = p.PatchRow(&triple[0]); err != nil {
					return statements, append(problems, err.Error())
				}
				n = min(int(operation), 1)
			} else if n, err = p.Parse(triple[:]); err != nil {
				problems = append(problems, err.Error())
			}
			if n == 0 && err == nil {
				break
			} else if n > 0 && (operation == Add || operation == Delete) {
				statements = append(statements, fmt.Sprintf("%s %s %s .", triple[0].Subject, triple[0].Predicate, triple[0].Object))
			}
		}
	}
	return statements, problems
}

func TestFaultsWithOnePlainMeaningAreRepaired(t *testing.T) {
	for written, want := range map[string]string{
		`<x:a b|\n\u0020\q>`: `<x:a%20b%7C%0A%20%5Cq>`, `<../c\u00E9>`: `<http://example.org/cé>`, "<x:\xe9>": `<x:é>`,
		`"\q\u0E9"`: `"\\q\\u0E9"`, `"\uD83C\uDF0D"`: `"🌍"`, "\"\x80\xef\"": `"€ï"`, `"a"@en_GB`: `"a"@en-gb`,
		`"1"^^<t>`: `"1"^^<http://example.org/a/t>`, `<<( <s> <x:p> "\q" )>>`: `<<( <http://example.org/a/s> <x:p> "\\q" )>>`,
	} {
		line := "<x:s> <x:p> " + written + " <x:graph> ."
		if got, problems := lenient([]string{line}, false); !slices.Equal(got, []string{"<x:s> <x:p> " + want + " ."}) || len(problems) != 1 {
			t.Errorf("%s gives %q and %q", written, got, problems)
		}
	}
	for _, written := range []string{`<x:cut<x:o>`, `"\uD83C"`, `"\U00110000"`} {
		if got, _ := lenient([]string{"<x:s> <x:p> " + written + " ."}, false); got != nil {
			t.Errorf("%s gives %q", written, got)
		}
	}
}

func FuzzRepairedQuadsAndPatchesReadBackStrictly(f *testing.F) {
	f.Add("<x:s> <p q> \"a\\q\\uD83C\\uDF0D\xe9\"@en_GB _:g . _:b <x:p> <<( _:b <x:p> \"\"^^<../t> )>> .\r\nbad\n", false)
	f.Add("H id <uuid:1> .\nTX .\nPA ex: \"x:\" .\nA <_:b> <x:p> \"a\"@EN <x:g> . D _:b <p> <x:o> .\nTA .\n", true)
	f.Fuzz(func(t *testing.T, text string, asPatch bool) {
		statements, problems := lenient([]string{text}, asPatch)
		chunked, chunkedProblems := lenient(slices.Collect(strings.Lines(text)), asPatch)
		if !slices.Equal(statements, chunked) || !slices.Equal(problems, chunkedProblems) {
			t.Fatalf("whole: %q %q\nby line: %q %q", statements, problems, chunked, chunkedProblems)
		}
		for _, statement := range statements {
			wantLines(t, parse(statement, Options{}), statement)
		}
	})
}
