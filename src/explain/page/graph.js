// Draws a small plan whole. Of a large one it draws the unit in focus, with its way from a root,
// its dependents and its dependencies, so that the cost does not grow with the plan.

const MAX_WHOLE_GRAPH = 30;
const BOX = { height: 24, rowGap: 8, columnGap: 56, margin: 16, caption: 20, letter: 7.3 };

// Each unit stands to the right of all its dependents, cycles through dev-dependencies apart.
function wholeColumns() {
  const order = [];
  const entered = new Set();
  const visit = (unit) => {
    if (entered.has(unit)) return;
    entered.add(unit);
    unit.deps.forEach(visit);
    order.unshift(unit);
  };
  data.roots.forEach((index) => visit(units[index]));

  const columns = [];
  const spots = new Map();
  for (const unit of order) {
    const before = unit.dependents.filter((other) => spots.has(other));
    const column = Math.max(-1, ...before.map((other) => spots.get(other))) + 1;
    spots.set(unit, column);
    (columns[column] ??= { units: [] }).units.push(unit);
  }
  // Fewer arrows cross if a unit is near the rows of its dependents.
  const heights = new Map();
  for (const column of columns) {
    const pull = (unit) => {
      const known = unit.dependents.filter((other) => heights.has(other));
      return known.reduce((sum, other) => sum + heights.get(other), 0) / (known.length || 1);
    };
    column.units.sort((a, b) => pull(a) - pull(b) || a.index - b.index);
    column.units.forEach((unit, row) => heights.set(unit, row - column.units.length / 2));
  }
  return columns;
}

// For each unit, the dependent that is one step nearer to a root.
const towardsRoot = new Map(data.roots.map((index) => [units[index], null]));
for (const [unit] of towardsRoot) {
  for (const dep of unit.deps) {
    if (!towardsRoot.has(dep)) towardsRoot.set(dep, unit);
  }
}

function nearColumns(focus) {
  const columns = [
    { caption: count(focus.dependents.length, "dependent"), units: focus.dependents },
    { units: [focus] },
    { caption: count(focus.deps.length, "dependency", "dependencies"), units: focus.deps },
  ];
  const parent = towardsRoot.get(focus);
  for (let unit = towardsRoot.get(parent); unit; unit = towardsRoot.get(unit)) {
    columns.unshift({ units: [unit] });
  }
  return columns.filter((column) => column.units.length);
}

function placeBoxes(columns) {
  const step = BOX.height + BOX.rowGap;
  const rows = Math.max(...columns.map((column) => column.units.length));
  let x = BOX.margin;
  for (const column of columns) {
    const letters = column.units.map((unit) => `${unit.name} ${boxDetail(unit)}`.length);
    const width = Math.max(...letters) * BOX.letter + 18;
    const top = BOX.margin + BOX.caption + ((rows - column.units.length) * step) / 2;
    column.boxes = column.units.map((unit, row) => ({ unit, x, y: top + row * step, width }));
    x += width + BOX.columnGap;
  }
  const height = rows * step + BOX.caption + 2 * BOX.margin;
  return { width: x - BOX.columnGap + BOX.margin, height };
}

const boxDetail = (unit) => `${unit.version} ${sideOf(unit)}`.trim();

function drawArrow(from, to, near) {
  const [x1, x2] = [from.x + from.width, to.x];
  const [y1, y2] = [from.y + BOX.height / 2, to.y + BOX.height / 2];
  const bend = BOX.columnGap * 0.6;
  const d = `M${x1} ${y1}C${x1 + bend} ${y1} ${x2 - bend} ${y2} ${x2} ${y2}`;
  return svg("path", { d, class: near && "near" });
}

function drawBox({ unit, x, y, width }, focus, matches) {
  const classes = [unit.side, unit.member && "member", matches.has(unit) && "match"];
  return svg(
    "a",
    { href: address(unit), class: classes.filter(Boolean).join(" "), "aria-current": unit === focus },
    svg("rect", { x, y, width, height: BOX.height, rx: 5 }),
    svg("text", { x: x + 9, y: y + 16 }, `${unit.name} `, svg("tspan", {}, boxDetail(unit))),
  );
}

function drawGraph(focus, matches) {
  const whole = units.length <= MAX_WHOLE_GRAPH;
  const columns = whole ? wholeColumns() : nearColumns(focus);
  const size = placeBoxes(columns);
  const boxes = columns.flatMap((column) => column.boxes);
  const arrows = columns.map((column, index) => {
    const ends = whole ? boxes : (columns[index + 1]?.boxes ?? []);
    return column.boxes.map((from) => {
      const deps = new Set(from.unit.deps);
      return ends
        .filter((to) => deps.has(to.unit))
        .map((to) => drawArrow(from, to, from.unit === focus || to.unit === focus));
    });
  });
  const captions = columns.map(({ caption, boxes: [first] }) =>
    caption && svg("text", { class: "caption", x: first.x, y: first.y - 8 }, caption),
  );
  const drawn = boxes.map((box) => drawBox(box, focus, matches));
  const pane = show("graph", svg("svg", size, arrows, captions, drawn));

  const centre = boxes.find((box) => box.unit === focus);
  pane.scrollTo(
    centre.x + centre.width / 2 - pane.clientWidth / 2,
    centre.y + BOX.height / 2 - pane.clientHeight / 2,
  );
}
