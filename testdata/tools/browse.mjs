// Uses a schema page as a person would, and fails on any console error, dialog or request.
//
//   node browse.mjs CHROMIUM PAGE.html TOUR
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const [executablePath, path, tour] = process.argv.slice(2);
const address = pathToFileURL(path).href;
const browser = await chromium.launch({
  executablePath,
  args: ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
});
const page = await browser.newPage({ viewport: { width: 1440, height: 900 }, offline: true });
const problems = [];
page.on("console", (message) => problems.push(`console: ${message.text()}`));
page.on("pageerror", (error) => problems.push(error.stack));
page.on("dialog", (dialog) => problems.push(`dialog: ${dialog.message()}`) && dialog.dismiss());
page.on("request", (request) => request.url().split("#")[0] === address || problems.push(`request: ${request.url()}`));

const textOf = async (locator) => (await locator.allTextContents()).join("\n");
const expectText = async (selector, pattern) => assert.match(await textOf(page.locator(selector)), pattern);
const expectHeading = (text) => page.waitForFunction((wanted) => document.querySelector("h1").textContent === wanted, text);

// The page's own listener was added first, so the view is there when this one is called.
const visit = (fragment) => page.evaluate((hash) => location.hash === hash || new Promise((resolve) => {
  addEventListener("hashchange", () => resolve(), { once: true });
  location.hash = hash;
}), fragment);

const linksIn = (selector, most) => page.locator(selector).evaluateAll(
  (links, count) => [...new Set(links.map((link) => link.getAttribute("href")))].slice(0, count), most);

