// Terms, classes and labels as people read them. Every link made here stays within the page.

// Controls and marks that reorder text are shown as escapes.
const visible = (text) => text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (character) => {
  const hex = character.codePointAt(0).toString(16).toUpperCase();
  return hex.length > 4 ? `\\U${hex.padStart(8, "0")}` : `\\u${hex.padStart(4, "0")}`;
});

const isIRI = (spelling) => /^<[^<]/.test(spelling);
const bare = (spelling) => (isIRI(spelling) ? spelling.replace(/^<|>$/g, "") : spelling);
const fullText = (term) => visible(bare(term.spelling));

// splitIRI returns an IRI's prefix or else its namespace, and the rest.
function splitIRI(spelling, namespace) {
  const iri = bare(spelling);
  if (namespace) return [`${namespace[0]}:`, iri.slice(namespace[1].length)].map(visible);
  const start = iri.search(/[^/#:]+[/#:]*$/);
  return [iri.slice(0, Math.max(start, 0)), iri.slice(Math.max(start, 0))].map(visible);
}

// Without a prefix, a class or predicate goes by its last part. Of several that end alike, the
// rarer ones also get a word of their namespace.
const vocabulary = new Set([
  ...typeOf.keys(), ...usesOf.keys(), ...labels.flatMap((label) => label.terms),
  ...properties.flatMap((property) => property.targets.map((target) => target.term)),
  ...blocks.flatMap((block) => block.split?.comparisons.flat().map((edge) => edge.predicate) ?? []),
  ...groups.flatMap((group) => group.classes.map(({ term }) => term)),
  ...groupProperties.flatMap(({ predicate, targets }) => [predicate, ...targets.map(({ kind, term }) => kind === GOAL.literals && term)]),
].filter(Boolean));
const namesakes = new Map();
for (const term of vocabulary) {
  if (term.namespace) continue;
  const [namespace, local] = splitIRI(term.spelling);
  if (!namesakes.has(local)) namesakes.set(local, []);
  namesakes.get(local).push(namespace);
}

function nameParts(term) {
  if (!term) return ["", "No class"];
  const [namespace, local] = splitIRI(term.spelling, term.namespace);
  if (term.namespace) return [namespace, local];
  const namespaces = namesakes.get(local);
  if (namespaces[0] === namespace) return ["", local];
  const others = namespaces.slice(0, 20).filter((other) => other !== namespace).flatMap((other) => other.split(/[/#:.]/));
  const word = namespaces.length <= 20 && namespace.split(/[/#:.]/).findLast((piece) => /[a-z]{2}/i.test(piece) && !others.includes(piece));
  return [word ? `${word}…${namespace.at(-1)}` : namespace, local];
}

const nameText = (term) => nameParts(term).join("");

// captionOf returns a term's label, unless that only repeats its name.
function captionOf(term) {
  const letters = (text) => text.toLowerCase().replace(/[ _-]/g, "");
  return term?.caption && letters(term.caption) !== letters(splitIRI(term.spelling, term.namespace)[1]) ? visible(term.caption) : "";
}

const labelledText = (term) => (captionOf(term) ? `${captionOf(term)} (${nameText(term)})` : nameText(term));

const wordsOf = (local) => local.split(/(?<=[a-z])(?=[A-Z])|(?<=[_./-])/);
const breakable = (text) => wordsOf(text).map((word, i) => [i > 0 && el("wbr"), word]);

function name(term) {
  if (captionOf(term)) return el("span.name", { title: fullText(term) }, el("bdi", captionOf(term)), " ", el("span.dim.id", nameText(term)));
  const [namespace, local] = nameParts(term);
  return el(term ? "span.name" : "span.name.absent", { title: term && fullText(term) }, namespace && el("span.dim", namespace),
    breakable(local));
}

function value(term) {
  const { spelling, namespace } = term;
  let content = el("span", visible(spelling));
  if (isIRI(spelling)) {
    const [start, local] = splitIRI(spelling, namespace);
    content = [el(namespace || start.length < 10 ? "span.dim" : "span.dim.namespace", start), el("span", local)];
  } else if (spelling.startsWith('"') && spelling.lastIndexOf('"') > 0) {
    const end = spelling.lastIndexOf('"') + 1;
    const tag = spelling.slice(end);
    content = [el("span", visible(spelling.slice(0, end))),
      el("span.dim", namespace ? `^^${splitIRI(tag.slice(2), namespace).join("")}` : visible(tag))];
  }
  return el("li", { title: fullText(term) }, captionOf(term) && el("span.called", `${captionOf(term)} `), content);
}

const values = (examples) => el("ul.values", examples.map(value));

const addressOf = (term) => encodeURIComponent(bare(term.spelling)).replace(/%2F/g, "/").replace(/%3A/g, ":");
const groupAddress = (group) => `#group=${group.number}`;
const classAddress = (term) => (term ? `#class=${addressOf(term)}` : "#no-class");
const propertyAddress = (predicate) => `#property=${addressOf(predicate)}`;
const blockAddress = (block) => `#block=${block.index}`;

const classLink = (type) => el("a", { href: classAddress(type.term) }, name(type.term));
const classPill = (term, ...rest) => (typeOf.has(term) ? el("a.pill", { href: classAddress(term) }, name(term), rest) : el("span.pill.plain", name(term), rest));
const propertyLink = (predicate) => (usesOf.has(predicate) ? el("a.quiet", { href: propertyAddress(predicate) }, name(predicate)) : name(predicate));

// labelName names the members of a block of level 0, by up to most of their classes.
function labelName(label, most = 2) {
  const more = label.termsLeftOut + Math.max(label.terms.length - most, 0);
  switch (label.kind) {
    case LABEL.tripleTerms: return "Triple terms";
    case LABEL.literals: return label.terms.length > 0 ? name(label.terms[0]) : "Literals";
  }
  if (label.terms.length === 0) return more > 0 ? counted(more, "class", "classes") : name(undefined);
  return [joined(label.terms.slice(0, most).map(name), " + "), more > 0 && el("span.dim", ` + ${number(more)} more`)];
}
