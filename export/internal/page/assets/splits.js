// Shows how a level divides a block, and which edges tell the parts apart.

const MOST_TRAITS = 5;
const COLOURS = 6;

// A path of more than six splits tells a reader nothing.
function partNumber(block) {
  if (block.depth > 6) return `${block.position + 1} of level ${block.level}`;
  return (block.depth > 1 ? `${partNumber(block.parent)}.` : "") + (block.position + 1);
}

// traitsOf returns what sets a part apart: for the first, from any other; for the rest, from the first.
function traitsOf(part) {
  const traits = comparisonOf(part).map((edge) => ({ edge, has: partHas(edge, part.position) }))
    .filter(({ edge, has }) => part.position === 0 || has !== partHas(edge, 0));
  return [...traits.filter((trait) => trait.has), ...traits.filter((trait) => !trait.has)];
}

// brief picks some traits, and among them something that is lacking if anything is.
function brief(traits, most) {
  const lacking = traits.filter((trait) => !trait.has);
  const having = traits.filter((trait) => trait.has).slice(0, most - Math.min(lacking.length, Math.floor(most / 2)));
  return [...having, ...lacking.slice(0, most - having.length)];
}

const arrow = (edge) => el("span.dim", edge.incoming ? " ← from " : " → ");

// inWords says what sets a part apart, and follows one edge on while there is depth left.
function inWords(part, depth = 1) {
  const traits = traitsOf(part);
  // What few parts share with it tells it from its siblings best.
  const told = brief(part.position > 0 ? traits.toReversed() : traits, part.level === 1 && depth > 0 ? 4 : 1);
  const words = ({ edge, has }) => {
    const { target } = edge;
    const isPlain = target.label.kind === LABEL.literals || target.label.terms.length === 0;
    if (has && isPlain && !edge.incoming && part.level === 1) return name(edge.predicate);
    const further = target.parent && (depth > 0 ? [" (", inWords(target, depth - 1), ")"] : ` part ${partNumber(target)}`);
    return [name(edge.predicate), arrow(edge), labelName(target.label, 1), further,
      target.index === undefined && part.level > 1 && " in a small block"];
  };
  const clauses = [["with ", told.filter((trait) => trait.has)], ["without ", told.filter((trait) => !trait.has)]]
    .filter(([, some]) => some.length > 0).map(([start, some]) => [start, joined(some.map(words), ", ")]);
  return told.length === 0 ? `part ${partNumber(part)}` : [joined(clauses, "; "), part.differences > told.length && " …"];
}

function targetOf({ target }) {
  const pill = target.label.kind === LABEL.literals ? "pill.literal" : "pill";
  if (target.index === undefined) {
    return [el(`span.${pill}.plain`, labelName(target.label)), el("span.words", `in a block of ${number(target.size)} that is left out`,
      target.example && [", such as ", values([target.example])])];
  }
  return [
    el(`a.${pill}`, { href: blockAddress(target), title: counted(target.size, "node") },
      labelName(target.label), target.parent && el("span.dim", ` part ${partNumber(target)}`)),
    target.parent && el("span.words", inWords(target)),
  ];
}

const edgeInWords = (edge) => [propertyLink(edge.predicate), arrow(edge), targetOf(edge)];

function traitList(part) {
  const traits = traitsOf(part);
  const item = ({ edge, has }) => el("li", has ? el("span.has", "has") : el("span.lacks", "lacks"), el("span", edgeInWords(edge)));
  const first = brief(traits, traits.length === MOST_TRAITS + 1 ? traits.length : MOST_TRAITS);
  const rest = traits.filter((trait) => !first.includes(trait));
  if (traits.length === 0) return note("The edges that set it apart are left out.");
  const { parts } = part.parent.split;
  const rival = parts[part.position > 0 ? 0 : 1];
  const others = !rival ? "the next largest part" : part.position === 0 && parts.length > 2 ? "some other parts" : `part ${partNumber(rival)}`;
  return [
    el("p.caption", `Unlike ${others}, it`),
    el("ul.traits", first.map(item)),
    rest.length > 0 && disclosure(`${number(rest.length)} more`, () => el("ul.traits", rest.map(item))),
    part.differences > traits.length && el("p.caption", `${counted(part.differences - traits.length, "more difference")} left out`),
  ];
}

