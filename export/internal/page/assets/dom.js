// Elements are made here and nowhere else. A string always becomes a text node.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== undefined) element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child) element.append(child);
  return element;
}

// el("a.pill.small", { href }, "text", child) makes an element. The attributes are optional.
function elementIn(namespace) {
  return (selector, ...children) => {
    const [tag, ...classes] = selector.split(".");
    const element = document.createElementNS(namespace, tag);
    if (classes.length > 0) element.classList.add(...classes.filter(Boolean));
    return fill(element, children[0]?.constructor === Object ? children.shift() : {}, children);
  };
}
const el = elementIn("http://www.w3.org/1999/xhtml");
const svg = elementIn("http://www.w3.org/2000/svg");

const numberFormat = new Intl.NumberFormat("en-US");
const number = (value) => numberFormat.format(value);
const counted = (value, one, many = one + "s") => `${number(value)} ${value === 1 ? one : many}`;
const sum = (items, valueOf) => items.reduce((total, item) => total + valueOf(item), 0);
const joined = (items, separator) => items.map((item, i) => [i > 0 && separator, item]);

// Only all is 100%, and only none is 0%.
function percent(part, whole) {
  const rounded = Math.round(100 * part / whole);
  if (rounded === 100 && part < whole) return ">99%";
  return rounded === 0 && part > 0 ? "<1%" : `${rounded}%`;
}

function bar(part, whole) {
  const filled = el("span");
  filled.style.width = `${100 * part / whole}%`;
  return el("span.bar", { "aria-hidden": "true" }, filled);
}

const note = (...content) => el("p.note", content);
const leftOut = (...content) => el("p.left-out", "Left out: ", content, ".");
const section = (title, lead, ...content) => el("section", el("h2", title), lead && note(lead), content);

const figures = (...pairs) => el("dl.figures", pairs.filter(Boolean).map(([value, name]) => el("div", el("dt", name), el("dd", value))));

const tableHead = (headings) => el("thead", el("tr", headings.map((heading) => el("th", { scope: "col" }, heading))));

const coverageCell = (part, whole) => el("td.share",
  el("div", el("b", percent(part, whole)), el("span.dim", `${number(part)} of ${number(whole)}`)), bar(part, whole));

// sideList lists items, the largest first. describe returns the address and the name of one.
function sideList(title, unit, items, describe, omitted) {
  const list = el("ol");
  const render = (item) => {
    const [href, content] = describe(item);
    return el("li", item.entry = el("a", { href }, el("span", content), el("span.dim", number(item.nodes)), bar(item.nodes, items[0].nodes)));
  };
  return el("div", el("h2", title, el("span.dim", unit)), list, gradually(list, items, render, 200), omitted && leftOut(omitted));
}

function table(headings, rows, first = 25) {
  const body = el("tbody");
  return [el("div.card", el("table.rows", tableHead(headings), body)), gradually(body, rows.items, rows.render, first)];
}

// gradually puts the first items in a container, and returns a button for more if there are any.
function gradually(container, items, render, first) {
  let shown = 0;
  const button = el("button.more", { type: "button", click: () => show(200)[0].querySelector("a")?.focus({ preventScroll: true }) });
  function show(count) {
    const added = items.slice(shown, shown + count).map(render);
    container.append(...added);
    shown += added.length;
    button.textContent = `Show ${number(Math.min(items.length - shown, 200))} more`;
    button.hidden = shown === items.length;
    return added;
  }
  show(first);
  return button;
}

// disclosure builds its content when it is first opened.
function disclosure(title, render) {
  const details = el("details", el("summary", title));
  details.addEventListener("toggle", () => fill(details, {}, [render()]), { once: true });
  return details;
}
