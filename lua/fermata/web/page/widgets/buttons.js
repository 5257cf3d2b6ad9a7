import { clamp } from "../dom.js";
import { ARROWS, INK, Surface, isStroke } from "./surface.js";

const CONTACT = 75; // ms for which a contact is on

/** Cells that are pressed and released, in one of the three modes. */
class Cells extends Surface {
  constructor(spec, role = "button") {
    super(spec, role);
    this.holders = spec.parts.map(() => 0);
    this.timers = [];
  }

  isOn(index = 0) {
    return this.share(index) > 0;
  }

  down(index, toggled = !this.isOn(index)) {
    const { mode } = this.settings;
    this.holders[index]++;
    this.setShare(index, mode !== "toggle" || toggled ? 1 : 0, true);
    clearTimeout(this.timers[index]);
    if (mode === "contact") this.timers[index] = setTimeout(() => this.setShare(index, 0, true), CONTACT);
  }

  up(index) {
    if (--this.holders[index] === 0 && this.settings.mode === "momentary") this.setShare(index, 0, true);
  }

  press(touch) {
    this.down((touch.index = 0));
  }

  lift(touch) {
    if (touch.index !== undefined) this.up(touch.index);
  }

  key(event) {
    if (!isStroke(event)) return false;
    if (this.struck === undefined) this.down((this.struck = this.selected));
  }

  keyUp(event) {
    if (this.struck === undefined || (event && !isStroke(event))) return;
    this.up(this.struck);
    this.struck = undefined;
  }

  /** A lone button: its shape, and its label at a point. */
  paintFace(trace, x, y, room) {
    const size = clamp(Math.min(this.height / 3, (1.6 * room) / this.label.length), 10, 22);
    this.input.ariaPressed = this.isOn();
    this.fill(this.tone, this.isOn() ? 0.9 : 0.11, trace);
    this.stroke(this.tone, 1.5, trace, 0.6);
    this.write(this.label, x, y, { color: this.isOn() ? INK.night : this.tone, size, room });
  }
}

export class Button extends Cells {
  paint() {
    const { width, height } = this;
    this.paintFace((pen) => pen.roundRect(1, 1, width - 2, height - 2, 11), width / 2, height / 2, width - 12);
  }
}

export class PolygonButton extends Cells {
  constructor(spec) {
    super(spec);
    this.input.style.clipPath = `polygon(${this.settings.points.map(([x, y]) => `${100 * x}% ${100 * y}%`)})`;
  }

  paint() {
    const corners = this.settings.points.map(([x, y]) => [3 + x * (this.width - 6), 3 + y * (this.height - 6)]);
    const centre = (axis) => corners.reduce((sum, corner) => sum + corner[axis], 0) / corners.length;
    const trace = (pen) => (corners.forEach((corner) => pen.lineTo(...corner)), pen.closePath());
    this.paintFace(trace, centre(0), centre(1), this.width * 0.7);
    if (this.isKeyed) this.stroke(INK.text, 3, trace);
  }
}

export class MultiButton extends Cells {
  constructor(spec) {
    super(spec, "application");
    this.columns = this.settings.columns;
    this.rows = spec.parts.length / this.columns;
  }

  cellAt(column, row) {
    return clamp(Math.floor(row), 0, this.rows - 1) * this.columns + clamp(Math.floor(column), 0, this.columns - 1);
  }

  press(touch) {
    this.drag(touch);
  }

  // A stroke across toggles sets them all as it set the first.
  drag(touch) {
    const { x, y, w, h } = this.area;
    const index = this.cellAt(((touch.x - x) / w) * this.columns, ((touch.y - y) / h) * this.rows);
    if (index === touch.index) return;
    this.lift(touch);
    touch.toggled ??= !this.isOn(index);
    this.down((this.selected = touch.index = index), touch.toggled);
  }

  key(event) {
    const [across, up] = ARROWS[event.key] ?? [];
    if (across === undefined) return super.key(event);
    this.selected = this.cellAt((this.selected % this.columns) + across, this.selected / this.columns - up);
  }

  paint(pen, { x, y, w, h }) {
    const gap = Math.min(5, w / this.columns / 7, h / this.rows / 7);
    const [wide, tall] = [(w + gap) / this.columns, (h + gap) / this.rows];
    this.spec.parts.forEach((_, index) => {
      const column = index % this.columns;
      const cell = [x + column * wide, y + Math.floor(index / this.columns) * tall, wide - gap, tall - gap];
      this.block(...cell, this.isOn(index) ? this.tone : column % 8 < 4 ? INK.well : "#292d38", 1, 5);
      if (this.isKeyed && index === this.selected) this.stroke(INK.text, 2, () => pen.roundRect(...cell, 5));
    });
  }
}
