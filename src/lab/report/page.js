// @ts-check
// Names reach the page only through `textContent`, so they stay text.
"use strict";

/**
 * @typedef {{pass: string, nodes: number, edges_removed: number, fatal_attractors: number, seconds: number}} Pass
 * @typedef {{games: number, finished: number, nodes_left: number, seconds: number, wins: number, ties: number,
 *            explored: number, timeouts: number, errors: number, passes: Pass[]}} Totals
 * @typedef {{name: string, totals: Totals, cactus: [number, number][]}} Pipeline
 * @typedef {[status: string, seconds: number, left: number, isLeader: boolean]} Run
 * @typedef {{name: string, nodes: number, edges: number, runs: (Run | null)[]}} Game
 * @typedef {{text: string, key: string | number, style?: string, share?: number}} Cell
 * @typedef {{name: string, mark?: [tag: "line" | "circle", pen: Record<string, string | number>]}} LegendEntry
 * @typedef {{place: (value: number) => number, ticks: [number, string][], title: string}} Axis
 */

/** @type {(id: string) => HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {{settings: {timeout: number, repeats: number, parity: string, start?: string, explore?: boolean}[],
 *          gameCount: number, problems: string[], separating: [name: string, nodes: number, letters: string][],
 *          problemCount: number, pipelines: Pipeline[], games: Game[], columns: {time: boolean, explored: boolean},
 *          pairs: {count: number, command: string | null, obstacle: string | null}[][]}} */
const data = JSON.parse(byId("data").textContent ?? "");

const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333"];
const DASHES = ["", "7 4", "2 3"];
const [WIDTH, HEIGHT, LEFT, BOTTOM, MARGIN] = [540, 400, 70, 48, 24];
const SHORTEST_TIME = 1e-7;
const MOST_ROWS = 500;
const LONGEST_TITLE = 55;

/** @type {(parent: Element, tag: string, text?: string) => HTMLElement} */
function add(parent, tag, text = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text }));
}

/**
 * Names of pipelines and games have no spaces, so a line may also break after their punctuation.
 * @type {(parent: Element, tag: string, text: string) => HTMLElement}
 */
