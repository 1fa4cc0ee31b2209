package ntriples

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/rdfsum/rdfsum/internal/rdf/term"
)

// generate returns ordinary lines in about the mix of an encyclopedia's dump.
func generate(lines int) []byte {
	random := rand.New(rand.NewPCG(1, 2))
	var text []byte
	for line := range lines {
		text = fmt.Appendf(text, "<http://example.org/resource/Page_%d> <http://example.org/ontology/property%d> ",
			line/8, random.IntN(1000))
		switch n := random.IntN(1_000_000); n % 8 {
		case 0:
			text = fmt.Appendf(text, `"%d"^^%s`, n, term.XSDInteger)
		case 1:
			text = fmt.Appendf(text, `"Zürich, \"Kreis\" %d"@de-ch`, n)
		case 2:
			text = fmt.Appendf(text, `"%s"`, strings.Repeat("word ", n%23))
		case 3:
			text = fmt.Appendf(text, "_:b%d", n)
		default:
			text = fmt.Appendf(text, "<https://example.org/resource/Page_%d>", n)
		}
		text = append(text, " .\n"...)
	}
	return text
}

// generalTranscript is transcript without the fast path. It also counts lines.
func generalTranscript(text string, options Options) (lines []string, count int64) {
	var p Parser
	p.Reset([]byte(text), make([]byte, ampleScratch(text)), 1, options)
	for ; p.pos < len(text); p.nextLine() {
		var triple Triple
		if found, err := p.statement(&triple); err != nil {
			lines = append(lines, err.Error())
		} else if found {
			lines = append(lines, format(triple))
		}
	}
	return lines, p.line - 1
}

// checkPromises asserts what must hold for any text at all.
func checkPromises(t *testing.T, text string) {
	t.Helper()
	for _, options := range []Options{{}, {BlankPrefix: "f", LongestTerm: 50}} {
		want, count := generalTranscript(text, options)
		if got := transcript(text, ampleScratch(text), 3, options); !slices.Equal(got, want) {
			t.Fatalf("%q\nwith the fast path %q\nwithout it %q", text, got, want)
		}
		if got := CountLines([]byte(text)); got != count {
			t.Fatalf("CountLines(%q) = %d, but the parser saw %d", text, got, count)
		}
		for _, line := range want {
			if !utf8.ValidString(line) || strings.ContainsFunc(line, func(r rune) bool { return r < ' ' }) {
				t.Fatalf("%q gives raw bytes in %q", text, line)
			}
			if again := parse(line, Options{}); !isError(line) && !slices.Equal(again, []string{line}) {
				t.Fatalf("%q gives %q, which reads back as %q", text, line, again)
			}
		}
	}
}

func samples() []string {
	lines := strings.Split(string(generate(8)), "\n")
	for _, test := range canonicalForms {
		lines = append(lines, "_:s <a:p> "+test.written+" .")
	}
	for _, test := range mistakes {
		lines = append(lines, test.line)
	}
	return lines
}

func TestFastPathTakesOrdinaryLines(t *testing.T) {
	const lines = 200
	text := string(generate(lines))
	for _, variant := range []string{text, strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, "> ", ">\t")} {
		var p Parser
		p.Reset([]byte(variant), make([]byte, len(text)), 1, Options{BlankPrefix: "f"})
		if n := p.ordinaryLines(make([]Triple, lines)); n != lines {
			t.Errorf("the fast path declined %.200q", variant[p.pos:])
		}
	}
}

func TestFastPathAgreesWithGeneralPathOnDamagedLines(t *testing.T) {
	for _, line := range samples() {
		for i := range len(line) {
			checkPromises(t, line+"\n"+line[:i])
			for _, insert := range []string{"", " ", "\r", "\"", "\\", ">", ".", "-", "A", "1", "\x7F", "\xC3", "\uFFFF"} {
				checkPromises(t, line+"\n"+line[:i]+insert+line[i+1:]+"\n")
			}
		}
	}
}

func FuzzPathsAgreeAndOutputReadsBack(f *testing.F) {
	for _, line := range samples() {
		f.Add(line + "\n" + line + "\r\n")
	}
	f.Fuzz(checkPromises)
}

func BenchmarkParse(b *testing.B) {
	ordinary := string(generate(20_000))
	for _, test := range []struct{ name, text string }{
		{"fast", ordinary},
		{"general", strings.ReplaceAll(ordinary, " .\n", "  .\n")},
	} {
		b.Run(test.name, func(b *testing.B) {
			text, batch := []byte(test.text), make([]Triple, 256)
			var p Parser
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				p.Reset(text, nil, 1, Options{})
				drain(b, &p, batch)
			}
		})
	}
}
