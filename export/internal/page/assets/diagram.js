// Draws classes and the links between them.

const MOST_LOOPS = 1;
const LINE_HEIGHT = 16;
const ruler = document.createElement("canvas").getContext("2d");

// fitted returns a text that is no wider than most, less its middle if need be, and its width.
function fitted(text, font, most) {
  ruler.font = `${font} ${getComputedStyle(document.body).fontFamily}`;
  const characters = [...text];
  for (let keep = Math.min(characters.length, 60); ruler.measureText(text).width > most && keep > 2; keep--) {
    text = `${characters.slice(0, Math.floor(keep * 0.4)).join("")}…${characters.slice(-Math.ceil(keep * 0.6)).join("")}`;
  }
  return { text, width: Math.ceil(ruler.measureText(text).width) };
}

// A name that is too wide loses its prefix before anything else.
function fittedName(term, font, most) {
  const whole = fitted(nameText(term), font, most);
  return whole.text === nameText(term) ? whole : fitted(nameParts(term)[1], font, most);
}

// titleLines breaks a class's name between words if it is too wide.
function titleLines(term, font, most) {
  const [namespace, local] = nameParts(term);
  const words = [namespace, ...wordsOf(local)];
  const fits = (text) => fitted(text, font, most).text === text;
  let count = Math.min(words.length, 12);
  while (count > 1 && !fits(words.slice(0, count).join(""))) count--;
  return [words.slice(0, count), words.slice(count)].map((line) => line.join("")).filter(Boolean).map((line) => fitted(line, font, most));
}

// classLinks has a link for each pair of classes, with its predicates: the most triples first in both.
const classLinks = (() => {
  const links = [];
  for (const from of groups) {
    const byTarget = new Map();
    for (const { predicate, targets } of from.properties) {
      for (const { group: to, triples } of targets.filter((target) => target.group)) {
        if (!byTarget.has(to)) byTarget.set(to, { from, to, triples: 0, uses: [] });
        byTarget.get(to).triples += triples;
        byTarget.get(to).uses.push({ predicate, triples });
      }
    }
    links.push(...byTarget.values());
  }
  const byTriples = (a, b) => b.triples - a.triples;
  for (const link of links) link.uses.sort(byTriples);
  return links.sort(byTriples);
})();

// Links may also hide among the properties and targets that were left out.
const linksAreComplete = properties.every((property) => property.targetsLeftOut === 0)
  && groups.every((group) => group.properties.length === group.propertyCount);
const lighterLinks = (count) => (linksAreComplete ? "" : "at least ") + counted(count, "lighter link");

const isLoop = (link) => link.from === link.to;

// mainClasses returns the largest classes, each with the one that it has most to do with.
// Those with no link to another class stand apart, and leave their room to those that have one.
function mainClasses(most) {
  const classes = groups.filter((group) => group.term);
  const links = classLinks.filter((link) => !isLoop(link) && link.from.term);
  if (links.length === 0 || classes.length <= most) return { shown: (classes.length > 0 ? classes : groups).slice(0, most), apart: [] };
  const shown = new Set();
  const apart = [];
  for (const group of classes) {
    if (shown.size >= most) break;
    const heaviest = links.find((link) => link.from === group || link.to === group);
    if (!heaviest) apart.push(group);
    else if (shown.add(group).size < most) shown.add(heaviest.from).add(heaviest.to);
  }
  return { shown: [...shown], apart: apart.slice(0, most) };
}

// overviewDiagram draws the links that hold the picture together, and then the heaviest.
function overviewDiagram(mostClasses, room) {
  const { shown, apart } = mainClasses(mostClasses);
  const between = classLinks.filter((link) => !isLoop(link) && shown.includes(link.from) && shown.includes(link.to));
  const island = new Map(shown.map((group) => [group, group]));
  const bridges = between.filter((link) => {
    const [from, to] = [island.get(link.from), island.get(link.to)];
    for (const [group, old] of island) if (old === from) island.set(group, to);
    return from !== to;
  });
  const links = [...new Set([...bridges, ...between])].slice(0, Math.round(1.25 * mostClasses));
  const boxes = new Map(shown.map((group) => [group, boxOf(group)]));
  const columns = Math.min(room > 1380 || shown.length <= 8 || shown.length > 20 ? 4 : 3, shown.length);
  return {
    apart, classes: apart.length + shown.filter((group) => group.term).length, links: links.length, allLinks: between.length,
    picture: draw([...boxes.values()], links.map((link) => lineOf(link, boxes.get(link.from), boxes.get(link.to))), columns),
  };
}

