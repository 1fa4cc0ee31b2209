// Draws figures, which stand for groups, namespaces or classes, and the links between them.
// A figure is { names, href, hint, count, details }, all of them text, and a graph is { figures, links }.

const DIAGRAM_SIZES = [10, 20, 30];
const LEAST_SCALE = 0.75;
const LINE_HEIGHT = 16;
const { fontFamily } = getComputedStyle(document.body);
const ruler = document.createElement("canvas").getContext("2d");

// fitted returns a text that is no wider than most, less its middle if need be, and its width.
function fitted(text, font, most) {
  ruler.font = `${font} ${fontFamily}`;
  const characters = [...text];
  for (let keep = Math.min(characters.length, 60); ruler.measureText(text).width > most && keep > 2; keep--) {
    text = `${characters.slice(0, Math.floor(keep * 0.4)).join("")}…${characters.slice(-Math.ceil(keep * 0.6)).join("")}`;
  }
  return { text, width: Math.ceil(ruler.measureText(text).width) };
}

// wrapped breaks a text between words, into five lines at most.
function wrapped(text, font, most) {
  const fits = (line) => fitted(line, font, most).text === line;
  const lines = [""];
  for (const word of text.split(/(?<= )/).flatMap((part) => (fits(part) ? part : wordsOf(part)))) {
    const longer = lines.at(-1) + word;
    if (lines.length < 5 && lines.at(-1) && !fits(longer)) lines.push(word);
    else lines[lines.length - 1] = longer;
  }
  return lines.map((line) => fitted(line, font, most));
}

// linksOf has a link for each pair of figures, with its predicates: the most triples first in both.
function linksOf(owners, figureOf) {
  const links = [];
  for (const { figure: from, properties } of owners) {
    const byTarget = new Map();
    for (const { predicate, targets } of properties) {
      for (const target of targets) {
        const to = figureOf(target);
        if (!to) continue;
        if (!byTarget.has(to)) byTarget.set(to, { from, to, triples: 0, uses: [] });
        byTarget.get(to).triples += target.triples;
        byTarget.get(to).uses.push({ predicate, triples: target.triples });
      }
    }
    links.push(...byTarget.values());
  }
  const byTriples = (a, b) => b.triples - a.triples;
  for (const link of links) link.uses.sort(byTriples);
  for (const { from, uses } of links.filter(isLoop)) from.details.unshift(`↻ ${labelledText(uses[0].predicate)} · ${linkCount({ uses })}`);
  return links.filter((link) => !isLoop(link)).sort(byTriples);
}

const isLoop = (link) => link.from === link.to;
const linkCount = ({ uses }) => number(uses[0].triples) + (uses.length > 1 ? ` (+${uses.length - 1})` : "");

// More links may hide among the properties and targets that were left out.
const lighterLinks = (count) => `at least ${counted(count, "lighter link")}`;

// mainFigures returns the largest figures, each with the one that it has most to do with, and then the namespaces that they lead to.
function mainFigures({ figures, links }, most) {
  const shown = new Set();
  for (const figure of figures) {
    if (shown.size >= most) break;
    const heaviest = links.find((link) => link.from === figure || link.to === figure);
    if (shown.add(figure).size < most && heaviest) shown.add(heaviest.from).add(heaviest.to);
  }
  for (const { from, to } of links) if (shown.size < most && shown.has(from)) shown.add(to);
  return [...shown];
}

