// The score as `fermata draw` lays it out, with what plays, waits and was skipped, and a playhead.
import { TONES, byId, clamp, clockText, make, percent, toggle } from "./dom.js";
import { on } from "./link.js";

const [RULER, CAPTION, WIDEST] = [26, 20, 900]; // pixels
const SQUEEZE = 0.3;
const MOST_ZOOM = 2; // of a score that has the page to itself
const STEPS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600];
const SVG = "http://www.w3.org/2000/svg";
const LEFT_ALONE = 4000; // ms after the view was moved by hand

const lowScreen = matchMedia("(max-height: 480px)");
const sheet = byId("sheet");
const scroller = byId("scroller");
const playhead = Object.assign(make("div"), { id: "playhead" });

let layout;
let depths; // on the sheet, for each pixel down the layout
let states = new Map();
let waiting = new Set();
let named = new Map(); // each name's box and its elements, one a pass
let anchor; // where the playhead stood at the latest event, and where it must wait
let isWanted; // until the button is pressed, it is shown where there is room
let movedAt = -Infinity;

// Lanes for waveforms stay empty here, so all but the captions and the curves is squeezed.
function measureDepths() {
  const weights = new Float32Array(Math.ceil(layout.height) + 1).fill(SQUEEZE);
  for (const box of layout.boxes) {
    const tall = box.kind === "interval" ? CAPTION : box.height;
    weights.fill(1, Math.max(box.top - (box.trigger ? 8 : 3), 0), box.top + tall);
  }
  const room = document.body.classList.contains("has-tiles") ? 0 : scroller.clientHeight - 2 * RULER;
  const zoom = clamp(Math.min(room / weights.reduce((a, b) => a + b), scroller.clientWidth / 300), 1, MOST_ZOOM);
  let depth = RULER;
  depths = Array.from(weights, (weight) => (depth += zoom * weight) - zoom * weight);
  sheet.style.setProperty("--zoom", Math.sqrt(zoom));
}

const depthOf = (y) => depths[clamp(Math.round(y), 0, depths.length - 1)];

function place(element, start, stop, top, height) {
  Object.assign(element.style, {
    left: percent(start / layout.duration),
    width: percent((stop - start) / layout.duration),
    top: `${depthOf(top)}px`,
    height: `${depthOf(top + height) - depthOf(top)}px`,
  });
  sheet.append(element);
  return element;
}

function drawRuler() {
  const step = STEPS.find((each) => layout.duration / each <= 8) ?? layout.duration / 10;
  for (let count = 0; count * step < layout.duration * 0.96; count++) {
    const rule = make("div", "rule", clockText(count * step, step < 1 ? 1 : 0));
    rule.style.left = percent((count * step) / layout.duration);
    sheet.append(rule);
  }
}

function curveOf(points) {
  const svg = document.createElementNS(SVG, "svg");
  const line = svg.appendChild(document.createElementNS(SVG, "polyline"));
  svg.setAttribute("viewBox", "0 0 1 1");
  svg.setAttribute("preserveAspectRatio", "none");
  line.setAttribute("points", points.map(([x, y]) => `${x},${1 - y}`).join(" "));
  return svg;
}

function drawSpan(box, span) {
  const notes = [box.condition && `if ${box.condition}`, box.trigger, box.sound?.label, box.details].filter(Boolean);
  const caption = make("span", "", make(box.name ? "b" : "span", "", box.label), make("small", "", notes.join(" · ").replaceAll(" · ›", " ›")));
  const element = make("div", "box", caption);
  element.title = [box.label, ...notes].join("\n");
  element.classList.toggle("mark", box.kind === "message" || !!box.skipped);
  element.classList.toggle("frame", box.kind === "interval" && !box.sound);
  element.classList.toggle("held", !!box.trigger && !span.unfinished);
  if (box.tone) element.style.setProperty("--tone", box.tone);
  if (span.earliest < span.stop) {
    element.prepend(make("div", "slack"));
    element.firstChild.style.width = percent((span.stop - span.earliest) / (span.stop - span.start));
  }
  if (span.curve) element.append(curveOf(span.curve));
  if (box.name) element.dataset.name = box.name;
  return place(element, span.start, span.stop, box.top, box.height);
}

