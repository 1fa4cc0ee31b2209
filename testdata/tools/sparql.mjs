// node sparql.mjs GRAPH.nt QUERIES.rq [GRAPH.nt QUERIES.rq ...]
// Prints the rows that Oxigraph finds for each SELECT query. A line "---" parts the queries of one file.
import { readFileSync } from 'node:fs'
import oxigraph from 'oxigraph'

const paths = process.argv.slice(2)
for (let i = 0; i < paths.length; i += 2) {
  const store = new oxigraph.Store()
  store.load(readFileSync(paths[i], 'utf8'), { format: 'application/n-triples' })
  for (const query of readFileSync(paths[i + 1], 'utf8').split(/^---$/m)) {
    for (const row of store.query(query)) {
      console.log([...row].map(([name, term]) => `?${name} = ${term.value}`).join('  '))
    }
  }
}
