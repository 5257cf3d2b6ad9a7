import { clamp } from "../dom.js";
import { send } from "../link.js";
import * as values from "../values.js";
import { INK, Surface } from "./surface.js";

const NAMES = ["C", "C♯", "D", "E♭", "E", "F", "F♯", "G", "A♭", "A", "B♭", "B"];
const ROW = [..."AWSEDFTGYHUJKOLP"].map((letter) => `Key${letter}`); // by place, in any keyboard layout
const BLACK = { wide: 0.62, long: 0.6 };

const isBlack = (pitch) => NAMES[pitch % 12].length > 1;
const nameOf = (pitch) => `${NAMES[pitch % 12]}${Math.floor(pitch / 12) - 1}`;

export class Piano extends Surface {
  constructor(spec) {
    super(spec, "application");
    const { from, to } = this.settings;
    let edge = isBlack(from) ? BLACK.wide / 2 : 0; // in white keys
    this.keys = Array.from({ length: to - from + 1 }, (_, index) => {
      const pitch = from + index;
      return isBlack(pitch) ? { pitch, left: edge - BLACK.wide / 2, ...BLACK } : { pitch, left: edge++, wide: 1, long: 1 };
    }).sort((a, b) => b.long - a.long);
    this.span = edge + (isBlack(to) ? BLACK.wide / 2 : 0);
    this.octave = from - (from % 12);
    this.holders = new Map(); // the pitch that each finger or letter holds
  }

  hold(holder, pitch, velocity) {
    const before = this.holders.get(holder);
    const isHeld = (key) => [...this.holders.values()].includes(key);
    if (before === pitch) return;
    this.holders.delete(holder);
    if (before !== undefined && !isHeld(before)) send("set", this.spec.address, before, 0);
    if (pitch === undefined) return;
    if (!isHeld(pitch)) send("set", this.spec.address, pitch, velocity);
    this.holders.set(holder, pitch);
  }

  press(touch) {
    this.drag(touch);
  }

  // As on a real key, the front gives the most.
  drag(touch) {
    const { x, y, w, h } = this.area;
    const [across, down] = [clamp((touch.x - x) / w, 0, 0.9999) * this.span, clamp((touch.y - y) / h)];
    const key = this.keys.findLast(({ left, wide, long }) => across >= left && across < left + wide && down <= long);
    this.hold(touch, key?.pitch, +clamp(0.4 + (0.75 * down) / (key?.long ?? 1)).toFixed(2));
  }

  lift(touch) {
    this.hold(touch);
  }

  key({ code, repeat }) {
    const { from, to } = this.settings;
    const shift = { KeyZ: -12, KeyX: 12, ArrowLeft: -12, ArrowRight: 12 }[code];
    const pitch = this.octave + ROW.indexOf(code);
    if (shift) this.octave = clamp(this.octave + shift, from - (from % 12), to - (to % 12));
    else if (!ROW.includes(code)) return false;
    else if (!repeat && pitch >= from && pitch <= to) this.hold(code, pitch, 0.8);
  }

  keyUp(event) {
    for (const code of event ? [event.code] : ROW) this.hold(code);
  }

  get sounding() {
    return [...new Set([...(values.get(this.spec.address) ?? []), ...this.holders.values()])].sort((a, b) => a - b);
  }

  readout() {
    return this.sounding.map((pitch) => nameOf(Math.round(pitch))).join(" ");
  }

  paint(pen, { x, y, w, h }) {
    const [unit, sounding] = [w / this.span, this.sounding];
    for (const { pitch, left, wide, long } of this.keys) {
      const color = sounding.includes(pitch) ? this.tone : isBlack(pitch) ? "#0d0e12" : "#6d7484";
      const middle = x + (left + wide / 2) * unit;
      const letter = this.isKeyed && ROW[pitch - this.octave]?.slice(3);
      const name = !isBlack(pitch) && (this.settings.labels || pitch % 12 === 0) && nameOf(pitch);
      const size = Math.min(12, unit * 0.6);
      this.block(x + left * unit + 1, y - (long < 1), wide * unit - 2, h * long, color, 1, [0, 0, 5, 5]);
      if (letter || name) this.write(letter || name, middle, y + h * long - 12, { color: long < 1 ? INK.dim : INK.night, size });
    }
  }
}
