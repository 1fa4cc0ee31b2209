// The page of one block, and lists of blocks.

const MOST_CRUMBS = 6;

// With members, the table counts those of each block, and not all its nodes.
function rootsTable(items, whole, first, members) {
  const count = (root) => members?.get(root) ?? root.size;
  return table(["Classes or datatype", members ? "Members" : "Nodes", "Then"], {
    items,
    render: (root) => el("tr",
      el("td", el("a.step", { href: blockAddress(root) }, labelName(root.label, 6)),
        count(root) < root.size && el("span.dim", ` with ${counted(root.size - count(root), "other node")}`)),
      el("td.share", el("div", el("b", number(count(root))), el("span.dim", percent(count(root), whole))), bar(count(root), whole)),
      el("td", root.split ? el("a.open", { href: blockAddress(root) }, fateOf(root), " ›") : el("span.dim", fateOf(root)))),
  }, first);
}

function crumbs(block) {
  const path = [];
  for (let above = block.parent; above; above = above.parent) path.unshift(above);
  const links = path.map((above) => el("a", { href: blockAddress(above), rel: above === block.parent ? "up" : undefined },
    above.parent ? `part ${partNumber(above)}` : labelName(above.label)));
  if (links.length > MOST_CRUMBS) links.splice(1, links.length - MOST_CRUMBS, "…");
  const start = el("a", { href: "#blocks", rel: block.parent ? undefined : "up" }, "Blocks");
  return el("nav.crumbs", { "aria-label": "Where this block comes from" }, joined([start, ...links], " › "));
}

function blockView(block) {
  const { label, parent, split } = block;
  const until = split ? split.level - 1 : lastLevel;
  const classes = label.kind === LABEL.resources ? label.terms : [];
  const heading = el("h1", labelName(label, 3), parent && el("span.dim", ` part ${partNumber(block)}`));
  return {
    title: heading.textContent,
    entry: label.kind === LABEL.resources && typeOf.get(classes[0])?.entry,
    content: [
      crumbs(block), heading,
      figures([number(block.size), block.size === 1 ? "node" : "nodes"],
        parent && [percent(block.size, parent.size), `of the ${number(parent.size)} that level ${block.level} splits`],
        [until > block.level ? `Levels ${block.level}–${until}` : `Level ${block.level}`, "where this is one block"]),
      el("div.card.facts",
        parent && el("div", traitList(block)),
        el("div",
          classes.length > 0 && [el("p.caption", "Classes"), el("p.pills", classes.map((term) => classPill(term)),
            label.termsLeftOut > 0 && el("span.dim", `and ${number(label.termsLeftOut)} left out`))],
          el("p.caption", block.size > block.examples.length ? "For example" : "Members"),
          block.examples.length > 0 ? values(block.examples) : note("Left out."))),
      split ? section("Parts", splitLead(block), splitOf(block)) : section(fateOf(block), block.size > 1 && (
        stableLevel >= 0 ? "These nodes look alike however far their edges are followed." : "A higher --k may tell these nodes apart.")),
    ],
  };
}

function blocksOfClass(type) {
  const missing = type.term ? type.nodes - sum(type.roots, (root) => root.size) : 0;
  const [first] = type.roots;
  const whole = type.term ? type.nodes : first?.size;
  const untyped = !type.term && first && `Their block has all ${number(whole)} nodes without a class, also those that are only objects. `;
  const rest = missing > 0 && leftOut(`the blocks of ${counted(missing, "instance")}`);
  if (!first) return section("Blocks", "", rest || leftOut("the block of these nodes"));
  if (type.roots.length === 1 && first.split && missing === 0) return section("Blocks", [untyped, splitLead(first)], splitOf(first));
  return section("Blocks", [untyped, "At level 0, nodes with the same set of classes form a block. Open one to see how it splits."],
    rootsTable(type.roots, whole, 6), rest,
    first.split && [el("h3", "The largest: ", labelName(first.label, 6)), note(splitLead(first)), splitOf(first)]);
}