// diagramSection draws the links that hold the picture together, and then the heaviest.
// omitted takes the figures shown, and returns the arguments of counted for the others.
function diagramSection(title, lead, graph, size, address, omitted) {
  const shown = mainFigures(graph, size);
  const between = graph.links.filter((link) => shown.includes(link.from) && shown.includes(link.to));
  const island = new Map(shown.map((figure) => [figure, figure]));
  const bridges = between.filter((link) => {
    const [from, to] = [island.get(link.from), island.get(link.to)];
    for (const [figure, old] of island) if (old === from) island.set(figure, to);
    return from !== to;
  });
  const links = [...new Set([...bridges, ...between])].slice(0, Math.round(1.25 * size));
  const inColumns = (count) => {
    const boxes = new Map(shown.map((figure) => [figure, boxOf(figure)]));
    return draw([...boxes.values()], links.map((link) => lineOf(link, boxes.get(link.from), boxes.get(link.to))), Math.min(count, shown.length));
  };
  const sizes = DIAGRAM_SIZES.filter((_, i) => i === 0 || DIAGRAM_SIZES[i - 1] < graph.figures.length);
  const rest = omitted(shown.filter((figure) => figure.href));
  const omissions = [rest[0] > 0 && counted(...rest), links.length < between.length && `${lighterLinks(between.length - links.length)} between these`].filter(Boolean);
  return section(title,
    [sizes.length > 1 && el("span.choices", "Boxes", sizes.map((choice) => (
      el("a", { href: `${address}=${choice}`, "aria-current": choice === size ? "true" : undefined }, String(Math.min(choice, graph.figures.length)))
    ))), lead, links.length === 0 ? "No link joins these." : "An arrow counts the triples of its commonest property; (+2) means two more properties.",
    shown.some((figure) => figure.details[0]?.startsWith("↻")) && " ↻ marks links within a box."],
    (!isNarrow() && (inColumns(4) || inColumns(3) || inColumns(2))) || drawStack(shown, links),
    omissions.length > 0 && leftOut(omissions.join(", and "), ". Open a box for its own links"));
}

// neighbourDiagram has a figure in the middle, what links to it on the left and what it links to on the right.
function neighbourDiagram(graph, figure) {
  const MOST_PER_SIDE = 6;
  const sides = [graph.links.filter((link) => link.to === figure), graph.links.filter((link) => link.from === figure)];
  const [incoming, outgoing] = sides.map((links) => links.slice(0, MOST_PER_SIDE));
  const middle = { ...boxOf(figure), column: 1, isCurrent: true };
  const lines = [
    ...incoming.map((link) => lineOf(link, { ...boxOf(link.from, []), column: 0 }, middle)),
    ...outgoing.map((link) => lineOf(link, middle, { ...boxOf(link.to, []), column: 2 })),
  ];
  const ends = (links) => [...new Set(links.flatMap((link) => [link.from, link.to]))];
  const missing = sides.flat().length - lines.length;
  return lines.length > 0 && [
    (!isNarrow() && draw(ends(lines), lines, 3)) || drawStack(ends([...incoming, ...outgoing]), [...incoming, ...outgoing]),
    missing > 0 && leftOut(lighterLinks(missing)),
  ];
}

// room is the width inside a diagram's card.
const room = () => document.getElementById("view").clientWidth - 102;
const isNarrow = () => room() < 480;

function boxOf(figure, details = figure.details) {
  const title = figure.names.flatMap((text, i) => wrapped(i > 0 ? `= ${text}` : text, "600 14px", 180));
  const lines = [figure.count, ...details].flatMap((line) => wrapped(line, "12px", 180));
  const width = Math.max(...[...title, ...lines].map((line) => line.width), 70) + 24;
  return { figure, title, lines, width, height: 16 + LINE_HEIGHT * (title.length + lines.length), ports: [] };
}

// A label stands above the line, and its term below. A name that is too wide loses its prefix before anything else.
function lineOf(link, from, to) {
  const { predicate } = link.uses[0];
  const caption = captionOf(predicate);
  const fits = fitted(nameText(predicate), "12px", 150).text === nameText(predicate);
  const title = fitted(caption || (fits ? nameText(predicate) : nameParts(predicate)[1]), "12px", 150);
  const count = fitted((caption && `${fitted(nameText(predicate), "11px", 90).text} · `) + linkCount(link), "11px", 200);
  return { link, from, to, title, count, width: Math.max(title.width, count.width) + 10, height: 34 };
}

