// The page's data. Tables have an array for each row, and refer to texts, groups, classes, labels and
// blocks by number from 0, with -1 for none.
//
//   texts        N-Triples spellings; prefixOf has, for each, the row of namespaces that shortens it
//   captions     text, what the graph or a vocabulary calls it
//   namespaces   prefix, IRI
//   levels       the number of blocks at each level
//   groups       name, nodes, triples, numbers of classes, properties and blocks, [example],
//                [[namespace, nodes]], [[class, nodes]], [[block of level 0, nodes]]
//   groupProperties  group, predicate, example, subjects, triples, usual and most values,
//                [[kind, group or datatype or namespace, triples]]
//   classes      class, nodes, number of properties, twins left out, twin...: a class with the same members
//   properties   class, predicate, subjects, triples, most values, targets left out,
//                [[kind, class or datatype, triples]], [example]
//   labels       kind, terms left out, term...
//   blocks       parent, label, size, differences, [example], and if it splits: level, parts, comparison...
//   comparison   [edge], which set the first part against its next rivals
//   edge         incoming, predicate, a bit for each compared part that has it, target block,
//                and if that is none: label, example, size
const data = JSON.parse(document.getElementById("data").textContent);
const graphName = document.title;
const lastLevel = data.levels.length - 1;

const TARGET = { ofClass: 0, ofDatatype: 1, untypedIRI: 2, untypedBlank: 3, tripleTerm: 4 };
const GOAL = { group: 0, literals: 1, namespace: 2, otherIRIs: 3, blankNodes: 4, tripleTerms: 5 };
const LABEL = { resources: 0, literals: 1, tripleTerms: 2 };

const terms = data.texts.map((spelling, i) => ({ spelling, namespace: data.namespaces[data.prefixOf[i]] }));
for (const [text, caption] of data.captions) terms[text].caption = caption;
const termsOf = (numbers) => numbers.map((number) => terms[number]);

const types = data.classes.map(([term, nodes, propertyCount, twinsLeftOut, ...twins]) => (
  { term: terms[term], twins: termsOf(twins), twinsLeftOut, nodes, propertyCount, properties: [], incoming: [], roots: [] }
));
// The subjects that have no class are the type of the term undefined.
const typeOf = new Map(types.flatMap((type) => [type.term, ...type.twins].map((term) => [term, type])));

const properties = data.properties.map(([type, predicate, subjects, triples, most, targetsLeftOut, targets, examples]) => ({
  type: types[type], predicate: terms[predicate], subjects, triples, most, targetsLeftOut, examples: termsOf(examples),
  targets: targets.map(([kind, term, triples]) => (
    { kind, term: terms[term], triples, type: kind === TARGET.ofClass ? typeOf.get(terms[term]) : undefined }
  )),
}));
const usesOf = new Map();
for (const property of properties) {
  property.type.properties.push(property);
  if (!usesOf.has(property.predicate)) usesOf.set(property.predicate, []);
  usesOf.get(property.predicate).push(property);
  for (const { type, triples } of property.targets) type?.incoming.push({ property, triples });
}

const labels = data.labels.map(([kind, termsLeftOut, ...numbers]) => ({ kind, termsLeftOut, terms: termsOf(numbers) }));

const blocks = data.blocks.map(([, label, size, differences, examples], index) => (
  { index, label: labels[label], size, differences, examples: termsOf(examples), level: 0, depth: 0 }
));
data.blocks.forEach(([parent, , , , , level, count, ...comparisons], index) => {
  const block = blocks[index];
  if (level) block.split = { level, count, comparisons: comparisons.map((edges) => edges.map(readEdge)), parts: [] };
  if (parent < 0) return;
  block.parent = blocks[parent];
  block.level = block.parent.split.level;
  block.depth = block.parent.depth + 1;
  block.position = block.parent.split.parts.push(block) - 1;
});

function readEdge([incoming, predicate, holders, block, label, example, size]) {
  return { incoming, predicate: terms[predicate], holders, target: blocks[block] ?? { label: labels[label], example: terms[example], size } };
}

// Holders has up to 50 bits, too many for the bit operators.
const partHas = (edge, position) => Math.floor(edge.holders / 2 ** (position && 1 + (position - 1) % data.rivals)) % 2 === 1;
const comparisonOf = (part) => part.parent.split.comparisons[Math.floor(Math.max(part.position - 1, 0) / data.rivals)] ?? [];

const roots = blocks.filter((block) => !block.parent);
for (const root of roots) {
  const { kind, terms, termsLeftOut } = root.label;
  if (kind !== LABEL.resources) continue;
  for (const type of new Set((terms.length + termsLeftOut > 0 ? terms : [undefined]).map((term) => typeOf.get(term)))) type?.roots.push(root);
}

const termCounts = (rows) => rows.map(([term, nodes]) => ({ term: terms[term], nodes }));
const groups = data.groups.map(([name, nodes, triples, classCount, propertyCount, blockCount, examples, namespaces, classes, shares], index) => ({
  number: index + 1, name: terms[name], nodes, triples, classCount, propertyCount, blockCount, examples: termsOf(examples), properties: [],
  namespaces: termCounts(namespaces), classes: termCounts(classes), shares: shares.map(([block, members]) => [blocks[block], members]),
}));
const groupProperties = data.groupProperties.map(([group, predicate, example, subjects, triples, usual, most, targets]) => ({
  group: groups[group], predicate: terms[predicate], example: terms[example], subjects, triples, usual, most,
  targets: targets.map(([kind, goal, triples]) => (kind === GOAL.group ? { kind, triples, group: groups[goal] } : { kind, triples, term: terms[goal] })),
}));
for (const property of groupProperties) property.group.properties.push(property);

// A block is on the page from its own level to the one before its split.
const shownAtLevel = data.levels.map(() => 0);
for (const block of blocks) {
  for (let level = block.level; level < (block.split?.level ?? lastLevel + 1); level++) shownAtLevel[level]++;
}
const stableLevel = data.levels.findIndex((count, level) => count === data.levels[level + 1]);
