// Searches groups, classes, properties and examples.

const MOST_RESULTS = 12;
const searchBox = document.getElementById("search");
const resultList = document.getElementById("results");
let searchIndex;
let chosen = 0;

function buildSearchIndex() {
  const entry = (term, title, href, about, tier) => {
    const local = (captionOf(term) || (term && isIRI(term.spelling) ? splitIRI(term.spelling, term.namespace)[1] : title)).toLowerCase();
    return { title, href, about, tier, local, text: `${title} ${term ? fullText(term) : ""}`.toLowerCase() };
  };
  const examples = new Map();
  for (const block of blocks) for (const term of block.examples) examples.set(term, [blockAddress(block), "example member"]);
  for (const { examples: shown, predicate } of properties) {
    for (const term of shown) if (!examples.has(term)) examples.set(term, [propertyAddress(predicate), "example value"]);
  }
  for (const group of groups) for (const term of group.examples) examples.set(term, [groupAddress(group), "example member"]);
  return [
    ...[...typeOf].map(([term, type]) => entry(term, labelledText(term), classAddress(term), `class · ${number(type.nodes)}`, 0)),
    ...groups.map((group) => entry(undefined, groupName(group), groupAddress(group), `group · ${number(group.nodes)}`, 0)),
    ...[...usesOf.keys()].map((term) => entry(term, labelledText(term), propertyAddress(term), "property", 0)),
    ...[...examples].map(([term, [href, about]]) => entry(term, value(term).textContent, href, about, 1)),
  ];
}

// Examples come last. Otherwise whole names come first, then their starts, then any match.
function search(query) {
  const words = query.split(/\s+/);
  const closeness = ({ local, title, text }) => [local === query || title.toLowerCase() === query || text.endsWith(` ${query}`),
    local.startsWith(query), title.toLowerCase().includes(query), true].indexOf(true);
  searchIndex ??= buildSearchIndex();
  return searchIndex.filter((entry) => words.every((word) => entry.text.includes(word)))
    .map((entry) => ({ entry, rank: 4 * entry.tier + closeness(entry) })).sort((a, b) => a.rank - b.rank).map(({ entry }) => entry);
}

function showResults() {
  const query = searchBox.value.trim().replace(/^<(\S+:\S+)>$/, "$1").toLowerCase();
  if (!query) return closeResults();
  const found = search(query);
  resultList.replaceChildren();
  fill(resultList, {}, [
    found.slice(0, MOST_RESULTS).map(({ title, href, about }, i) => (
      el("a", { href, id: `result${i}`, role: "option", tabindex: -1, click: endSearch }, el("span", title), el("span.dim", about))
    )),
    found.length === 0 && el("p.note", { role: "status" }, "Nothing on this page matches."),
    found.length > MOST_RESULTS && note(`${number(found.length - MOST_RESULTS)} more; type on to narrow them down.`),
  ]);
  resultList.hidden = false;
  searchBox.setAttribute("aria-expanded", "true");
  choose(0);
}

function choose(index) {
  const options = [...resultList.querySelectorAll("a")];
  if (options.length === 0) return searchBox.removeAttribute("aria-activedescendant");
  chosen = (index + options.length) % options.length;
  options.forEach((option, i) => option.setAttribute("aria-selected", i === chosen));
  options[chosen].scrollIntoView({ block: "nearest" });
  searchBox.setAttribute("aria-activedescendant", options[chosen].id);
}

function closeResults() {
  resultList.hidden = true;
  searchBox.setAttribute("aria-expanded", "false");
  searchBox.removeAttribute("aria-activedescendant");
}

function endSearch() {
  searchBox.value = "";
  closeResults();
  document.getElementById("view").focus({ preventScroll: true });
}

searchBox.addEventListener("input", showResults);
searchBox.addEventListener("focus", showResults);
searchBox.addEventListener("blur", closeResults);
// A click on a result must not take the focus away, which would close the list under it.
resultList.addEventListener("mousedown", (event) => event.preventDefault());
searchBox.addEventListener("keydown", (event) => {
  const action = {
    ArrowDown: () => choose(chosen + 1),
    ArrowUp: () => choose(chosen - 1),
    Enter: () => !resultList.hidden && resultList.querySelector("[aria-selected=true]")?.click(),
    Escape: endSearch,
  }[event.key];
  if (!action || event.isComposing) return;
  event.preventDefault();
  action();
});