function fateOf(block) {
  if (block.split) return `Splits into ${number(block.split.count)} at level ${block.split.level}`;
  return block.size === 1 ? "A single node" : stableLevel >= 0 ? "Never splits" : `No split up to level ${lastLevel}`;
}

const colourOf = (part) => `colour${Math.min(part.position, COLOURS)}`;

function partCard(part) {
  return el(`li.part.${colourOf(part)}`,
    el("div.size",
      el("a.step", { href: blockAddress(part) }, `Part ${partNumber(part)}`),
      el("p", el("b", counted(part.size, "node")), el("span.dim", ` · ${percent(part.size, part.parent.size)}`)),
      part.split ? el("a.open", { href: blockAddress(part) }, fateOf(part), " ›") : el("p.dim", fateOf(part))),
    el("div", traitList(part)),
    el("div", part.examples.length > 0 && [el("p.caption", part.size > part.examples.length ? "For example" : "Members"), values(part.examples)]));
}

function shares(block) {
  const parts = block.split.parts.filter((part, i) => i < COLOURS || part.size >= block.size / 200);
  const share = (element, size) => {
    element.style.flexGrow = size;
    return element;
  };
  const rest = block.size - sum(parts, (part) => part.size);
  return el("div.shares", { "aria-hidden": "true" },
    parts.map((part) => share(el(`a.${colourOf(part)}`,
      { href: blockAddress(part), tabindex: -1, title: `Part ${partNumber(part)}: ${counted(part.size, "node")}` },
      part.size > block.size / 25 && percent(part.size, block.size)), part.size)),
    rest > 0 && share(el("span.rest", { title: counted(rest, "node") }, rest > block.size / 7 && counted(block.split.count - parts.length, "small part")), rest));
}

function matrix(parts, edges) {
  const cell = (edge, part) => (partHas(edge, part.position) ? el("td.yes", { "aria-label": "has" }, "●") : el("td", { "aria-label": "lacks" }, "·"));
  const missing = parts[0].differences - edges.length;
  return [el("div.card.comparison", { tabindex: 0 }, el("table.matrix",
    el("thead", el("tr", el("th", { scope: "col" }, el("div", "Part"), el("div.dim", "Nodes")), parts.map((part) => (
      el("th", { scope: "col" }, el("a", { href: blockAddress(part) }, String(part.position + 1)), el("div.dim", number(part.size)))
    )))),
    el("tbody", edges.map((edge) => el("tr", el("th", { scope: "row" }, edgeInWords(edge)), parts.map((part) => cell(edge, part))))))),
  missing > 0 && leftOut(counted(missing, "more edge"), " in which these parts differ")];
}

function splitOf(block) {
  const { split } = block;
  const list = el("ol.parts");
  const compared = split.parts.slice(0, 1 + data.rivals);
  const missing = split.count - split.parts.length;
  return [
    shares(block),
    compared.length > 1 && split.comparisons.length > 0 && disclosure(
      `Compare the ${compared.length < split.count ? `${compared.length} largest ` : ""}parts in a table`, () => matrix(compared, split.comparisons[0])),
    list, gradually(list, split.parts, partCard, 8),
    missing > 0 && leftOut(counted(missing, split.parts.length > 0 ? "smaller part" : "small part"), " with ",
      counted(block.size - sum(split.parts, (part) => part.size), "node")),
  ];
}

function splitLead({ split }) {
  const reach = split.level === 1 ? "by their own edges" : `by what lies ${split.level} edges away`;
  return `Level ${split.level} tells these nodes apart ${reach}, and finds ${counted(split.count, "part")}.`;
}
