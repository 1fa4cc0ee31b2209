// Shows the view that the address names. Every view has one, so links and the back button work.

const view = document.getElementById("view");
const sidebar = document.getElementById("side");
const lists = { groups: groupList(), classes: classList() };

function viewOf(address) {
  const [, kind, encoded] = address.match(/^#?([^=]*)=?(.*)$/s);
  let key = encoded;
  try {
    key = decodeURIComponent(encoded);
  } catch {
    // A stray percent sign stands for itself.
  }
  const named = (candidates) => candidates.find((term) => bare(term.spelling) === key) ?? candidates.find((term) => nameText(term) === key);
  const show = (render, subject) => subject && render(subject);
  const size = DIAGRAM_SIZES.find((choice) => choice >= Number(key));
  switch (kind) {
    case "": case "outline": return show(outlineView, size);
    case "group": return show(groupView, groups[Number(key) - 1]);
    case "classes": case "diagram": return show(classesView, size);
    case "blocks": return blocksView();
    case "about": return aboutView();
    case "no-class": return typeOf.has(undefined) && classView(undefined);
    case "class": return show(classView, named([...typeOf.keys()].filter(Boolean)));
    case "property": return show(propertyView, named([...usesOf.keys()]));
    case "block": return /^\d+$/.test(key) && show(blockView, blocks[Number(key)]);
  }
}

const missingView = () => ({
  title: "Not on this page",
  content: [el("h1", "Not on this page"), note("The graph does not have it, or it was left out. Search, or go to the ", el("a", { href: "#" }, "outline"), ".")],
});

const TABS = [[/^#(class|no-class|property|diagram)/, "#classes"], [/^#block/, "#blocks"], [/^#about/, "#about"], [/^/, "#"]];

function render(scroll = history.state?.scroll ?? 0) {
  const { title, content, entry } = viewOf(location.hash) || missingView();
  document.title = title ? `${title} · ${graphName}` : graphName;
  view.replaceChildren();
  fill(view, {}, content);
  const [, tab] = TABS.find(([pattern]) => pattern.test(location.hash));
  const list = tab === "#classes" || tab === "#blocks" ? lists.classes : lists.groups;
  if (!list.isConnected) sidebar.replaceChildren(list);
  for (const link of document.querySelectorAll("header nav a, #side a")) {
    if (link === entry || link.getAttribute("href") === tab) link.setAttribute("aria-current", "page");
    else link.removeAttribute("aria-current");
  }
  if (entry && sidebar.scrollHeight > sidebar.clientHeight) entry.scrollIntoView({ block: "nearest" });
  scrollTo(0, scroll);
}

function moveFocus(step) {
  const own = [...view.querySelectorAll("a.step")];
  const stops = own.length > 0 && !sidebar.contains(document.activeElement) ? own : [...sidebar.querySelectorAll("a")];
  const at = stops.indexOf(document.activeElement);
  stops[at < 0 ? 0 : at + step]?.focus();
}

addEventListener("keydown", (event) => {
  const action = {
    "/": () => searchBox.focus(),
    j: () => moveFocus(1),
    k: () => moveFocus(-1),
    u: () => view.querySelector("a[rel=up]")?.click(),
  }[event.key];
  if (!action || event.target === searchBox || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action();
});

// A view is built anew on the way back, so the place in it is kept with its history entry.
history.scrollRestoration = "manual";
addEventListener("click", (event) => event.target.closest("a") && history.replaceState({ scroll: scrollY }, ""));
addEventListener("hashchange", () => {
  render();
  view.focus({ preventScroll: true });
});
document.getElementById("skip").addEventListener("click", () => view.focus());

// Diagrams are laid out for a width.
let drawnWidth = innerWidth;
addEventListener("resize", () => {
  if (innerWidth === drawnWidth) return;
  drawnWidth = innerWidth;
  if (view.querySelector(".diagram, .stack")) render(scrollY);
});

render();
