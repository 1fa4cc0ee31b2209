// Shows the view that the address names. Every view has one, so links and the back button work.

const view = document.getElementById("view");
const sidebar = document.getElementById("classes");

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
  switch (kind) {
    case "": return overviewView(DIAGRAM_SIZES[0], view.clientWidth);
    case "diagram": return DIAGRAM_SIZES.includes(Number(key)) && overviewView(Number(key), view.clientWidth);
    case "blocks": return blocksView();
    case "about": return aboutView();
    case "no-class": return show(groupView, groupOf.get(undefined));
    case "class": return show((term) => groupView(groupOf.get(term)), named([...groupOf.keys()].filter(Boolean)));
    case "property": return show(propertyView, named([...usesOf.keys()]));
    case "block": return /^\d+$/.test(key) && show(blockView, blocks[Number(key)]);
  }
}

const missingView = () => ({
  title: "Not on this page",
  content: [el("h1", "Not on this page"), note("The graph does not have it, or it was left out. Search, or go to the ", el("a", { href: "#" }, "overview"), ".")],
});

function render() {
  const { title, content, group } = viewOf(location.hash) || missingView();
  document.title = `${title} · Schema`;
  view.replaceChildren();
  fill(view, {}, content);
  const tab = /^#blocks?\b/.test(location.hash) ? "#blocks" : /^(#diagram=.*)?$/.test(location.hash) ? "#" : location.hash;
  for (const link of document.querySelectorAll("header nav a, #classes a")) {
    if (link === group?.entry || link.getAttribute("href") === tab) link.setAttribute("aria-current", "page");
    else link.removeAttribute("aria-current");
  }
  if (group?.entry && sidebar.scrollHeight > sidebar.clientHeight) group.entry.scrollIntoView({ block: "nearest" });
  scrollTo(0, history.state?.scroll ?? 0);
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

fill(sidebar, {}, classList());
render();