function addBreakable(parent, tag, text) {
  const element = add(parent, tag);
  text.split(/(?<=[,([/_])/).forEach((piece, index) => {
    if (index > 0) add(element, "wbr");
    element.append(piece);
  });
  return element;
}

/**
 * @type {(parent: Element, tag: string, attributes: Record<string, string | number>, text?: string)
 *     => Element}
 */
function draw(parent, tag, attributes, text = "") {
  const shape = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => shape.setAttribute(name, String(value)));
  shape.textContent = text;
  return parent.appendChild(shape);
}

/** @type {(seconds: number) => string} */
function showTime(seconds) {
  const [unit, factor] = seconds >= 0.9995 ? ["s", 1] : seconds >= 0.9995e-3 ? ["ms", 1e3] : ["µs", 1e6];
  return `${Number((seconds * factor).toPrecision(3))} ${unit}`;
}

/** @type {(name: string) => Cell} */
const nameCell = (name) => ({ text: name, key: name });
/** @type {(count: number) => Cell} */
const countCell = (count) => ({ text: count.toLocaleString("en"), key: count });
/** @type {(seconds: number) => Cell} */
const timeCell = (seconds) => ({ text: showTime(seconds), key: seconds });
/** @type {<T>(column: T) => T[]} */
const ifTimed = (column) => (data.columns.time ? [column] : []);

/**
 * A table that sorts by a column when its heading is clicked. Returns the function that sets its rows.
 * @type {(parent: Element, headings: string[]) => (rows: Cell[][]) => void}
 */
function sortableTable(parent, headings) {
  const table = add(parent, "table");
  const head = add(add(table, "thead"), "tr");
  const body = add(table, "tbody");
  /** @type {Cell[][]} */
  let rows = [];
  let [column, direction] = [-1, 1];
  /** @type {(left: Cell[], right: Cell[]) => number} */
  const compare = (left, right) => {
    const [a, b] = [left[column].key, right[column].key];
    return direction * (typeof a === "string" ? a.localeCompare(String(b), "en", { numeric: true }) : a - Number(b));
  };
  const render = () => {
    body.replaceChildren();
    for (const row of (column < 0 ? rows : [...rows].sort(compare)).slice(0, MOST_ROWS)) {
      const line = add(body, "tr");
      for (const [index, { text, style, share }] of row.entries()) {
        const cell = (index === 0 ? addBreakable : add)(line, "td", text);
        cell.className = style ?? "";
        if (share) cell.style.background = `linear-gradient(to left, #cfe3f5 ${100 * share}%, transparent 0)`;
      }
    }
  };
  headings.forEach((heading, index) => {
    const cell = add(head, "th");
    addBreakable(cell, "button", heading).onclick = () => {
      [column, direction] = [index, column === index ? -direction : 1];
      [...head.children].forEach((other) => other.removeAttribute("aria-sort"));
      cell.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
      render();
    };
  });
  return (newRows) => {
    rows = newRows;
    render();
  };
}

/** @type {(times: number[], title: string) => Axis} */
function timeAxis(times, title) {
  const logs = (times.length ? times : [1e-3]).map((time) => Math.log10(Math.max(time, SHORTEST_TIME)));
  const low = Math.floor(logs.reduce((a, b) => Math.min(a, b)));
  const high = Math.floor(logs.reduce((a, b) => Math.max(a, b))) + 1;
  const powers = Array.from({ length: high - low + 1 }, (_, index) => 10 ** (low + index));
  const place = (/** @type {number} */ time) => (Math.log10(Math.max(time, SHORTEST_TIME)) - low) / (high - low);
  return { place, ticks: powers.map((power) => [place(power), showTime(power)]), title };
}

/** @type {(most: number, title: string) => Axis} */
function countAxis(most, title) {
  const power = 10 ** Math.floor(Math.log10(Math.max(most / 6, 1)));
  const step = power * ([1, 2, 5].find((factor) => most / (power * factor) <= 6) ?? 10);
  const counts = Array.from({ length: Math.floor(most / step) + 1 }, (_, index) => index * step);
  const place = (/** @type {number} */ count) => count / Math.max(most, 1);
  return { place, ticks: counts.map((count) => [place(count), count.toLocaleString("en")]), title };
}

/** @type {(share: number) => number} */
const toX = (share) => LEFT + share * (WIDTH - LEFT - MARGIN);
/** @type {(share: number) => number} */
const toY = (share) => HEIGHT - BOTTOM - share * (HEIGHT - BOTTOM - MARGIN);

/** @type {(parent: Element, across: Axis, up: Axis) => Element} */
function plot(parent, across, up) {
  parent.replaceChildren();
  // The looks are attributes and not CSS, so that a saved plot keeps them.
  const font = { "font-family": "sans-serif", "font-size": 12, fill: "#465060" };
  const svg = draw(parent, "svg", { class: "plot", viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", ...font });
  for (const [share, text] of across.ticks) {
    draw(svg, "line", { stroke: "#e1e5ea", x1: toX(share), x2: toX(share), y1: toY(0), y2: toY(1) });
    draw(svg, "text", { x: toX(share), y: toY(0) + 18, "text-anchor": "middle" }, text);
  }
  for (const [share, text] of up.ticks) {
    draw(svg, "line", { stroke: "#e1e5ea", x1: toX(0), x2: toX(1), y1: toY(share), y2: toY(share) });
    draw(svg, "text", { x: LEFT - 6, y: toY(share) + 4, "text-anchor": "end" }, text);
  }
  draw(svg, "text", { x: toX(0.5), y: HEIGHT - 8, "text-anchor": "middle" }, across.title);
  draw(svg, "text", { transform: `translate(12 ${toY(0.5)}) rotate(-90)`, "text-anchor": "middle" }, up.title);
  return svg;
}

/** @type {() => void} */
function showTotals() {
  const settings = data.settings.map(({ timeout, repeats, parity, start, explore }) => [
    `time limit ${timeout} s`,
    ["no times", "no repeats"][repeats] ?? `median of ${repeats} runs`,
    ...(parity === "min" ? ["files read with --parity min"] : []),
    ...(start ? [`with --start ${start}`] : []),
    ...(explore ? ["with --explore, so a run is finished once it decides the start node"] : []),
  ].join(", "));
  byId("overview").textContent = `${data.pipelines.length} pipelines on ${countCell(data.gameCount).text} games; ${settings.join("; ")}.`;
  const headings = ["Pipeline", "Games", "Finished", "Nodes left", ...ifTimed("Time"), "Wins", "Ties", "Time-outs", "Errors", ...(data.columns.explored ? ["Explored"] : [])];
  sortableTable(byId("totals"), headings)(data.pipelines.map(({ name, totals }) => [
    nameCell(name),
    ...[totals.games, totals.finished, totals.nodes_left].map(countCell),
    ...ifTimed(timeCell(totals.seconds)),
    ...[totals.wins, totals.ties, totals.timeouts, totals.errors].map(countCell),
    ...(data.columns.explored ? [countCell(totals.explored)] : []),
  ]));
  const problems = byId("problems");
  problems.hidden = data.problemCount === 0;
  problems.toggleAttribute("open", data.problemCount <= 8);
  problems.children[0].textContent = `Problems: ${data.problemCount}`;
  data.problems.forEach((problem) => add(problems.children[1], "li", problem));
}

/**
 * Lists the games that the pipeline of `row` finishes and that of `column` does not.
 * @type {(row: number, column: number) => void}
 */
function showPair(row, column) {
  const { count, command, obstacle } = data.pairs[row][column];
  const games = data.separating.filter(([, , letters]) => letters[row] === "f" && letters[column] === "u");
  const heading = `${data.pipelines[row].name} finishes ${countCell(count).text} that ${data.pipelines[column].name} does not`;
  byId("pair").hidden = false;
  byId("pair").children[0].textContent = heading;
  Object.assign(byId("command"), { textContent: command ?? "", hidden: !command });
  byId("obstacle").textContent = obstacle ? `These games cannot be shrunk: ${obstacle}.` : "";
  byId("pair-games").textContent = games.map(([name, nodes]) => `${name} (${nodes} nodes)`).join("\n");
}

/** @type {() => void} */
function showPairs() {
  const table = add(byId("pairs"), "table");
  const head = add(table, "tr");
  ["Finishes", ...data.pipelines.map(({ name }) => `not ${name}`)].forEach((heading) => addBreakable(head, "th", heading));
  data.pairs.forEach((pairs, row) => {
    const line = add(table, "tr");
    addBreakable(line, "td", data.pipelines[row].name);
    pairs.forEach(({ count }, column) => {
      const text = row === column ? "" : countCell(count).text;
      const cell = add(line, "td", count > 0 ? "" : text);
      if (count === 0) return;
      const button = add(cell, "button", text);
      button.onclick = () => {
        table.querySelectorAll("button").forEach((other) => (other.ariaPressed = String(other === button)));
        showPair(row, column);
      };
    });
  });
  table.querySelector("button")?.click();
}

/**
 * Draws the sample of a legend's entry, 30 wide.
 * @type {(svg: Element, entry: LegendEntry, x: number, y: number) => void}
 */
function drawMark(svg, { mark }, x, y) {
  if (mark?.[0] === "line") draw(svg, "line", { ...mark[1], x1: x, x2: x + 30, y1: y, y2: y });
  if (mark?.[0] === "circle") draw(svg, "circle", { ...mark[1], cx: x + 15, cy: y, r: 4 });
}

/** @type {(id: string, legend: LegendEntry[]) => void} */
function showLegend(id, legend) {
  byId(id).replaceChildren();
  for (const entry of legend) {
    const item = add(byId(id), "li");
    drawMark(draw(item, "svg", {}), entry, 0, 5);
    addBreakable(item, "span", entry.name);
  }
}

/**
 * Downloads the plot in the element `id` as a file of its own, with a line below it for each entry of `legend`.
 * @type {(id: string, legend: LegendEntry[]) => void}
 */
function save(id, legend) {
  const svg = /** @type {Element} */ (byId(id).children[0].cloneNode(true));
  legend.forEach((entry, index) => {
    const y = HEIGHT + 18 * index + 10;
    drawMark(svg, entry, LEFT, y);
    draw(svg, "text", { x: LEFT + 38, y: y + 4 }, entry.name);
  });
  const width = Math.max(WIDTH, ...legend.map(({ name }) => LEFT + 38 + 7 * name.length));
  const height = HEIGHT + 18 * legend.length + 6;
  Object.entries({ viewBox: `0 0 ${width} ${height}`, width, height }).forEach(([name, value]) => svg.setAttribute(name, String(value)));
  // XML has no way to write a control character.
  const text = new XMLSerializer().serializeToString(svg).replace(/[\x00-\x08\x0b\x0c\x0e-\x1f]/g, " ");
  const href = URL.createObjectURL(new Blob([text], { type: "image/svg+xml" }));
  Object.assign(document.createElement("a"), { href, download: `${id}.svg` }).click();
}

/** @type {() => void} */
function showCactus() {
  const across = countAxis(data.gameCount, "games finished");
  const up = timeAxis(data.pipelines.flatMap(({ cactus }) => cactus.map(([, time]) => time)), "time for each game");
  const svg = plot(byId("cactus"), across, up);
  const legend = data.pipelines.map(({ name, cactus }, index) => {
    const colour = COLOURS[index % COLOURS.length];
    const pen = { fill: "none", stroke: colour, "stroke-width": 2, "stroke-dasharray": DASHES[index % DASHES.length] };
    const points = cactus.map(([count, time]) => [toX(across.place(count)), toY(up.place(time))]);
    draw(draw(svg, "polyline", { ...pen, points: points.join(" ") }), "title", {}, name);
    points.slice(-1).forEach(([cx, cy]) => draw(svg, "circle", { cx, cy, r: 3.5, fill: colour }));
    return /** @type {LegendEntry} */ ({ name, mark: ["line", pen] });
  });
  showLegend("legend", legend);
  byId("save-cactus").onclick = () => save("cactus", legend);
}

/** @type {(run: Run | null) => Cell} */
function runCell(run) {
  if (!run) return { text: "not run", key: 3e18, style: "unfinished" };
  const [status, seconds, left] = run;
  if (status === "finished") return data.columns.time ? timeCell(seconds) : { text: status, key: 0 };
  if (status === "partial") return { text: [`${countCell(left).text} left`, ...ifTimed(showTime(seconds))].join(", "), key: 1e9 + left, style: "unfinished" };
  return { text: status, key: 2e18, style: "unfinished" };
}

/**
 * A name that fits beside an axis. Of a long one it keeps the place where it starts to differ from `other`.
 * @type {(name: string, other: string) => string}
 */
function axisTitle(name, other) {
  let common = 0;
  while (common < name.length && name[common] === other[common]) common++;
  const start = Math.max(0, Math.min(common - 15, name.length - LONGEST_TITLE));
  const end = start + LONGEST_TITLE;
  return `${start > 0 ? "…" : ""}${name.slice(start, end)}${end < name.length ? "…" : ""}`;
}

/** @type {() => void} */
function showScatter() {
  const selects = ["horizontal", "vertical"].map((id) => /** @type {HTMLSelectElement} */ (byId(id)));
  // Unfinished runs lie on a line of their own, past the end of the time scale.
  const SCALE = 0.82;
  const diagonal = { stroke: "#8892a0", "stroke-dasharray": "4 4" };
  const render = () => {
    const chosen = selects.map((select) => select.selectedIndex);
    const games = data.games.map(({ name, runs }) => ({ name, pair: chosen.map((index) => runs[index]) }));
    const times = games.flatMap(({ pair }) => pair.flatMap((run) => (run?.[0] === "finished" ? [run[1]] : [])));
    const names = chosen.map((index) => data.pipelines[index].name);
    const [across, up] = names.map((name, side) => {
      const axis = timeAxis(times, axisTitle(name, names[1 - side]));
      /** @type {[number, string][]} */
      const ticks = [...axis.ticks.map(([share, text]) => /** @type {[number, string]} */ ([share * SCALE, text])), [0.98, "unfinished"]];
      return { ...axis, ticks };
    });
    const svg = plot(byId("scatter"), across, up);
    draw(svg, "line", { ...diagonal, x1: toX(0), y1: toY(0), x2: toX(1), y2: toY(1) });
    for (const { name, pair } of games.filter(({ pair }) => pair.every((run) => run && run[0] !== "unreadable"))) {
      const [x, y] = pair.map((run) => (run?.[0] === "finished" ? across.place(run[1]) * SCALE : 0.98));
      const dot = draw(svg, "circle", { cx: toX(x), cy: toY(y), r: 3.2, fill: COLOURS[x > SCALE || y > SCALE ? 1 : 0], opacity: 0.5 });
      draw(dot, "title", {}, `${name}: ${pair.map((run) => runCell(run).text).join(" against ")}`);
    }
    /** @type {LegendEntry[]} */
    const legend = [
      { name: "Both finish the game", mark: ["circle", { fill: COLOURS[0] }] },
      { name: "One or both do not finish it", mark: ["circle", { fill: COLOURS[1] }] },
      { name: "Equal times", mark: ["line", diagonal] },
      ...names.flatMap((name, side) => (name.length > LONGEST_TITLE ? [{ name: `${["Horizontal", "Vertical"][side]}: ${name}` }] : [])),
    ];
    showLegend("scatter-legend", legend);
    byId("save-scatter").onclick = () => save("scatter", legend);
  };
  selects.forEach((select, index) => {
    data.pipelines.forEach(({ name }) => add(select, "option", name));
    select.selectedIndex = Math.min(index, data.pipelines.length - 1);
    select.onchange = render;
  });
  render();
}

/** @type {() => void} */
function showPasses() {
  for (const { name, totals: { passes } } of data.pipelines) {
    const nodes = passes.reduce((sum, pass) => sum + pass.nodes, 0);
    const seconds = passes.reduce((sum, pass) => sum + pass.seconds, 0);
    addBreakable(byId("passes"), "h3", name);
    sortableTable(byId("passes"), ["Pass", "Nodes taken out", "Edges removed", "Fatal attractors", ...ifTimed("Time")])(passes.map((pass) => [
      nameCell(pass.pass),
      { ...countCell(pass.nodes), share: pass.nodes / nodes },
      ...[pass.edges_removed, pass.fatal_attractors].map(countCell),
      ...ifTimed({ ...timeCell(pass.seconds), share: pass.seconds / seconds }),
    ]));
  }
}

/** @type {() => void} */
function showGames() {
  const setRows = sortableTable(byId("games"), ["Game", "Nodes", "Edges", ...data.pipelines.map(({ name }) => name)]);
  const rows = data.games.map(({ name, nodes, edges, runs }) => {
    const cells = runs.map(runCell);
    const marked = cells.map((cell, index) => (runs[index]?.[3] && !cell.style ? { ...cell, style: "best" } : cell));
    return [nameCell(name), countCell(nodes), countCell(edges), ...marked];
  });
  const filter = /** @type {HTMLInputElement} */ (byId("filter"));
  filter.oninput = () => {
    const matching = rows.filter(([name]) => name.text.toLowerCase().includes(filter.value.toLowerCase()));
    const selection = rows.length < data.gameCount ? ` This table and the scatter plot hold ${rows.length} of the ${data.gameCount} games.` : "";
    byId("shown").textContent = `Showing ${Math.min(matching.length, MOST_ROWS)} of ${matching.length}. Click a heading to sort.${selection}`;
    setRows(matching);
  };
  filter.dispatchEvent(new Event("input"));
}

if (!data.columns.time) {
  byId("plots").remove();
  byId("wins").textContent = "A win is a game on which a pipeline alone left the fewest nodes. If several did, it is a tie.";
}
[showTotals, showPairs, ...ifTimed(showCactus), ...ifTimed(showScatter), showPasses, showGames].forEach((show) => show());
