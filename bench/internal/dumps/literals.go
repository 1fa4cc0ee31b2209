package dumps

import "strconv"

const (
	wordCount = 30000
	// closeTyped ends a lexical form and starts its datatype.
	closeTyped = `"^^<http://www.w3.org/2001/XMLSchema#`
)

func (g *generator) inventWords() {
	const consonants, vowels = "bcdfghklmnprstvz", "aeiou"
	g.words, g.wordRanks = make([]string, wordCount), newSkew(wordCount)
	var word []byte
	for i := range g.words {
		word = word[:0]
		for range 2 + g.random.IntN(3) {
			word = append(word, consonants[g.random.IntN(len(consonants))], vowels[g.random.IntN(len(vowels))])
		}
		g.words[i] = string(word)
	}
	// Frequent words beyond ASCII keep a parser from living on its fastest path.
	g.words[40], g.words[90] = "café", "Łódź"
}

func (g *generator) phrase(t text, words int) text {
	t = t.add(`"`)
	for i := range words {
		if i > 0 {
			t = t.add(" ")
		}
		t = t.add(g.words[g.draw(g.wordRanks)])
	}
	return t.add(`"`)
}

func (g *generator) paragraph(t text) text { return g.phrase(t, 10+g.random.IntN(40)).add("@en") }

func (g *generator) date(t text) text {
	year, month, day := 1900+g.random.IntN(125), 1+g.random.IntN(12), 1+g.random.IntN(28)
	return t.add(`"`).number(year).add("-").twoDigits(month).add("-").twoDigits(day).add(closeTyped + "date>")
}

func (t text) twoDigits(n int) text { return append(t, byte('0'+n/10), byte('0'+n%10)) }

func (t text) integer(n int) text { return t.add(`"`).number(n).add(closeTyped + "integer>") }

func (t text) decimal(value float64) text {
	return text(strconv.AppendFloat(t.add(`"`), value, 'f', 2, 64)).add(closeTyped + "decimal>")
}
