// Lays boxes out in columns, with the labels of their links in lanes between. A link has a place of
// its own in every column and lane that it passes, and bends only in the gutters, so that no line
// crosses a text. Nothing is random: the same boxes and links give the same picture.

const GUTTER = 52;
const SPACING = { box: 26, label: 6 };

// layOut takes boxes of { width, height, column? } and links of { from, to, width, height }.
// It gives each box an x and a y, its middle, and each link its label's place and its stops.
function layOut(boxes, links, columnCount) {
  if (boxes.some((box) => box.column === undefined)) assignColumns(boxes, links, columnCount);
  const used = [...new Set(boxes.map((box) => box.column))].sort((a, b) => a - b);
  const layers = Array.from({ length: 2 * used.length }, () => []);
  const place = (item, layer) => layers[layer].push(Object.assign(item, { layer, neighbours: [] })) && item;
  for (const box of boxes) place(Object.assign(box, { isBox: true }), 2 * used.indexOf(box.column));
  for (const link of links) route(link, place, used.length);

  const filled = layers.filter((layer) => layer.length > 0);
  order(filled);
  for (let round = 0; round < 40; round++) for (const layer of filled) align(layer);

  const items = filled.flat();
  const top = Math.min(...items.map((item) => item.y - item.height / 2));
  let x = 0;
  for (const layer of filled) {
    const width = Math.max(...layer.map((item) => item.width));
    for (const item of layer) Object.assign(item, { x, width, y: item.y - top });
    x += width + GUTTER;
  }
  return { width: x - GUTTER, height: Math.max(...items.map((item) => item.y + item.height / 2)) };
}

// assignColumns looks for columns of even height in which most links go one step to the right.
function assignColumns(boxes, links, columnCount) {
  const costOfStep = (step) => (step === 0 ? 3.5 : 2 * (Math.abs(step) - 1) + (step < 0 ? 0.8 : 0));
  const cost = () => {
    const heights = Array(columnCount).fill(0);
    for (const box of boxes) heights[box.column]++;
    return sum(links, (link) => costOfStep(link.to.column - link.from.column)) + 0.4 * sum(heights, (height) => height ** 2);
  };
  let best = { cost: Infinity };
  for (let start = 0; start < 60; start++) {
    boxes.forEach((box, i) => { box.column = Math.floor((start + 1) * (i + 1) ** 2 * 0.618034) % columnCount; });
    let least = cost();
    for (let before = Infinity; least < before;) {
      before = least;
      for (const box of boxes) {
        for (let column = 0; column < columnCount; column++) {
          const old = box.column;
          box.column = column;
          if (cost() < least) least = cost();
          else box.column = old;
        }
      }
    }
    if (least < best.cost) best = { cost: least, columns: boxes.map((box) => box.column) };
  }
  boxes.forEach((box, i) => { box.column = best.columns[i]; });
}

// A link within one column turns round at its label, in the lane beside it.
function route(link, place, columnCount) {
  const { from, to } = link;
  const step = Math.sign(to.layer - from.layer);
  const side = step || (from.layer > 0 && from.layer === 2 * columnCount - 2 ? -1 : 1);
  link.label = place({ width: link.width, height: link.height }, from.layer + side);
  link.stops = [from, link.label];
  for (let layer = from.layer + 2 * step; layer !== to.layer; layer += step) link.stops.push(place({ width: 0, height: 4 }, layer));
  link.stops.push(to);
  link.stops.slice(1).forEach((stop, i) => {
    stop.neighbours.push(link.stops[i]);
    link.stops[i].neighbours.push(stop);
  });
}

const middleOf = (items, fallback) => (items.length > 0 ? sum(items, (item) => item.y) / items.length : fallback);

// order sweeps to and fro, moving each item towards its neighbours, and keeps the order with the fewest crossings.
function order(layers) {
  const rank = (layer) => layer.forEach((item, i) => { item.y = (i + 0.5) / layer.length; });
  layers.forEach(rank);
  let best = { crossings: Infinity };
  for (let sweep = 0; sweep < 24; sweep++) {
    const side = sweep % 2 === 0 ? -1 : 1;
    for (const layer of side < 0 ? layers : [...layers].reverse()) {
      for (const item of layer) {
        item.y = middleOf(item.neighbours.filter((other) => other.layer === item.layer + side), middleOf(item.neighbours, item.y));
      }
      rank(layer.sort((a, b) => a.y - b.y));
    }
    const crossings = sum(layers, crossingsAfter);
    if (crossings < best.crossings) best = { crossings, layers: layers.map((layer) => [...layer]) };
  }
  best.layers.forEach((layer, i) => { layers[i] = layer; });
}

function crossingsAfter(layer) {
  const lines = layer.flatMap((item) => item.neighbours.filter((other) => other.layer > item.layer).map((other) => [item.y, other.y]));
  return sum(lines, ([left, right]) => lines.filter(([otherLeft, otherRight]) => left < otherLeft && right > otherRight).length);
}

// align moves a layer's items as near to their neighbours as their order and heights allow:
// items that would overlap move as one run.
function align(layer) {
  const runs = [];
  let offset = 0;
  layer.forEach((item, i) => {
    const above = layer[i - 1];
    if (above) offset += (above.height + item.height) / 2 + (above.isBox && item.isBox ? SPACING.box : SPACING.label);
    item.offset = offset;
    // The pull to the middle keeps unconnected pieces from drifting apart.
    const wanted = 0.93 * middleOf(item.neighbours, 0);
    let run = { items: [item], start: wanted - offset };
    while (runs.length > 0 && runs.at(-1).start >= run.start) {
      const earlier = runs.pop();
      const items = [...earlier.items, ...run.items];
      run = { items, start: (earlier.start * earlier.items.length + run.start * run.items.length) / items.length };
    }
    runs.push(run);
  });
  for (const run of runs) for (const item of run.items) item.y = run.start + item.offset;
}
