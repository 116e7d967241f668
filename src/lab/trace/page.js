// @ts-check
// Names and labels reach the page only through `textContent`, so they stay text.
"use strict";

/**
 * @typedef {{id: string, label: string | null, owner: number, priority: number, written: string,
 *            successors: number[], x: number, y: number}} GameNode
 * @typedef {{pass: string, title: string, text: string[], reasons: [number, string][], won: [number, number, number | null][],
 *            targets: number[], removed: [number, number][], plays: number[][], priorities: [number, number][],
 *            gone: number[], merged: [number, number][], edges: [number, number][] | null,
 *            owners: [number, number][]}} Step
 * @typedef {{winner: number | null, move: number | null, priority: number, owner: number,
 *            isGone: boolean}} NodeState
 * @typedef {{from: number, to: number, isGone: boolean}} Edge
 * @typedef {{x: number, y: number}} Point
 */

/** @type {(id: string) => HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @type {{name: string, pipeline: string, passes: Record<string, string>, timeout: string | null,
 *     nodes: GameNode[], steps: Step[]}}
 */
const { name: gameName, pipeline, passes, timeout, nodes, steps } = JSON.parse(byId("data").textContent ?? "");
const [RADIUS, MARGIN, PLAYERS] = [17, 65, ["Even", "Odd"]];
// An id is drawn this many pixels high, as far as it then stays within these sizes in the units of the
// picture.
const [ID_PIXELS, LEAST_ID_SIZE, MOST_ID_SIZE] = [12, 10, 26];
// The steps name nodes as in "nodes 1, 4 and 7", and plays as in "1 → 4 → 1".
const NODE_LIST = /(\b[Nn]odes? \d+\b(?:(?:, | and )\d+\b(?! more))*|\d+(?: → \d+)+)/;
const picture = byId("picture");
const nodeById = new Map(nodes.map(({ id }, node) => [id, node]));
const [width, height] = [Math.max(0, ...nodes.map(({ x }) => x)), Math.max(0, ...nodes.map(({ y }) => y))];
const margin = Math.max(MARGIN, (480 - width) / 2);
const WHOLE_VIEW = { x: -margin, y: -MARGIN, width: width + 2 * margin, height: height + 2 * MARGIN };
let view = WHOLE_VIEW;
let current = 0;
/** @type {number | null} */
let selected = null;

/** @type {(parent: Element, tag: string, text?: string) => HTMLElement} */
function add(parent, tag, text = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text }));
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

/** @type {(parent: Element, text: string, step: number) => void} */
function addLink(parent, text, step) {
  Object.assign(add(parent, "button", text), { className: "link", onclick: () => show(step) });
}

/**
 * Adds a sentence of a step, with a link on the number of each node.
 * @type {(parent: Element, sentence: string) => void}
 */
function addSentence(parent, sentence) {
  sentence.split(NODE_LIST).forEach((part, index) => {
    for (const word of index % 2 === 1 ? part.split(/(\d+)/) : [part]) {
      const node = index % 2 === 1 ? nodeById.get(word) : undefined;
      if (node === undefined) parent.append(word);
      else Object.assign(add(parent, "button", word), { className: "node-link", onclick: () => visit(node) });
    }
  });
}

/**
 * The game after a step. The last step is about the input game, so the changes before it do not count.
 * @type {(last: number) => {states: NodeState[], edges: Map<string, Edge>}}
 */
function stateAfter(last) {
  /** @type {NodeState[]} */
  const states = nodes.map(({ priority, owner }) => ({ winner: null, move: null, priority, owner, isGone: false }));
  /** @type {Map<string, Edge>} */
  const edges = new Map();
  const setEdge = (/** @type {number} */ from, /** @type {number} */ to, isGone = false) => edges.set(`${from} ${to}`, { from, to, isGone });
  nodes.forEach(({ successors }, from) => successors.forEach((to) => setEdge(from, to)));
  const isLive = (/** @type {number} */ node) => states[node].winner === null && !states[node].isGone;
  for (const step of steps.slice(last === steps.length - 1 ? last : 0, last + 1)) {
    if (step.edges) {
      edges.forEach((edge) => (edge.isGone ||= isLive(edge.from) && isLive(edge.to)));
      step.edges.forEach(([from, to]) => setEdge(from, to));
    }
    step.won.forEach(([node, winner, move]) => Object.assign(states[node], { winner, move }));
    step.priorities.forEach(([node, priority]) => (states[node].priority = priority));
    step.owners.forEach(([node, owner]) => (states[node].owner = owner));
    step.gone.forEach((node) => (states[node].isGone = true));
    step.removed.forEach(([from, to]) => setEdge(from, to, true));
  }
  return { states, edges };
}

