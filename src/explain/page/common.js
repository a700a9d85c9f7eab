// The data, and small makers of elements. Text only ever reaches the page as text nodes.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const units = data.units;
const severalPlatforms =
  new Set(units.filter((unit) => unit.side === "target").map((unit) => unit.platform)).size > 1;

units.forEach((unit, index) => {
  unit.index = index;
  unit.dependents = [];
  unit.featureFacts = new Map(Object.entries(unit.feature_facts));
  unit.values = Object.entries(unit.globals).flatMap(([name, values]) =>
    values.map((value) => `${name}=${value}`),
  );
});
for (const unit of units) {
  unit.deps = unit.deps.filter((index) => index !== unit.index).map((index) => units[index]);
  unit.deps.forEach((dep) => dep.dependents.push(unit));
}

// Attributes that are false or null are left out, and so are such children.
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value !== null) element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) {
    if (child) element.append(child);
  }
  return element;
}

function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function show(id, ...children) {
  byId(id).replaceChildren();
  return fill(byId(id), {}, children);
}

const muted = (text) => html("p", { class: "muted" }, text);
const count = (number, one, many = `${one}s`) => `${number} ${number === 1 ? one : many}`;

// ensign's sentences have names between backticks.
function sentence(text) {
  return text.split("`").map((part, index) => (index % 2 ? html("code", {}, part) : part));
}

// What is in focus is kept in the address, so that links and the back button work.
function address(unit, feature = null) {
  const fields = feature === null ? { unit: unit.index } : { unit: unit.index, feature };
  return `#${new URLSearchParams(fields)}`;
}

function sideOf(unit) {
  if (unit.side === "host") return "host";
  return severalPlatforms ? unit.platform : "";
}

function unitName(unit) {
  return [
    unit.name,
    html("span", { class: "version" }, unit.version),
    sideOf(unit) && html("span", { class: "tag" }, sideOf(unit)),
  ];
}

const unitLink = (unit) => html("a", { href: address(unit) }, unitName(unit));
const valueChip = (text) => html("span", { class: "chip value" }, text);

function featureChip(unit, feature, { label = feature, current = false } = {}) {
  const on = feature === null || unit.features.includes(feature);
  const attributes = { href: address(unit, feature), "aria-current": current };
  return html("a", { class: on ? "chip" : "chip off", ...attributes }, label);
}