async function inspectView() {
  assert.deepEqual(await page.evaluate(() => {
    const meet = (a, b) => a.left < b.right - 1 && b.left < a.right - 1 && a.top < b.bottom - 1 && b.top < a.bottom - 1;
    const isCutOff = (element) => {
      const { left, right } = element.getBoundingClientRect();
      return left < 0 || right > innerWidth + 1 || (element.textContent && element.clientWidth > 0 && element.scrollWidth > element.clientWidth + 1);
    };
    const shapes = [...document.querySelectorAll(".box rect, .link text")].map((shape) => [shape, shape.getBoundingClientRect()]);
    return [
      ...shapes.filter(([, a], i) => shapes.slice(0, i).some(([, b]) => meet(a, b))).map(([shape]) => `overlap: ${shape.parentNode.textContent}`),
      ...[...document.querySelectorAll("a")].map((link) => link.getAttribute("href")).filter((href) => !href.startsWith("#")),
      ...document.querySelector("main").textContent.match(/undefined|NaN|\[object|Not on this page/g) ?? [],
      ...document.documentElement.scrollWidth > innerWidth ? ["the page scrolls sideways"] : [],
      ...[...innerWidth <= 360 ? document.querySelectorAll("header *, .frame *") : []].filter(isCutOff).slice(0, 3).map((cut) => `cut off: ${cut.outerHTML.slice(0, 200)}`),
    ];
  }), [], page.url());
}

const tours = {
  async library() {
    await expectHeading("library.nt");
    assert.equal(await page.title(), "library.nt");
    await expectText(".diagram", /Loan#\d · 6 subjects/);
    await page.locator(".group h3").getByText(/^Loan$/).click();
    await page.locator("h2:text-is('Blocks')").waitFor();
    await expectText("section:has(h2:text-is('Blocks')) tbody", /^ex:Loan6100%/);
    await page.locator(".facts").getByRole("link", { name: "ex:Loan" }).click();
    await expectHeading("ex:Loan");

    await visit("#classes");
    await expectText(".diagram", /ex:Loan6 instances/);
    await expectText(".link", /ex:heldAt8/);
    await visit("#blocks");
    assert.deepEqual(await page.locator(".chart b").allTextContents(), ["15", "24", "27", "29", "30", "30"]);

    await page.keyboard.press("/");
    await page.keyboard.type("book");
    assert.deepEqual((await page.getByRole("option").allTextContents()).filter((text) => text.includes("class")), ["ex:Bookclass · 8", "ex:Audiobookclass · 1"]);
    await page.keyboard.press("Enter");
    await expectHeading("ex:Book");
    await expectText("tr:has-text('ex:pages')", /25%2 of 8xsd:integer 2"192"/);

    await page.getByRole("link", { name: "Splits into 4 at level 1" }).click();
    await page.locator(".crumbs").waitFor();
    await expectText(".part:nth-child(1)", /3 nodes.*book\/1.*book\/2.*book\/8/);
    await expectText(".part:nth-child(2)", /2 nodes.*Unlike part 1, ithasex:pages → xsd:integerMembers.*book\/4.*book\/5/);
    await expectText(".part:has-text('book/6')", /lacksex:published → xsd:gYear/);
    await page.getByText("Compare the parts in a table").click();
    await page.locator(".matrix").waitFor();
    await expectText(".matrix tr:has-text('ex:pages')", /·●··$/);

    await page.keyboard.press("j");
    await page.keyboard.press("Enter");
    await expectHeading("ex:Book part 1");
    await expectText(".part:nth-child(2)", /hasex:heldAt → ex:Branch part 1\.\d.*ex:address → ex:Address \(.*ex:postcode/);
    await page.keyboard.press("u");
    await expectHeading("ex:Book");
    await page.goBack();
    await expectHeading("ex:Book part 1");

    await page.goto("about:blank");
    await page.goto(`${address}#class=http://example.org/vocab/Loan`);
    await expectHeading("ex:Loan");
    await visit("#class=%E0nothing");
    await expectHeading("Not on this page");
    await tours.any();
  },

  async markup() {
    await expectHeading("<img onerror=x>{{script}}&amp;.nt");
    await expectText(".group h3", /<\/title><img src=y>\\u202E/);
    await visit("#classes");
    await expectText(".diagram", /<\/title><img/);
    await page.locator("#side a").first().click();
    await page.locator(".iri").waitFor();
    await expectText(".iri", /^javascript:alert\('class'\)$/);
    for (const text of ["</script><img src=x onerror=alert(1)><!-- {{script}}", "&lt;b&gt;%\\u202E", "\\u001B[31m\\u009B", "<svg onload=alert(3)>"]) {
      assert.ok((await textOf(page.locator("main"))).includes(text), text);
    }
    await page.locator("#search").fill("<img");
    await expectText("#results", /<img src=x/);
    assert.equal(await page.locator("img, [onload], [onerror]").count(), 0);
    await tours.any();
  },

  // The five subjects are one group. Three have both classes, and two have none.
  async labelled() {
    await visit("#group=1");
    await expectText("tr:has-text('Seiten')", /^Seiten p5 triples, 1 value each100%5 of 5/);
    await expectText("section:has(h2:text-is('Blocks')) tbody tr", /^Buch A \+ B360%.*\nNo class with \d+ other nodes240%/);
    await visit("#classes");
    await expectText(".box", /Buch \(A\)= B3 instances/);
    await visit("#class=B");
    await expectText(".apart", /The same members asBuch A/);
  },

  async empty() {
    await expectText("main", /The graph is empty/);
    await tours.any();
  },

  async crowded() {
    await visit("#classes");
    await expectText("#side .left-out", /Left out: [\d,]+ more classes/);
    await visit("#blocks");
    await expectText("main .left-out", /Left out: [\d,]+ of the [\d,]+ blocks at level 2[^]*Left out: 502 smaller blocks with/);
    await tours.any();
  },

  // any opens the first few of everything, at a desk and on a phone.
  async any() {
    for (const width of [1440, 360]) {
      await page.setViewportSize({ width, height: 900 });
      const queue = ["#outline=10", ...width > 360 ? ["#outline=30"] : [], "#classes", "#about", "#blocks"];
      for (const fragment of queue) {
        await visit(fragment);
        await inspectView();
        const found = [...await linksIn("#side a", 1), ...await linksIn("main a.open", 1), ...await linksIn("main a.quiet", 1)];
        queue.push(...found.filter((link) => !queue.includes(link) && queue.length < 12));
      }
    }
  },
};

try {
  await page.goto(address);
  await tours[tour]();
} finally {
  await browser.close();
  for (const problem of problems) console.error(problem);
}
assert.equal(problems.length, 0);
