// The heading, and the sections that only list things.

function table(titles, rows) {
  const head = html("tr", {}, titles.map((title) => html("th", {}, title)));
  const body = rows.map((cells) => html("tr", {}, cells.map((cell) => html("td", {}, cell))));
  return html("table", {}, html("thead", {}, head), html("tbody", {}, body));
}

const card = (...children) => html("div", { class: "card" }, children);
const chips = (children) => html("div", { class: "chips" }, children);

function chosenBy({ chosen_by: origin, place }) {
  if (origin === null) return html("span", { class: "muted" }, "nobody");
  const inFile = place && !place.file.startsWith("<");
  return [sentence(origin), inFile && html("code", { class: "quote" }, `${place.file}:${place.line}`)];
}

const isSet = ({ subscribers }) => subscribers.some((subscriber) => subscriber.level);

function drawGlobal({ name, description, subscribers }) {
  const rows = subscribers.map((subscriber) => [
    unitLink(units[subscriber.unit]),
    subscriber.current.length
      ? chips(subscriber.current.map(valueChip))
      : html("span", { class: "muted" }, subscriber.level ? "empty" : "not set"),
    chosenBy(subscriber),
    subscriber.accepts,
  ]);
  return card(
    html("h3", {}, name, description && html("span", { class: "muted" }, description)),
    table(["Subscriber", "Value", "Chosen by", "Takes"], rows),
  );
}

const isUsed = ({ providers, requirers }) => [...providers, ...requirers].some((claim) => claim.on);

function drawCapability({ name, unit, providers, requirers }) {
  const chip = (claim) => {
    const owner = units[claim.unit];
    const parts = [unit === null || !claim.feature ? owner.name : null, claim.feature];
    const side = unit === null && sideOf(owner) ? ` (${sideOf(owner)})` : "";
    return featureChip(owner, claim.feature, { label: parts.filter(Boolean).join("/") + side });
  };
  const on = (claims) => claims.filter((claim) => claim.on);
  const off = providers.filter((claim) => !claim.on);
  return [
    html("code", {}, name),
    unit === null ? "each final artifact" : unitLink(units[unit]),
    ...[on(providers), on(requirers)].map((claims) =>
      claims.length ? chips(claims.map(chip)) : html("span", { class: "muted" }, "nothing"),
    ),
    off.length > 3
      ? html("details", {}, html("summary", {}, `${off.length} features`), chips(off.map(chip)))
      : chips(off.map(chip)),
  ];
}

function drawDuplicate({ name, copies, reasons, units: indices }) {
  return card(
    html("h3", {}, name, html("span", { class: "version" }, `${copies} copies`)),
    html("p", {}, indices.map((index, at) => [at > 0 && " · ", unitLink(units[index])])),
    html("ul", {}, reasons.map((reason) => html("li", {}, sentence(reason)))),
  );
}

function addSection(id, summary, content, otherwise) {
  fill(byId(id), {}, [data[id].length ? content : muted(otherwise)]);
  byId("summary").append(html("a", { href: `#${id}`, class: id === "problems" && "error" }, summary));
}

document.title = `${data.workspace}: ensign report`;
show("workspace", data.workspace);
show("command", data.command);
show("summary", html("a", { href: "#packages" }, count(units.length, "unit")));
if (data.problems.length) {
  byId("problems").hidden = false;
  addSection(
    "problems",
    count(data.problems.length, "problem"),
    data.problems.map(({ level, text }) => html("pre", { class: `card ${level}` }, text.trimEnd())),
  );
}
addSection(
  "globals",
  count(data.globals.length, "global"),
  [...data.globals].sort((a, b) => isSet(b) - isSet(a)).map(drawGlobal),
  "No package in this build subscribes to a global.",
);
addSection(
  "capabilities",
  count(data.capabilities.length, "capability", "capabilities"),
  card(
    table(
      ["Capability", "Checked in", "Provided by", "Required by", "Providers that are off"],
      [...data.capabilities].sort((a, b) => isUsed(b) - isUsed(a)).map(drawCapability),
    ),
  ),
  "No package in this build provides or requires a capability.",
);
addSection(
  "duplicates",
  `${data.duplicates.length} built more than once`,
  data.duplicates.map(drawDuplicate),
  "No package is built in more than one form.",
);
