// Draws a small plan whole. Of a large one it draws the unit in focus, with its way from a root,
// its dependents and its dependencies, so that the cost does not grow with the plan.
//
// Arrows lead from one column to the next. Those that must go further share a lane: a gap that
// each column on the way keeps for their unit.

const MAX_WHOLE_GRAPH = 30;
const BOX = { height: 24, lane: 2, rowGap: 8, columnGap: 56, margin: 16, caption: 20, letter: 7.3 };

const boxesOf = (list) => list.map((unit) => ({ unit, lane: false }));
const leadsTo = (box) => (box.lane ? [box.unit] : box.unit.deps);
const boxDetail = (unit) => `${unit.version} ${sideOf(unit)}`.trim();

// Each unit stands to the right of all its dependents, cycles through dev-dependencies apart.
function columnNumbers() {
  const order = [];
  const entered = new Set();
  const visit = (unit) => {
    if (entered.has(unit)) return;
    entered.add(unit);
    unit.deps.forEach(visit);
    order.unshift(unit);
  };
  data.roots.forEach((index) => visit(units[index]));
  const numbers = new Map();
  for (const unit of order) {
    const before = unit.dependents.map((other) => numbers.get(other) ?? -1);
    numbers.set(unit, Math.max(-1, ...before) + 1);
  }
  return numbers;
}

function wholeColumns() {
  const numbers = columnNumbers();
  const columns = [{ boxes: boxesOf(units.filter((unit) => numbers.get(unit) === 0)) }];
  for (;;) {
    const pulls = new Map();
    columns.at(-1).boxes.forEach((box, row) => {
      for (const unit of leadsTo(box).filter((dep) => numbers.get(dep) >= columns.length)) {
        pulls.set(unit, [...(pulls.get(unit) ?? []), row]);
      }
    });
    if (pulls.size === 0) return columns;
    // Fewer arrows cross if each unit is near the rows that they come from.
    const pull = (unit) => pulls.get(unit).reduce((a, b) => a + b) / pulls.get(unit).length;
    const sorted = [...pulls.keys()].sort((a, b) => pull(a) - pull(b));
    const boxes = sorted.map((unit) => ({ unit, lane: numbers.get(unit) > columns.length }));
    columns.push({ boxes });
  }
}

// For each unit, the dependent that is one step nearer to a root.
const towardsRoot = new Map(data.roots.map((index) => [units[index], null]));
for (const [unit] of towardsRoot) {
  for (const dep of unit.deps) {
    if (!towardsRoot.has(dep)) towardsRoot.set(dep, unit);
  }
}

function nearColumns(focus) {
  const parent = towardsRoot.get(focus);
  // The one on the way from the root goes in the middle, which is what the pane scrolls to.
  const dependents = focus.dependents.filter((unit) => unit !== parent);
  if (parent) dependents.splice(dependents.length / 2, 0, parent);
  const columns = [
    { caption: count(dependents.length, "dependent"), boxes: boxesOf(dependents) },
    { boxes: boxesOf([focus]) },
    { caption: count(focus.deps.length, "dependency", "dependencies"), boxes: boxesOf(focus.deps) },
  ];
  for (let unit = towardsRoot.get(parent); unit; unit = towardsRoot.get(unit)) {
    columns.unshift({ boxes: boxesOf([unit]) });
  }
  return columns.filter((column) => column.boxes.length);
}

// Gives each box its `x`, `width` and the `y` of its middle, and returns the size of the whole.
function placeBoxes(columns) {
  const step = (box) => (box.lane ? BOX.lane : BOX.height) + BOX.rowGap;
  const heights = columns.map(({ boxes }) => boxes.reduce((sum, box) => sum + step(box), 0));
  const tallest = Math.max(...heights);
  let x = BOX.margin;
  columns.forEach(({ boxes }, index) => {
    const label = ({ unit, lane }) => (lane ? "" : `${unit.name} ${boxDetail(unit)}`);
    const width = Math.max(...boxes.map((box) => label(box).length)) * BOX.letter + 18;
    let y = BOX.caption + (tallest - heights[index]) / 2;
    for (const box of boxes) {
      Object.assign(box, { x, width, y: y + step(box) / 2 });
      y += step(box);
    }
    x += width + BOX.columnGap;
  });
  return { width: x - BOX.columnGap + BOX.margin, height: tallest + 2 * BOX.caption };
}

function drawArrows(columns, focus) {
  const bend = BOX.columnGap * 0.6;
  const fromFocus = new Set();
  return columns.slice(1).map((next, index) => {
    const ends = new Map(next.boxes.map((box) => [box.unit, box]));
    return columns[index].boxes.map((from) =>
      leadsTo(from).map((unit) => {
        const to = ends.get(unit);
        if (!to) return null;
        const leaves = from.lane ? fromFocus.has(from) : from.unit === focus;
        if (leaves) fromFocus.add(to);
        const x = from.x + from.width;
        const curve = `C${x + bend} ${from.y} ${to.x - bend} ${to.y} ${to.x} ${to.y}`;
        const d = `M${x} ${from.y}${curve}${to.lane ? `h${to.width}` : ""}`;
        return svg("path", { d, class: (leaves || unit === focus) && "near" });
      }),
    );
  });
}

function drawBox({ unit, x, y, width }, focus, matches) {
  const classes = [unit.side, unit.member && "member", matches.has(unit) && "match"];
  return svg(
    "a",
    { href: address(unit), class: classes.filter(Boolean).join(" "), "aria-current": unit === focus },
    svg("rect", { x, y: y - BOX.height / 2, width, height: BOX.height, rx: 5 }),
    svg("text", { x: x + 9, y: y + 4 }, `${unit.name} `, svg("tspan", {}, boxDetail(unit))),
  );
}

function drawGraph(focus, matches) {
  const whole = units.length <= MAX_WHOLE_GRAPH;
  const columns = whole ? wholeColumns() : nearColumns(focus);
  const size = placeBoxes(columns);
  const boxes = columns.flatMap((column) => column.boxes).filter((box) => !box.lane);
  const captions = columns.map(
    ({ caption, boxes: [first] }) =>
      caption && svg("text", { class: "caption", x: first.x, y: first.y - 19 }, caption),
  );
  const drawn = boxes.map((box) => drawBox(box, focus, matches));
  byId("explorer").classList.toggle("whole", whole);
  const pane = show("graph", svg("svg", size, drawArrows(columns, focus), captions, drawn));
  const centre = boxes.find((box) => box.unit === focus);
  pane.scrollTo(centre.x + (centre.width - pane.clientWidth) / 2, centre.y - pane.clientHeight / 2);
}
