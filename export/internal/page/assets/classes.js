// The diagram and the list of classes, and the pages of a class and of a property.

const twinNote = (type) => type.twins.length + type.twinsLeftOut > 0 && el("span.dim.id", ` = ${number(type.twins.length + type.twinsLeftOut)} more`);

const classList = () => sideList("Classes", "instances", types, (type) => [classAddress(type.term), [name(type.term), twinNote(type)]],
  data.classesLeftOut > 0 && counted(data.classesLeftOut, "more class", "more classes"));

const classGraph = (() => {
  for (const type of types) {
    type.figure = {
      names: [...[type.term, ...type.twins].map(labelledText), ...type.twinsLeftOut > 0 ? [`${number(type.twinsLeftOut)} more`] : []],
      href: classAddress(type.term), hint: type.term ? fullText(type.term) : "Subjects that have no class",
      count: counted(type.nodes, type.term ? "instance" : "subject"), details: [], classCount: type.term ? 1 + type.twins.length : 0,
    };
  }
  return { figures: types.map((type) => type.figure), links: linksOf(types, (target) => target.type?.figure) };
})();

function classesView(size) {
  const omitted = (shown) => [data.classCount - sum(shown, (figure) => figure.classCount), "more class", "more classes"];
  return {
    title: "Classes",
    content: [
      el("div.masthead", el("h1", "Classes"), figures([number(data.classCount), "classes"], [number(data.nodes), "nodes"])),
      data.classCount === 0 || types.length === 0 ? note("There are no classes to show. The ", el("a", { href: "#" }, "outline"), " needs none.")
        : diagramSection("Classes and their links", "Classes that have the same members share a box. ", classGraph, size, "#classes", omitted),
    ],
  };
}

function targetPill({ kind, term, type, triples }) {
  const count = el("span.dim", ` ${number(triples)}`);
  if (type) return el("a.pill", { href: classAddress(term) }, name(term), count);
  if (kind === TARGET.ofDatatype) return el("span.pill.literal", name(term), count);
  const words = { [TARGET.untypedIRI]: "IRI, no class", [TARGET.untypedBlank]: "blank node, no class", [TARGET.tripleTerm]: "triple term" };
  return el("span.pill.plain", words[kind] ?? name(term), count);
}

function targetPills({ targets, targetsLeftOut }) {
  const pills = (items) => el("div.pills", items.map(targetPill));
  const omitted = targetsLeftOut > 0 && el("span.dim", `${number(targetsLeftOut)} rarer left out`);
  if (targets.length <= 4) return [pills(targets), omitted];
  return [pills(targets.slice(0, 3)), disclosure(`${number(targets.length - 3 + targetsLeftOut)} more`, () => [pills(targets.slice(3)), omitted])];
}

function propertyTable(heading, items, subjectOf) {
  const render = (property) => {
    const { type, subjects, triples, most } = property;
    return el("tr",
      el("th", { scope: "row" }, subjectOf(property), el("div.dim", counted(triples, "triple"), most > 1 && `, up to ${number(most)} each`)),
      coverageCell(subjects, type.nodes),
      el("td", targetPills(property)),
      el("td.examples", values(property.examples)));
  };
  return table([heading, "Coverage", "Targets", "Example values"], { items, render }, 15);
}

function linksOfClass(type) {
  const picture = neighbourDiagram(classGraph, type.figure);
  const incoming = [...type.incoming].sort((a, b) => b.triples - a.triples);
  const render = ({ property, triples }) => el("tr", el("td", classLink(property.type)), el("td", propertyLink(property.predicate)), el("td", number(triples)));
  return picture && section("Links", "", picture,
    incoming.length > 0 && disclosure("List the properties that lead here", () => table(["From", "Property", "Triples"], { items: incoming, render })));
}

function classView(term) {
  const type = typeOf.get(term);
  const twins = [type.term, ...type.twins].filter((twin) => twin !== term);
  const homes = groups.filter((group) => group.classes.some((held) => held.term === term));
  const missing = type.propertyCount - type.properties.length;
  const parts = [
    ["Properties", section("Properties", type.propertyCount === 0 && "They have none but their class.",
      type.properties.length > 0 && propertyTable("Property", type.properties, (property) => propertyLink(property.predicate)),
      missing > 0 && leftOut(counted(missing, "rarer property", "rarer properties")))],
    ["Links", linksOfClass(type)],
    ["Blocks", blocksOfClass(type)],
  ].filter(([, part]) => part);
  const jump = ([title, part]) => el("button", { type: "button", click: () => {
    part.tabIndex = -1;
    part.focus({ preventScroll: true });
    part.scrollIntoView();
  } }, `${title} ↓`);
  return {
    title: labelledText(term),
    entry: type.entry,
    content: [
      el("div.masthead",
        el("div", el("h1", name(term)), el("p.iri", term ? fullText(term) : "Subjects that have no class")),
        figures([number(type.nodes), (type.term ? "instance" : "subject") + (type.nodes === 1 ? "" : "s")],
          [number(type.propertyCount), type.propertyCount === 1 ? "property" : "properties"])),
      twins.length > 0 && el("p.pills.apart", el("span.dim", "The same members as"), twins.map((twin) => classPill(twin)),
        type.twinsLeftOut > 0 && el("span.dim", `and ${number(type.twinsLeftOut)} more`)),
      homes.length > 0 && el("p.pills.apart", el("span.dim", "Common in"), homes.map((group) => el("a.pill", { href: groupAddress(group) }, groupTitle(group)))),
      el("div.jumps", parts.slice(1).map(jump)),
      parts.map(([, part]) => part),
    ],
  };
}

function propertyView(predicate) {
  const uses = [...usesOf.get(predicate)].sort((a, b) => b.triples - a.triples);
  return {
    title: labelledText(predicate),
    content: [
      el("h1", name(predicate)), el("p.iri", fullText(predicate)),
      section("Classes that use it", "Among the classes and properties on this page.", propertyTable("Class", uses, (use) => classLink(use.type))),
    ],
  };
}
