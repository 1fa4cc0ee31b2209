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

// writeHub gives one node a third of the edges. Each child has its own pair of
// properties, so the hub's signature has an entry for every one of them.
func writeHub(g *generator, triples int) {
	const namespace = "<http://hub.example.org/"
	side := int(math.Sqrt(float64(triples/3))) + 1
	hub := text(namespace + "hub>")
	var child text
	for i := 0; !g.done(); i++ {
		child = child[:0].numbered(namespace+"n", i)
		g.end(g.begin(hub, namespace+"has>").join(child))
		g.end(g.lines.join(child).numbered(" "+namespace+"a", i%side).add(` "x"`))
		g.end(g.lines.join(child).numbered(" "+namespace+"b", i/side).add(` "x"`))
	}
}
