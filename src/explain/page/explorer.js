// The search box, the unit in focus, and the chains that say why it, or a feature of it, is on.

const MAX_RESULTS = 300;
const CHAINS_AT_A_TIME = 20;

let focus = { unit: units[data.roots[0]], feature: null };
let matches = new Set();

// "serde" finds packages, features and values; "serde/std" only features.
function search(text) {
  const query = text.trim().toLowerCase();
  const [owner, wanted] = query.includes("/") ? query.split("/", 2) : [null, query];
  const has = (name, part) => name.toLowerCase().includes(part);
  const packages = owner === null ? units.filter((unit) => has(unit.name, query)) : [];
  const rank = (unit) => (query ? unit.name.length : -unit.member);
  const found = packages.sort((a, b) => rank(a) - rank(b)).map((unit) => ({ unit, feature: null }));
  for (const unit of query ? units.filter((unit) => has(unit.name, owner ?? "")) : []) {
    for (const feature of unit.features.filter((name) => has(name, wanted))) {
      found.push({ unit, feature });
    }
    for (const value of unit.values.filter((name) => has(name, wanted))) {
      found.push({ unit, feature: null, value });
    }
  }
  return found;
}

function showResults() {
  const query = byId("search").value;
  const found = search(query);
  const rows = found.slice(0, MAX_RESULTS).map(({ unit, feature, value }) => {
    const detail = feature ?? value;
    const name = unitName(unit);
    if (detail) name.splice(1, 0, html("code", {}, `${value ? " " : "/"}${detail}`));
    return html("a", { href: address(unit, feature) }, name);
  });
  const total = query.trim() ? count(found.length, "match", "matches") : count(found.length, "unit");
  show("found", found.length > MAX_RESULTS ? `${total}; the first ${MAX_RESULTS}` : total);
  show("results", rows).scrollTo(0, 0);
  matches = new Set(query.trim() ? found.map(({ unit }) => unit) : []);
}

function markResult() {
  const current = [address(focus.unit), address(focus.unit, focus.feature)];
  for (const row of byId("results").children) {
    if (current.includes(row.getAttribute("href"))) row.setAttribute("aria-current", true);
    else row.removeAttribute("aria-current");
  }
}

function showUnit({ unit, feature }) {
  const chip = (name) => featureChip(unit, name, { current: name === feature });
  const off = [...unit.featureFacts.keys()].filter((name) => !unit.features.includes(name));
  const group = (title, chips) =>
    chips.length > 0 && [html("h4", {}, title), html("div", { class: "chips" }, chips)];
  show(
    "unit",
    html("h3", {}, unitLink(unit)),
    muted(`Built for the ${unit.side}, ${unit.platform}`),
    group("Values", unit.values.map(valueChip)),
    group("Features that are on: click one to see why", unit.features.map(chip)),
    group("Features that are off", off.map(chip)),
    unit.featureFacts.size === 0 && muted("It has no features."),
  );
}

// The steps from a root down to `cause`; null if that holds only because `fact` itself does.
function chainTo(fact, cause) {
  const steps = [{ fact, cause }];
  for (let from = cause.from; from !== null; from = steps.at(-1).cause.from) {
    if (from === fact) return null;
    steps.push({ fact: from, cause: data.facts[from].causes[0] });
  }
  return steps.reverse();
}

function drawStep({ cause }) {
  const place = data.places[cause.place];
  const quote = place && [
    html("span", { class: "place" }, `${place.file}:${place.line}`),
    place.text.trim(),
  ];
  return html("li", {}, sentence(cause.text), quote && html("code", { class: "quote" }, quote));
}

function appendChains(pane, chains) {
  const lists = chains.slice(0, CHAINS_AT_A_TIME).map((steps) => html("ol", {}, steps.map(drawStep)));
  const rest = chains.slice(CHAINS_AT_A_TIME);
  const more = rest.length > 0 && html("button", {}, `Show more (${rest.length} left)`);
  fill(pane, {}, [lists, more]);
  if (more) {
    more.addEventListener("click", () => {
      more.remove();
      appendChains(pane, rest);
    });
  }
}

function showWhy({ unit, feature }) {
  const fact = feature === null ? unit.fact : unit.featureFacts.get(feature);
  const name = html("code", {}, feature === null ? unit.name : `${unit.name}/${feature}`);
  if (fact === null) {
    show("why", html("h3", {}, name, " is off"), muted("Nothing in this build turns it on."));
    return;
  }
  const chains = data.facts[fact].causes.map((cause) => chainTo(fact, cause)).filter(Boolean);
  const reasons = html("span", { class: "version" }, count(chains.length, "reason"));
  const title = html("h3", {}, "Why ", name, feature === null ? " is built" : " is on", reasons);
  appendChains(show("why", title), chains.sort((a, b) => a.length - b.length));
  byId("why").scrollTo(0, 0);
}

// False if the address names no unit, as when it leads to a section.
function readAddress() {
  const fields = new URLSearchParams(location.hash.slice(1));
  const unit = units[Number.parseInt(fields.get("unit"))];
  if (!unit) return location.hash === "";
  const feature = fields.get("feature");
  focus = { unit, feature: unit.featureFacts.has(feature) ? feature : null };
  return true;
}

function showFocus() {
  markResult();
  drawGraph(focus.unit, matches);
  showUnit(focus);
  showWhy(focus);
}

function startExplorer() {
  const box = byId("search");
  box.addEventListener("input", () => {
    showResults();
    markResult();
    drawGraph(focus.unit, matches);
  });
  box.addEventListener("keydown", (event) => {
    if (event.key === "Enter") byId("results").firstChild?.click();
  });
  addEventListener("hashchange", () => {
    if (location.hash === "") focus = { unit: units[data.roots[0]], feature: null };
    if (readAddress()) showFocus();
  });
  // A link in a section below leads up to the graph, even if its unit is in focus already.
  addEventListener("click", (event) => {
    if (event.target.closest("section:not(#packages) a")) byId("packages").scrollIntoView();
  });
  readAddress();
  showResults();
  showFocus();
}

if (units.length) startExplorer();
else byId("explorer").replaceWith(muted("This command builds nothing."));
