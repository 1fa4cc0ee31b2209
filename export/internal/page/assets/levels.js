// The chart of blocks per level, and the page that explains blocks.

const MOST_BARS = 14;

function levelsSection() {
  const end = stableLevel < 0 ? lastLevel : stableLevel + 1;
  const count = Math.min(end + 1, MOST_BARS);
  // Most splitting is early, so a long run keeps its first levels and samples the rest.
  const early = MOST_BARS / 2;
  const levels = Array.from({ length: count }, (_, i) => (
    i < early || end < MOST_BARS ? i : early - 1 + Math.round((i - early + 1) * (end - early + 1) / (count - early))
  ));
  const most = Math.max(data.levels[lastLevel], 1);
  const isWhole = shownAtLevel[lastLevel] === data.levels[lastLevel];
  const chart = el("ol.chart", { "aria-label": "Blocks per level" }, levels.map((level) => {
    const shown = el("span.shown");
    const column = el("span.column", shown);
    column.style.height = `${120 * data.levels[level] / most}px`;
    shown.style.height = `${100 * shownAtLevel[level] / Math.max(data.levels[level], 1)}%`;
    return el("li", { title: `Level ${level}: ${counted(data.levels[level], "block")}, ${number(shownAtLevel[level])} of them on this page` },
      el("b", number(data.levels[level])), column, el("span.dim", `level ${level}`));
  }));
  const key = !isWhole && el("p.key", el("span.swatch.shown"), "on this page", el("span.swatch"), "left out");
  return section("Blocks per level",
    ["A block is a set of nodes with the same structure. Each level looks one edge further, and splits the blocks whose members differ. ",
      stableLevel >= 0 && `Nothing splits after level ${stableLevel}. `, count <= end && "The chart shows a sample of the later levels."],
    el("div.card.canvas", chart, key),
    !isWhole && leftOut(`${number(data.levels[lastLevel] - shownAtLevel[lastLevel])} of the ${counted(data.levels[lastLevel], "block")} `,
      `at level ${lastLevel}. This page keeps the largest, and each split says what it lacks`));
}

function blocksView() {
  const missing = data.levels[0] - roots.length;
  return {
    title: "Blocks",
    content: [
      el("h1", "Blocks"),
      levelsSection(),
      section("Level 0", "One block for each set of classes, and one for each datatype.",
        rootsTable(roots, data.nodes, 25),
        missing > 0 && leftOut(`${counted(missing, "smaller block")} with ${counted(data.nodes - sum(roots, (root) => root.size), "node")}`)),
    ],
  };
}

function aboutView() {
  const edges = { forward: "outgoing edges", backward: "incoming edges", both: "outgoing and incoming edges" }[data.direction];
  const entry = (word, ...meaning) => [el("dt", word), el("dd", meaning)];
  const key = (text) => el("kbd", text);
  return {
    title: "About",
    content: [
      el("h1", "About this page"),
      section("Words", "All counts are exact. Where the page has no room for something, it says so.", el("dl.glossary",
        entry("Group", "Subjects that are alike in their classes, or else in their properties. The grouping is a judgement."),
        entry("Class", "A node counts in each of its own classes, and not in their superclasses."),
        entry("Coverage", "The share of a class’s instances that have a property."),
        entry("Level 0", "Nodes share a block if they have the same classes, or the same datatype."),
        entry("Later levels", `Nodes stay together if their ${edges} have the same predicates and reach the same blocks of the level before. `,
          data.ignoredPredicates > 0 && `This leaves aside ${counted(data.ignoredPredicates, "ignored predicate")}. `,
          `This page goes up to level ${lastLevel}.`),
        entry("Part 2.1", "The largest part of the second largest part of a block of level 0."))),
      section("Keys", "", el("dl.glossary",
        entry(key("/"), "Search. ", key("↑"), " ", key("↓"), " choose, ", key("Enter"), " opens and ", key("Esc"), " closes."),
        entry([key("j"), " ", key("k")], "Go to the next or the previous group, class, block or part."),
        entry(key("u"), "Go up from a part to the block that it comes from."))),
      data.namespaces.length > 0 && section("Prefixes", "An IRI without one goes by its last part. Point at a name to see it in full.",
        el("dl.glossary", [...data.namespaces].sort().map(([prefix, iri]) => entry(visible(`${prefix}:`), el("code", visible(iri)))))),
    ],
  };
}
