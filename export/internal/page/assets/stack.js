// Draws a diagram where there is no room for columns: the boxes stand under each other, each with
// a row for each of its links, and the arrows run down the margin.

function drawStack(figures, links) {
  const rows = [];
  const frames = [];
  const rowOf = new Map();
  for (const figure of figures) {
    const first = rows.length;
    rowOf.set(figure, first);
    rows.push(el("p.head", el(figure.href ? "a" : "b", { href: figure.href }, figure.names.join(" = "))),
      ...[figure.count, ...figure.details].map((line) => el("p.dim", line)));
    for (const link of links.filter(({ from }) => from === figure)) {
      rowOf.set(link, rows.length);
      rows.push(el("p", name(link.uses[0].predicate), " → ", link.to.names[0], el("span.dim", ` ${linkCount(link)}`)));
    }
    frames.push(inRows(el(figure.href ? "div.frame-of" : "div.frame-of.place"), first, rows.length));
    rows.push(el("div.gap"));
  }
  const spans = links.map((link) => [rowOf.get(link), rowOf.get(link.to), link.to]);
  // The arrows to one box share a lane, and the shortest run nearest.
  const reach = (figure) => Math.max(...spans.filter((span) => span[2] === figure).map(([from, to]) => Math.abs(from - to)));
  const lanes = [...new Set(links.map((link) => link.to))].sort((a, b) => reach(a) - reach(b));
  const arrows = spans.map(([from, to, target]) => {
    const lane = lanes.indexOf(target);
    const line = inRows(el(`div.arc.colour${lane % COLOURS}.${from < to ? "down" : "up"}`), Math.min(from, to), Math.max(from, to));
    line.style.width = `${30 + 70 * (lane + 1) / lanes.length}%`;
    return line;
  });
  return el("div.card.stack", frames, rows.map((row, i) => inRows(row, i, i + 1)), arrows);
}

function inRows(element, first, end) {
  element.style.gridRow = `${first + 1} / ${end + 1}`;
  return element;
}