function draw() {
  sheet.replaceChildren();
  named = new Map();
  measureDepths();
  sheet.style.height = `${depthOf(layout.height)}px`;
  sheet.style.minWidth = `${Math.min(50 * layout.boxes.length, WIDEST)}px`;
  drawRuler();
  for (const box of layout.boxes) {
    const parent = layout.boxes[box.parent - 1];
    box.tone = box.rank && parent ? TONES[(box.rank - 1) % TONES.length] : parent?.tone;
    box.elements = box.spans.map((span) => drawSpan(box, span));
    if (box.name) named.set(box.name, box);
  }
  for (const { start, stop, from, to } of layout.links) {
    place(make("div", to < from ? "link up" : "link"), start, stop, Math.min(from, to), Math.abs(to - from));
  }
  for (const { time, top, bottom, trigger } of layout.syncs) {
    place(make("div", trigger ? "sync held" : "sync"), time, time, top, bottom - top);
  }
  sheet.append(playhead);
}

/** Which of a box's drawn passes stands for its latest. */
const passOf = (box, state) => Math.max(state.passes - 1, 0) % box.spans.length;

function stateOf(box, pass) {
  const state = states.get(box.name);
  const parent = layout.boxes[box.parent - 1];
  if (!state) return parent && stateOf(parent, 0) === "skipped" ? "skipped" : "";
  if (state.event === "skip") return "skipped";
  if (pass !== passOf(box, state)) return pass < passOf(box, state) ? "done" : "";
  return state.event === "stop" ? "done" : waiting.has(box.name) ? "waiting" : "playing";
}

// Triggers come when they will, so the playhead runs from the latest event, and stops where one is awaited.
function findAnchor() {
  const known = [...states.values()].filter((state) => named.has(state.name) && state.event !== "skip");
  const spanOf = (state) => named.get(state.name).spans[passOf(named.get(state.name), state)];
  const latest = known.reduce((a, b) => (a && a.serial > b.serial ? a : b), undefined);
  const at = latest ? spanOf(latest)[latest.event] : 0;
  const ends = known.filter((state) => state.event === "start").map((state) => spanOf(state).stop);
  const limit = Math.min(layout.duration, ...ends.filter((end) => end > at));
  return { at, since: latest?.time ?? 0, limit, box: known.length ? named.get(latest.name) : undefined };
}

const isLeftAlone = () => performance.now() - movedAt > LEFT_ALONE;

function refresh() {
  if (!layout) return;
  for (const box of layout.boxes) {
    box.elements.forEach((element, pass) => (element.dataset.state = stateOf(box, pass)));
  }
  const before = anchor?.box;
  anchor = findAnchor();
  const top = depthOf(anchor.box?.top ?? 0);
  const isOutOfSight = top < scroller.scrollTop || top + 50 > scroller.scrollTop + scroller.clientHeight;
  if (anchor.box !== before && isOutOfSight && isLeftAlone()) scroller.scrollTop = top - RULER;
}

function showOrHide() {
  const isShown = isWanted ?? !(lowScreen.matches && document.body.classList.contains("has-tiles"));
  byId("show-score").hidden = !layout;
  byId("show-score").setAttribute("aria-pressed", isShown);
  byId("score").hidden = !layout || !isShown;
  document.body.classList.toggle("has-score", !!layout);
}

function redraw() {
  if (layout) draw();
  refresh();
}

new ResizeObserver(() => requestAnimationFrame(redraw)).observe(byId("score"));
lowScreen.addEventListener("change", showOrHide);
on("tiles", showOrHide);

toggle(byId("show-score"), (wanted) => {
  isWanted = wanted;
  showOrHide();
});

for (const type of ["wheel", "pointerdown", "touchmove"]) {
  scroller.addEventListener(type, () => (movedAt = performance.now()), { passive: true });
}

on("hello", () => (states = new Map()));

on("layout", (message) => {
  layout = message.layout;
  showOrHide();
  redraw();
});

on("states", (message) => {
  for (const state of message.states) states.set(state.name, state);
  refresh();
});

on("waiting", (message) => {
  waiting = new Set(message.waiting.map((each) => each.name));
  refresh();
});

on("tick", ({ time }) => {
  if (!layout) return;
  const at = clamp(anchor.at + time - anchor.since, 0, anchor.limit);
  playhead.dataset.time = at.toFixed(2);
  playhead.style.left = percent(at / layout.duration);
  const x = playhead.offsetLeft - scroller.scrollLeft;
  if ((x < 0 || x > 0.8 * scroller.clientWidth) && isLeftAlone()) scroller.scrollLeft += x - 0.2 * scroller.clientWidth;
});