/** @type {(origin: Point, distance: number, angle: number) => Point} */
const moved = ({ x, y }, distance, angle) => ({ x: x + distance * Math.cos(angle), y: y + distance * Math.sin(angle) });
/** @type {(from: Point, to: Point) => number} */
const direction = (from, to) => Math.atan2(to.y - from.y, to.x - from.x);
/** @type {(...points: Point[]) => string} */
const pairs = (...points) => points.map(({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`).join(" ");

/** @type {(node: number, owner: number, angle: number) => Point} */
function rim(node, owner, angle) {
  const toSide = (RADIUS - 2) / Math.max(Math.abs(Math.cos(angle)), Math.abs(Math.sin(angle)));
  return moved(nodes[node], 2 + (owner === 0 ? RADIUS : toSide), angle);
}

/**
 * An edge and its reverse each bend to their own side, and a self-loop points away from the middle.
 * @type {(edge: Edge, states: NodeState[], hasReverse: boolean, classes: string) => void}
 */
function drawEdge({ from, to }, states, hasReverse, classes) {
  const [source, target] = [nodes[from], nodes[to]];
  const angle = from === to ? direction({ x: width / 2, y: height / 2 }, source) : direction(source, target);
  const middle = { x: (source.x + target.x) / 2, y: (source.y + target.y) / 2 };
  const bend = moved(middle, hasReverse ? 16 : 0, angle + Math.PI / 2);
  const controls = from === to ? [-0.55, 0.55].map((turn) => moved(source, 3.4 * RADIUS, angle + turn)) : [bend];
  const before = controls[controls.length - 1];
  const start = rim(from, states[from].owner, direction(source, controls[0]));
  const tip = rim(to, states[to].owner, direction(target, before));
  const back = direction(tip, before);
  const group = draw(picture, "g", { class: classes, "data-from": from, "data-to": to });
  draw(group, "path", { d: `M${pairs(start)} ${from === to ? "C" : "Q"}${pairs(...controls, moved(tip, 6, back))}` });
  draw(group, "polygon", { points: pairs(tip, moved(tip, 11, back - 0.4), moved(tip, 11, back + 0.4)) });
}

/** @type {(node: number, state: NodeState, classes: string) => void} */
function drawNode(node, { priority, owner }, classes) {
  const { id, label, x, y } = nodes[node];
  const group = draw(picture, "g", { class: classes, transform: `translate(${x} ${y})`, tabindex: 0, "data-node": node });
  draw(group, "title", {}, label === null ? `Node ${id}` : `Node ${id}: ${label}`);
  draw(group, "circle", { class: "halo", r: RADIUS + 8 });
  const half = RADIUS - 2;
  if (owner === 0) draw(group, "circle", { class: "shape", r: RADIUS });
  else draw(group, "rect", { class: "shape", x: -half, y: -half, width: 2 * half, height: 2 * half });
  draw(group, "text", { y: 5 }, String(priority));
  draw(group, "text", { class: "id", y: RADIUS + 2 }, id);
}

/** @type {(flags: Record<string, boolean>) => string} */
const classList = (flags) => Object.keys(flags).filter((name) => flags[name]).join(" ");

/** @type {() => void} */
function drawGame() {
  const step = steps[current];
  const { states, edges } = stateAfter(current);
  const isResult = current === steps.length - 1;
  const concerned = new Set(step.reasons.map(([node]) => node));
  const isOld = (/** @type {number} */ node) => !isResult && !concerned.has(node) && (states[node].winner !== null || states[node].isGone);
  const removed = new Set(step.removed.map((edge) => edge.join(" ")));
  const played = new Set(step.plays.flatMap((play) => play.slice(1).map((to, index) => `${play[index]} ${to}`)));
  picture.replaceChildren();
  edges.forEach((edge, key) => {
    const { winner, move } = states[edge.from];
    const isMove = move === edge.to;
    const old = isOld(edge.from) || (isOld(edge.to) && !isMove);
    const flags = { edge: true, old, gone: edge.isGone, [`move-${winner}`]: isMove, play: played.has(key), removed: removed.has(key) };
    drawEdge(edge, states, edges.has(`${edge.to} ${edge.from}`), classList(flags));
  });
  states.forEach(({ winner, isGone }, node) => {
    const flags = { node: true, [`won-${winner}`]: winner !== null, old: isOld(node), gone: isGone, target: step.targets.includes(node) };
    drawNode(node, states[node], classList({ ...flags, current: !isResult && concerned.has(node) }));
  });
  markSelected();
}

/** @type {() => void} */
function markSelected() {
  const isSelected = (/** @type {Element} */ shape, /** @type {string} */ name) => shape.getAttribute(name) === String(selected);
  picture.querySelectorAll(".node").forEach((node) => node.classList.toggle("selected", isSelected(node, "data-node")));
  picture.querySelectorAll(".edge").forEach((edge) => edge.classList.toggle("near", isSelected(edge, "data-from") || isSelected(edge, "data-to")));
}

/** @type {(pass: string) => string} */
const described = (pass) => (pass ? `${pass}. ${passes[pass.split(/[[(]/)[0]] ?? ""}` : "");

/**
 * Adds who wins `node`, in which step, and with which move of the input game.
 * @type {(panel: Element, node: number) => void}
 */
function addVerdict(panel, node) {
  const line = add(panel, "p");
  const result = steps[steps.length - 1].won.find(([other]) => other === node);
  if (!result) return line.append(timeout ? "It was undecided when time ran out." : "No step decides it.");
  const [, winner, move] = result;
  let leader = node;
  const number = steps.findIndex(({ won, merged }) => {
    leader = merged.find(([member]) => member === leader)?.[1] ?? leader;
    return won.some(([other]) => other === leader);
  });
  line.append(`Won by ${PLAYERS[winner]} in `);
  addLink(line, steps[number].pass ? `step ${number}, ${steps[number].pass}` : `step ${number}`, number);
  addSentence(line, leader === node ? "." : `, as a part of node ${nodes[leader].id}.`);
  if (move !== null) addSentence(line, ` In the input game ${PLAYERS[winner]} moves to node ${nodes[move].id}.`);
}

/** @type {(node: number) => void} */
function select(node) {
  selected = node;
  const { id, label, owner, priority, written } = nodes[node];
  const panel = byId("node");
  panel.hidden = false;
  panel.replaceChildren();
  add(panel, "h2", label === null ? `Node ${id}` : `Node ${id}: ${label}`);
  addVerdict(panel, node);
  const converted = written === String(priority) ? "" : `, which is shown as ${priority}`;
  add(panel, "p", `${PLAYERS[owner]} owns it, and its priority in the input is ${written}${converted}.`);
  steps.forEach(({ pass, reasons }, number) => {
    for (const [, reason] of reasons.filter(([other]) => other === node)) {
      const line = add(panel, "p");
      addLink(line, pass ? `Step ${number}, ${pass}.` : `Step ${number}.`, number);
      addSentence(line, ` ${reason}`);
      line.title = described(pass);
    }
  });
  panel.scrollTop = 0;
  markSelected();
}

/** @type {() => number} */
const unitsPerPixel = () => Math.max(view.width / picture.clientWidth, view.height / picture.clientHeight);

/** @type {(next: typeof view) => void} */
function setView(next) {
  view = next;
  picture.setAttribute("viewBox", `${view.x} ${view.y} ${view.width} ${view.height}`);
  const size = Math.min(Math.max(ID_PIXELS * unitsPerPixel(), LEAST_ID_SIZE), MOST_ID_SIZE);
  picture.style.setProperty("--id-size", `${size}px`);
}

/**
 * Puts a point in the middle of the view, with this many units of the picture to a pixel.
 * @type {(middle: Point, scale: number) => void}
 */
function centreOn({ x, y }, scale) {
  const [width, height] = [scale * picture.clientWidth, scale * picture.clientHeight];
  setView({ x: x - width / 2, y: y - height / 2, width, height });
}

/** @type {(node: number) => boolean} */
function isInView(node) {
  const [across, down] = [nodes[node].x - view.x - view.width / 2, nodes[node].y - view.y - view.height / 2];
  const fits = (/** @type {number} */ offset, /** @type {number} */ pixels) => Math.abs(offset) + RADIUS <= (unitsPerPixel() * pixels) / 2;
  return fits(across, picture.clientWidth) && fits(down, picture.clientHeight);
}

/**
 * Selects a node, and brings it into view at its natural size or larger.
 * @type {(node: number) => void}
 */
function visit(node) {
  select(node);
  if (!isInView(node) || unitsPerPixel() > 1) centreOn(nodes[node], Math.min(unitsPerPixel(), 1));
}

/**
 * Moves the view to the nodes that the current step changes, and keeps the zoom. If they do not all fit, it goes to the first.
 * @type {() => void}
 */
function followStep() {
  const changed = current === steps.length - 1 ? [] : steps[current].reasons.map(([node]) => node);
  if (changed.every(isInView)) return;
  const middle = (/** @type {number[]} */ values) => (Math.min(...values) + Math.max(...values)) / 2;
  centreOn({ x: middle(changed.map((node) => nodes[node].x)), y: middle(changed.map((node) => nodes[node].y)) }, unitsPerPixel());
  if (!changed.every(isInView)) centreOn(nodes[changed[0]], unitsPerPixel());
}

/**
 * Visits the node with this id, or else the next one whose label has this text.
 * @type {(text: string) => boolean}
 */
function find(text) {
  const labelled = nodes.flatMap(({ label }, node) => (text && label?.toLowerCase().includes(text.toLowerCase()) ? [node] : []));
  const node = nodeById.get(text) ?? labelled.find((node) => node > (selected ?? -1)) ?? labelled[0];
  if (node !== undefined) visit(node);
  return node !== undefined;
}

/** @type {() => void} */
function enableSearch() {
  const box = /** @type {HTMLInputElement} */ (byId("search"));
  box.oninput = () => {
    box.setCustomValidity("");
    if (nodeById.has(box.value.trim())) find(box.value.trim());
  };
  byId("find").onsubmit = (event) => {
    event.preventDefault();
    if (!find(box.value.trim())) box.setCustomValidity("No node has this id or label.");
    box.reportValidity();
  };
}

/** @type {(step: number) => void} */
function show(step) {
  current = Math.min(Math.max(step, 0), steps.length - 1);
  const { pass, title, text } = steps[current];
  byId("position").textContent = `Step ${current} of ${steps.length - 1}`;
  byId("pass").textContent = described(pass);
  byId("title").textContent = title;
  byId("text").replaceChildren();
  text.forEach((sentence) => addSentence(add(byId("text"), "p"), sentence));
  ["first", "back"].forEach((id) => byId(id).toggleAttribute("disabled", current === 0));
  ["forward", "last"].forEach((id) => byId(id).toggleAttribute("disabled", current === steps.length - 1));
  [...byId("steps").children].forEach((item, number) => (item.ariaCurrent = number === current ? "step" : null));
  byId("steps").children[current].scrollIntoView({ block: "nearest" });
  drawGame();
  followStep();
  try {
    history.replaceState(null, "", `#${current}`);
  } catch {
    // A page inside a frame without an address of its own, as in a notebook, may not change it.
  }
}

/** @type {() => void} */
function enableZoomAndDrag() {
  picture.addEventListener("wheel", (event) => {
    event.preventDefault();
    const box = picture.getBoundingClientRect();
    const factor = event.deltaY > 0 ? 1.15 : 1 / 1.15;
    const x = view.x + (1 - factor) * (view.width / 2 + unitsPerPixel() * (event.clientX - box.x - box.width / 2));
    const y = view.y + (1 - factor) * (view.height / 2 + unitsPerPixel() * (event.clientY - box.y - box.height / 2));
    setView({ x, y, width: view.width * factor, height: view.height * factor });
  }, { passive: false });
  picture.addEventListener("pointermove", (event) => {
    if (event.buttons !== 1) return;
    setView({ ...view, x: view.x - event.movementX * unitsPerPixel(), y: view.y - event.movementY * unitsPerPixel() });
  });
  byId("fit").onclick = () => setView(WHOLE_VIEW);
  window.addEventListener("resize", () => setView(view));
  setView(WHOLE_VIEW);
}

/** @type {(event: Event) => void} */
function selectTarget({ target }) {
  const node = target instanceof Element ? target.closest(".node")?.getAttribute("data-node") : null;
  if (node) select(Number(node));
}

/** @type {Record<string, () => number>} */
const MOVES = { first: () => 0, back: () => current - 1, forward: () => current + 1, last: () => steps.length };
/** @type {Record<string, string>} */
const KEYS = { Home: "first", ArrowLeft: "back", ArrowRight: "forward", End: "last" };

byId("heading").textContent = `${pipeline} on ${gameName}`;
if (timeout) Object.assign(byId("timeout"), { hidden: false, textContent: `Unfinished: ${timeout}` });
steps.forEach(({ pass, title }, number) => addLink(add(byId("steps"), "li"), pass ? `${pass}: ${title}` : title, number));
Object.entries(MOVES).forEach(([id, move]) => (byId(id).onclick = () => show(move())));
picture.addEventListener("click", selectTarget);
document.addEventListener("keydown", (event) => {
  if (event.target instanceof HTMLInputElement) return;
  if (event.key === "Enter") selectTarget(event);
  if (event.key in KEYS && !event.altKey && !event.metaKey) {
    event.preventDefault();
    show(MOVES[KEYS[event.key]]());
  }
});
enableZoomAndDrag();
enableSearch();
// A link to `page.html#3` opens step 3.
const showStepOfAddress = () => show(Number.parseInt(location.hash.slice(1)) || 0);
window.addEventListener("hashchange", showStepOfAddress);
showStepOfAddress();
