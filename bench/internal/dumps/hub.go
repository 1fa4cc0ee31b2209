package dumps

import "math"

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
