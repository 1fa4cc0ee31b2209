// The overview, the list of classes, and the pages of a class and of a property.

const DIAGRAM_SIZES = [12, 20, 30];

function classList() {
  const list = el("ol");
  const largest = Math.max(...groups.map((group) => group.nodes));
  const item = (group) => el("li", group.entry = el("a", { href: groupAddress(group) },
    name(group.term), el("span.dim", number(group.nodes)), bar(group.nodes, largest)));
  return [
    el("h2", "Classes", el("span.dim", "instances")), list, gradually(list, groups, item, 200),
    data.groupsLeftOut > 0 && leftOut(counted(data.groupsLeftOut, "more class", "more classes")),
  ];
}

function diagramSection(size, room) {
  if (groups.length === 0) return note("There are no classes to show.");
  const { picture, apart, classes, links, allLinks } = overviewDiagram(size, room);
  const available = groups.filter((group) => group.term).length;
  const sizes = DIAGRAM_SIZES.filter((_, i) => i === 0 || DIAGRAM_SIZES[i - 1] < available);
  const omissions = [
    classes < data.classes && counted(data.classes - classes, "more class", "more classes"),
    links < allLinks && `${lighterLinks(allLinks - links)} between the classes shown`,
  ].filter(Boolean);
  return section("Classes and their links",
    ["An arrow counts the triples of its commonest property; (+2) means two more properties. ↻ links a class to itself.",
      sizes.length > 1 && el("span.choices", "Classes", sizes.map((choice) => (
        el("a", { href: `#diagram=${choice}`, "aria-current": choice === size ? "true" : undefined }, String(Math.min(choice, available)))
      )))],
    picture,
    apart.length > 0 && el("p.pills.apart", el("span.dim", "Also large, with no link to draw:"), apart.map((group) => (
      el("a.pill", { href: groupAddress(group) }, name(group.term), el("span.dim", ` ${number(group.nodes)}`))
    ))),
    omissions.length > 0 && leftOut(omissions.join(", and "), ". Open a class for its own links"));
}

function overviewView(size, room) {
  return {
    title: "Overview",
    content: [
      el("div.masthead", el("h1", "Overview"), figures(
        [number(data.triples), "triples"], [number(data.nodes), "nodes"], [number(data.classes), "classes"],
        [number(data.predicates), "predicates"], [number(data.levels[lastLevel]), `blocks at level ${lastLevel}`])),
      diagramSection(size, room),
      levelsSection(),
    ],
  };
}

function targetPill({ kind, term, group, triples }) {
  const count = el("span.dim", ` ${number(triples)}`);
  if (group) return el("a.pill", { href: groupAddress(group) }, name(term), count);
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
    const { group, subjects, triples, most } = property;
    return el("tr",
      el("th", { scope: "row" }, subjectOf(property), el("div.dim", counted(triples, "triple"), most > 1 && `, up to ${number(most)} each`)),
      el("td.share", el("div", el("b", percent(subjects, group.nodes)), el("span.dim", `${number(subjects)} of ${number(group.nodes)}`)),
        bar(subjects, group.nodes)),
      el("td", targetPills(property)),
      el("td.examples", values(property.examples)));
  };
  return table([heading, "Coverage", "Targets", "Example values"], { items, render }, 15);
}

function linksOfGroup(group) {
  const { picture, links, allLinks } = neighbourDiagram(group, 6);
  const incoming = [...group.incoming].sort((a, b) => b.triples - a.triples);
  const render = ({ property, triples }) => el("tr", el("td", groupLink(property.group)), el("td", propertyLink(property.predicate)), el("td", number(triples)));
  return picture && section("Links", "", picture,
    links < allLinks && leftOut(lighterLinks(allLinks - links)),
    incoming.length > 0 && disclosure("List the properties that lead here", () => table(["From", "Property", "Triples"], { items: incoming, render })));
}

function groupView(group) {
  const missing = group.propertyCount - group.properties.length;
  const parts = [
    ["Properties", section("Properties", group.propertyCount === 0 && "They have none but their class.",
      group.properties.length > 0 && propertyTable("Property", group.properties, (property) => propertyLink(property.predicate)),
      missing > 0 && leftOut(counted(missing, "rarer property", "rarer properties")))],
    ["Links", linksOfGroup(group)],
    ["Blocks", blocksOfGroup(group)],
  ].filter(([, part]) => part);
  const jump = ([title, part]) => el("button", { type: "button", click: () => {
    part.tabIndex = -1;
    part.focus({ preventScroll: true });
    part.scrollIntoView();
  } }, `${title} ↓`);
  return {
    title: nameText(group.term),
    group,
    content: [
      el("div.masthead",
        el("div", el("h1", name(group.term)), el("p.iri", group.term ? fullText(group.term) : "Subjects that have no class")),
        figures([number(group.nodes), (group.term ? "instance" : "subject") + (group.nodes === 1 ? "" : "s")],
          [number(group.propertyCount), group.propertyCount === 1 ? "property" : "properties"])),
      el("div.jumps", parts.slice(1).map(jump)),
      parts.map(([, part]) => part),
    ],
  };
}

function propertyView(predicate) {
  const uses = [...usesOf.get(predicate)].sort((a, b) => b.triples - a.triples);
  return {
    title: nameText(predicate),
    content: [
      el("h1", name(predicate)), el("p.iri", fullText(predicate)),
      section("Classes that use it", "Among the classes and properties on this page.", propertyTable("Class", uses, (use) => groupLink(use.group))),
    ],
  };
}