// draw returns nothing if the picture would be too small to read.
function draw(boxes, lines, columns) {
  for (const box of boxes) box.height = Math.max(box.height, 11 * lines.filter((line) => line.from === box || line.to === box).length);
  const { width, height } = layOut(boxes, lines, columns);
  if (LEAST_SCALE * width > room()) return undefined;
  for (const line of lines) {
    line.start = addPort(line.from, line.stops[1]);
    line.end = addPort(line.to, line.stops.at(-2));
  }
  boxes.forEach(spreadPorts);
  const heaviest = Math.max(...lines.map((line) => line.link.triples));
  for (const line of lines) line.element = drawLine(line, 1 + 1.8 * Math.sqrt(line.link.triples / heaviest));
  const picture = svg("svg.diagram", { viewBox: `-4 -4 ${width + 8} ${height + 8}`, role: "group", "aria-label": "Diagram" },
    lines.map((line) => line.element), boxes.map((box) => drawBox(box, lines)));
  picture.style.maxWidth = `${1.15 * width}px`;
  return el("div.card.canvas", picture);
}

function addPort(box, towards) {
  const side = Math.sign(towards.layer - box.layer);
  box.ports.push({ side, towards, x: box.x + (side > 0 ? box.width : 0) });
  return box.ports.at(-1);
}

function spreadPorts(box) {
  for (const side of [-1, 1]) {
    const ports = box.ports.filter((port) => port.side === side).sort((a, b) => a.towards.y - b.towards.y);
    const step = Math.min(12, (box.height - 12) / ports.length);
    ports.forEach((port, i) => { port.y = box.y + step * (i - (ports.length - 1) / 2); });
  }
}

function pathOf({ start, end, stops, from, to }) {
  let x = start.x, y = start.y, path = `M${x} ${y}`;
  const curveTo = (nextX, nextY) => {
    path += `C${(x + nextX) / 2} ${y} ${(x + nextX) / 2} ${nextY} ${nextX} ${nextY}`;
    [x, y] = [nextX, nextY];
  };
  for (const stop of stops.slice(1, -1)) {
    const [near, far] = start.side > 0 ? [stop.x, stop.x + stop.width] : [stop.x + stop.width, stop.x];
    curveTo(near, stop.y);
    if (from.layer !== to.layer) path += `H${x = far}`;
  }
  curveTo(end.x + 7 * end.side, end.y);
  return path;
}

function drawLine(line, thickness) {
  const { link, label, start, end } = line;
  const turns = line.from.layer === line.to.layer;
  const [x, anchor] = !turns ? [label.x + label.width / 2, "middle"] : start.side > 0 ? [label.x + 6, "start"] : [label.x + label.width - 6, "end"];
  const uses = link.uses.map((use) => `${labelledText(use.predicate)}: ${counted(use.triples, "triple")}`);
  return svg("g.link",
    svg("title", [`${link.from.names[0]} → ${link.to.names[0]}`, ...uses].join("\n")),
    svg("path.line", { d: pathOf(line), "stroke-width": thickness }),
    svg("path.head", { d: `M${end.x} ${end.y}l${9 * end.side} -4.5v9z` }),
    svg("text", { x, y: label.y - (turns ? 2 : 5), "text-anchor": anchor }, line.title.text),
    svg("text.count", { x, y: label.y + (turns ? 11 : 13), "text-anchor": anchor }, line.count.text));
}

function drawBox(box, lines) {
  const { figure, x, width, height } = box;
  const top = box.y - height / 2;
  const baseline = (row) => box.y + 13 + LINE_HEIGHT * (row - (box.title.length + box.lines.length) / 2);
  const light = (on) => () => {
    for (const line of lines) line.element.classList.toggle(line.from === box || line.to === box ? "lit" : "faded", on);
  };
  return svg(box.isCurrent ? "a.box.current" : figure.href ? "a.box" : "g.box.place",
    { href: figure.href, pointerenter: light(true), pointerleave: light(false), focus: light(true), blur: light(false) },
    svg("title", figure.hint),
    svg("rect", { x, y: top, width, height, rx: 8 }),
    box.title.map((line, i) => svg("text.title", { x: x + 12, y: baseline(i) - 1 }, line.text)),
    box.lines.map((line, i) => svg("text.count", { x: x + 12, y: baseline(box.title.length + i) }, line.text)));
}
