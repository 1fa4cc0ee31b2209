package dumps

import "math"

// writeLinks gives pages a Pareto number of links. Half of the links go to popular pages.
func writeLinks(g *generator, triples int) {
	pages := triples/20 + 2
	popularity := newSkew(pages)
	var source text
	for i := 0; !g.done(); i++ {
		if g.oneIn(8) {
			continue
		}
		source = source[:0].page(i)
		for range min(pages, int(7/math.Pow(1-g.random.Float64(), 0.7))) {
			target := g.random.IntN(pages)
			if g.oneIn(2) {
				target = scramble(g.draw(popularity)) % pages
			}
			g.end(g.begin(source, "<http://wiki.example.org/linksTo>").page(target))
		}
	}
}

func (t text) page(i int) text {
	return t.add("<http://wiki.example.org/page/").number(scramble(i)%1000).numbered("/", i)
}