// neighbourDiagram has a class in the middle, what links to it on the left and what it links to on the right.
function neighbourDiagram(group, mostPerSide) {
  const incoming = classLinks.filter((link) => link.to === group && !isLoop(link));
  const outgoing = classLinks.filter((link) => link.from === group && !isLoop(link));
  const middle = { ...boxOf(group), column: 1, isCurrent: true };
  const lines = [
    ...incoming.slice(0, mostPerSide).map((link) => lineOf(link, { ...boxOf(link.from, 0), column: 0 }, middle)),
    ...outgoing.slice(0, mostPerSide).map((link) => lineOf(link, middle, { ...boxOf(link.to, 0), column: 2 })),
  ];
  const boxes = [...new Set(lines.flatMap((line) => [line.from, line.to]))];
  return { links: lines.length, allLinks: incoming.length + outgoing.length, picture: lines.length > 0 && draw(boxes, lines, 3) };
}

function boxOf(group, mostLoops = MOST_LOOPS) {
  const uses = mostLoops > 0 ? classLinks.find((link) => link.from === group && isLoop(link))?.uses ?? [] : [];
  const loops = uses.slice(0, mostLoops).map((use) => `↻ ${fittedName(use.predicate, "12px", 120).text} · ${number(use.triples)}`);
  if (uses.length > mostLoops) loops.push(`↻ ${counted(uses.length - mostLoops, "more property", "more properties")}`);
  const title = titleLines(group.term, "600 14px", 175);
  const lines = [counted(group.nodes, group.term ? "instance" : "subject"), ...loops].map((line) => fitted(line, "12px", 175));
  const width = Math.max(...[...title, ...lines].map((line) => line.width), 70) + 24;
  return { group, title, lines, width, height: 16 + LINE_HEIGHT * (title.length + lines.length), ports: [] };
}

function lineOf(link, from, to) {
  const [first, ...others] = link.uses;
  const title = fittedName(first.predicate, "12px", 135);
  const count = fitted(number(first.triples) + (others.length > 0 ? ` (+${others.length})` : ""), "11px", 135);
  return { link, from, to, title, count, width: Math.max(title.width, count.width) + 10, height: 34 };
}

function draw(boxes, lines, columns) {
  for (const box of boxes) box.height = Math.max(box.height, 11 * lines.filter((line) => line.from === box || line.to === box).length);
  const { width, height } = layOut(boxes, lines, columns);
  for (const line of lines) {
    line.start = addPort(line.from, line.stops[1]);
    line.end = addPort(line.to, line.stops.at(-2));
  }
  boxes.forEach(spreadPorts);
  const heaviest = Math.max(...lines.map((line) => line.link.triples));
  for (const line of lines) line.element = drawLine(line, 1 + 1.8 * Math.sqrt(line.link.triples / heaviest));
  const picture = svg("svg.diagram", { viewBox: `-4 -4 ${width + 8} ${height + 8}`, role: "group", "aria-label": "Classes and their links" },
    lines.map((line) => line.element), boxes.map((box) => drawBox(box, lines)));
  // It may grow or shrink a little to fit. Beyond that it scrolls, and stays readable.
  Object.assign(picture.style, { maxWidth: `${1.15 * width}px`, minWidth: `${0.8 * width}px` });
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
  const uses = link.uses.map((use) => `${nameText(use.predicate)}: ${counted(use.triples, "triple")}`);
  return svg("g.link",
    svg("title", [`${nameText(link.from.term)} → ${nameText(link.to.term)}`, ...uses].join("\n")),
    svg("path.line", { d: pathOf(line), "stroke-width": thickness }),
    svg("path.head", { d: `M${end.x} ${end.y}l${9 * end.side} -4.5v9z` }),
    svg("text", { x, y: label.y - (turns ? 2 : 5), "text-anchor": anchor }, line.title.text),
    svg("text.count", { x, y: label.y + (turns ? 11 : 13), "text-anchor": anchor }, line.count.text));
}

function drawBox(box, lines) {
  const { group, x, width, height } = box;
  const top = box.y - height / 2;
  const baseline = (row) => box.y + 13 + LINE_HEIGHT * (row - (box.title.length + box.lines.length) / 2);
  const light = (on) => () => {
    for (const line of lines) line.element.classList.toggle(line.from === box || line.to === box ? "lit" : "faded", on);
  };
  return svg(box.isCurrent ? "a.box.current" : "a.box",
    { href: groupAddress(group), pointerenter: light(true), pointerleave: light(false), focus: light(true), blur: light(false) },
    svg("title", group.term ? fullText(group.term) : "Subjects that have no class"),
    svg("rect", { x, y: top, width, height, rx: 8 }),
    box.title.map((line, i) => svg("text.title", { x: x + 12, y: baseline(i) - 1 }, line.text)),
    box.lines.map((line, i) => svg("text.count", { x: x + 12, y: baseline(box.title.length + i) }, line.text)));
}
