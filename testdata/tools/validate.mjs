// node validate.mjs DATA SHAPES [DATA SHAPES ...]
// Prints, as JSON, a list for each pair with the violations that rdf-validate-shacl finds.
import { readFileSync } from 'node:fs'
import { Parser, Store } from 'n3'
import SHACLValidator from 'rdf-validate-shacl'

const load = (path) => new Store(new Parser({ blankNodePrefix: path.endsWith('.nt') ? '' : undefined }).parse(readFileSync(path, 'utf8')))
const spell = (term) => (term.termType === 'BlankNode' ? `_:${term.value}` : `<${term.value}>`)

const paths = process.argv.slice(2)
const reports = []
for (let i = 0; i < paths.length; i += 2) {
  const { results } = await new SHACLValidator(load(paths[i + 1])).validate(load(paths[i]))
  reports.push(results.map((result) => ({
    focus: spell(result.focusNode),
    path: result.path ? spell(result.path) : '',
    constraint: result.sourceConstraintComponent.value.replace(/.*#|ConstraintComponent/g, ''),
  })))
}
console.log(JSON.stringify(reports))
