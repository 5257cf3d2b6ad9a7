// Keeps the page's tiles the same as the score's. One that is unchanged stays, with any finger that is on it.
import { TONES, byId } from "./dom.js";
import { on } from "./link.js";
import * as buttons from "./widgets/buttons.js";
import { Display } from "./widgets/display.js";
import * as faders from "./widgets/faders.js";
import { Patchbay } from "./widgets/patchbay.js";
import { Piano } from "./widgets/piano.js";
import * as sensors from "./widgets/sensors.js";
import * as text from "./widgets/text.js";
import { XY } from "./widgets/xy.js";

const KINDS = { ...buttons, ...faders, ...sensors, ...text, Display, Patchbay, Piano, XY };

const SMALLEST = { width: 120, height: 84 }; // pixels, below which a finger has too little room

const panel = byId("panel");
let tiles = new Map();

// Where the automatic layout would leave too little room, tiles flow in a grid that scrolls instead.
function fit() {
  const specs = [...tiles.values()].map((tile) => tile.spec);
  const isCramped = ({ place }) => place[2] * panel.offsetWidth < SMALLEST.width || place[3] * panel.offsetHeight < SMALLEST.height;
  panel.classList.toggle("flowing", specs.length > 4 && !specs.some((spec) => spec.has_bounds) && specs.some(isCramped));
}

new ResizeObserver(fit).observe(panel, { box: "border-box" });
const identityOf = ({ kind, name, settings, parts }) => JSON.stringify([kind, name, settings, parts.length]);

on("tiles", (message) => {
  const before = tiles;
  const wanted = new Set(message.tiles.map(identityOf));
  for (const [identity, tile] of before) if (!wanted.has(identity)) tile.remove();
  tiles = new Map();
  message.tiles.forEach((spec, index) => {
    const tile = before.get(identityOf(spec)) ?? new KINDS[spec.kind](spec);
    tiles.set(identityOf(spec), tile);
    tile.update(spec, CSS.supports("color", spec.color ?? "") ? spec.color : TONES[index % TONES.length]);
    tile.element.style.order = index;
    if (!tile.element.isConnected) panel.insertBefore(tile.element, panel.children[index]);
  });
  document.body.classList.toggle("has-tiles", tiles.size > 0);
  fit();
});

on("stream", (packet) => {
  const [feed, size] = new Float32Array(packet, 0, 2);
  for (const tile of tiles.values()) {
    if (tile.spec.settings.feed === feed) tile.receive(new Float32Array(packet, 8), size);
  }
});

// A page that is left hears no more of its fingers and keys.
const letGo = () => tiles.forEach((tile) => tile.letGo());
addEventListener("blur", letGo);
document.addEventListener("visibilitychange", letGo);
