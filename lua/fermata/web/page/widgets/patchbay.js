// Points in rows. A drag from one to another, or a tap on each, joins them; doing so again parts them.
import { clamp } from "../dom.js";
import { send } from "../link.js";
import * as values from "../values.js";
import { ARROWS, INK, Surface, isStroke } from "./surface.js";

const NARROWEST = 80; // pixels a point

export class Patchbay extends Surface {
  constructor(spec) {
    super(spec, "application");
    this.names = this.settings.points;
  }

  get cables() {
    return (values.get(this.spec.address) ?? []).map((ends) => ends.map((name) => this.names.indexOf(name)));
  }

  get grid() {
    const { area, names } = this;
    const rows = Math.ceil(names.length / Math.max(Math.floor(area.w / NARROWEST), 2));
    const columns = Math.ceil(names.length / rows);
    return { rows, columns, wide: area.w / columns, tall: area.h / rows };
  }

  where(index) {
    const { columns, wide, tall } = this.grid;
    const below = Math.min(tall * 0.62, 22 + tall * 0.22);
    return [this.area.x + ((index % columns) + 0.5) * wide, this.area.y + Math.floor(index / columns) * tall + below];
  }

  pointAt({ x, y }) {
    const { rows, columns, wide, tall } = this.grid;
    const [column, row] = [Math.floor((x - this.area.x) / wide), Math.floor((y - this.area.y) / tall)];
    const index = row * columns + column;
    return column >= 0 && column < columns && row >= 0 && row < rows && index < this.names.length ? index : undefined;
  }

  /** The first point that is chosen waits for a second. */
  choose(index) {
    const from = this.chosen;
    this.chosen = from === undefined ? index : undefined;
    if (from === undefined || index === undefined || from === index) return;
    const isJoined = this.cables.some((ends) => ends.includes(from) && ends.includes(index));
    send("set", this.spec.address, this.names[from], this.names[index], isJoined ? 0 : 1);
  }

  press(touch) {
    touch.from = this.pointAt(touch);
  }

  lift(touch, event) {
    if (touch.from === undefined || event?.type !== "pointerup") return;
    if (this.pointAt(touch) !== touch.from) this.chosen = touch.from;
    this.choose(this.pointAt(touch));
  }

  key(event) {
    const [across, up] = ARROWS[event.key] ?? [];
    if (isStroke(event)) this.choose(this.selected);
    else if (event.key === "Escape") this.chosen = undefined;
    else if (across === undefined) return false;
    else this.selected = clamp(this.selected + across - up * this.grid.columns, 0, this.names.length - 1);
  }

  readout() {
    return this.cables.length === 1 ? "1 cable" : `${this.cables.length} cables`;
  }

  paintCable([x, y], [toX, toY], alpha) {
    const room = this.area.y + this.area.h - Math.max(y, toY);
    const sag = Math.min(20 + Math.abs(toX - x) * 0.35, room * 1.25);
    const trace = (pen) => (pen.moveTo(x, y), pen.bezierCurveTo(x, y + sag, toX, toY + sag, toX, toY));
    this.stroke(INK.night, 7, trace, 0.5);
    this.stroke(this.tone, 4, trace, alpha);
  }

  paint(pen) {
    const { wide, tall } = this.grid;
    const [radius, cables] = [clamp(tall / 5, 5, 15), this.cables];
    this.names.forEach((name, index) => {
      const [x, y] = this.where(index);
      const ring = index === this.chosen ? this.tone : this.isKeyed && index === this.selected ? INK.text : "#4a5163";
      this.disc(x, y, radius, INK.night);
      this.stroke(ring, 3, () => pen.arc(x, y, radius, 0, 2 * Math.PI));
      if (cables.flat().includes(index)) this.disc(x, y, radius * 0.55, this.tone);
      this.write(name, x, y - radius - 10, { color: INK.text, size: 13, room: wide - 6 });
    });
    for (const [from, to] of cables) this.paintCable(this.where(from), this.where(to), 0.85);
    for (const { from, x, y } of this.touches.values()) {
      if (from !== undefined) this.paintCable(this.where(from), [x, y], 0.5);
    }
  }
}
