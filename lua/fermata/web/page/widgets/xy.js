// A pad with pucks. A thrown puck is moved by the page that threw it, and the others follow.
import { clamp } from "../dom.js";
import { ARROWS, INK, Surface, isStroke, stepOf } from "./surface.js";

const FASTEST = 2500; // pixels a second
const SLOWEST = 8;
const STILL = 80; // ms for which a finger has rested, so that lifting it throws nothing
const STEP = 16; // ms

export class XY extends Surface {
  constructor(spec) {
    super(spec, "application");
    this.pucks = Array.from({ length: spec.parts.length / 2 }, (_, index) => ({ index, vx: 0, vy: 0 }));
  }

  get radius() {
    return clamp(Math.min(this.area.w, this.area.h) / 9, 6, 22);
  }

  /** Where the centre of a puck can be. */
  get field() {
    const { area, radius } = this;
    return { x: area.x + radius, y: area.y + radius, w: area.w - 2 * radius, h: area.h - 2 * radius };
  }

  where({ index }) {
    const { x, y, w, h } = this.field;
    return [x + this.share(2 * index) * w, y + (1 - this.share(2 * index + 1)) * h];
  }

  put({ index }, atX, atY) {
    const { x, y, w, h } = this.field;
    this.setShare(2 * index, (atX - x) / w);
    this.setShare(2 * index + 1, 1 - (atY - y) / h);
  }

  press(touch) {
    const distance = (puck) => Math.hypot(this.where(puck)[0] - touch.x, this.where(puck)[1] - touch.y);
    const [puck] = this.pucks.filter((each) => !each.isHeld).sort((a, b) => distance(a) - distance(b));
    if (!puck) return;
    touch.puck = Object.assign(puck, { isHeld: true, vx: 0, vy: 0 });
    touch.before = { ...touch };
    this.selected = puck.index;
    this.put(puck, touch.x, touch.y);
  }

  drag(touch) {
    const { puck, before } = touch;
    if (!puck) return;
    const seconds = Math.max(touch.time - before.time, 4) / 1000;
    puck.vx = clamp((puck.vx + (touch.x - before.x) / seconds) / 2, -FASTEST, FASTEST);
    puck.vy = clamp((puck.vy + (touch.y - before.y) / seconds) / 2, -FASTEST, FASTEST);
    touch.before = { x: touch.x, y: touch.y, time: touch.time };
    this.put(puck, touch.x, touch.y);
    if (this.settings.physics) this.coast();
  }

  lift({ puck, time }, event) {
    if (!puck) return;
    puck.isHeld = false;
    if (!this.settings.physics || !event || event.timeStamp - time > STILL) puck.vx = puck.vy = 0;
    else this.coast();
  }

  // A puck that something else has moved stops here, or the two would fight over it.
  changed(address) {
    const puck = this.pucks[Math.floor((this.addresses.indexOf(address) - 1) / 2)];
    if (puck && !puck.isHeld && !this.isStepping) puck.vx = puck.vy = 0;
    super.changed();
  }

  coast() {
    if (this.timer) return;
    let before = performance.now();
    this.timer = setInterval(() => {
      const seconds = Math.min(performance.now() - before, 50) / 1000;
      before = performance.now();
      this.isStepping = true;
      if (this.settings.collisions) this.collide();
      const moving = this.pucks.filter((puck) => !puck.isHeld && this.glide(puck, seconds));
      this.isStepping = false;
      if (!moving.length || !this.element.isConnected) this.timer = clearInterval(this.timer);
    }, STEP);
  }

  /** Returns whether it still moves. */
  glide(puck, seconds) {
    const { x, y, w, h } = this.field;
    const kept = Math.hypot(puck.vx, puck.vy) < SLOWEST ? 0 : this.settings.friction ** (30 * seconds);
    const [atX, atY] = this.where(puck);
    const [toX, toY] = [atX + puck.vx * seconds, atY + puck.vy * seconds];
    puck.vx *= toX < x || toX > x + w ? -kept : kept;
    puck.vy *= toY < y || toY > y + h ? -kept : kept;
    if (kept) this.put(puck, toX, toY);
    return kept > 0;
  }

  // Equal masses swap their speeds along the line between them. A held puck gives way to nothing.
  collide() {
    for (const a of this.pucks) {
      for (const b of this.pucks.slice(a.index + 1)) {
        const [dx, dy] = [0, 1].map((axis) => this.where(b)[axis] - this.where(a)[axis]);
        const apart = Math.hypot(dx, dy);
        const closing = ((a.vx - b.vx) * dx + (a.vy - b.vy) * dy) / apart ** 2;
        if (apart >= 2 * this.radius || !(closing > 0)) continue;
        for (const [puck, sign] of [[a, -1], [b, 1]]) {
          if (puck.isHeld) continue;
          const push = sign * closing * (a.isHeld || b.isHeld ? 2 : 1);
          puck.vx = clamp(puck.vx + push * dx, -FASTEST, FASTEST);
          puck.vy = clamp(puck.vy + push * dy, -FASTEST, FASTEST);
        }
      }
    }
  }

  key(event) {
    const part = 2 * this.selected + (ARROWS[event.key]?.[0] ? 0 : 1);
    if (isStroke(event)) this.selected = (this.selected + 1) % this.pucks.length;
    else if (stepOf(event) !== undefined) this.setShare(part, this.share(part) + stepOf(event));
    else return false;
  }

  readout() {
    return `${this.reading(2 * this.selected)} · ${this.reading(2 * this.selected + 1)}`;
  }

  paint(pen, { x, y, w, h }) {
    this.block(x, y, w, h, INK.well);
    for (const share of [0.25, 0.5, 0.75]) {
      this.line(x + w * share, y, x + w * share, y + h, INK.night, 1, 0.4);
      this.line(x, y + h * share, x + w, y + h * share, INK.night, 1, 0.4);
    }
    for (const puck of this.pucks) {
      const [atX, atY] = this.where(puck);
      if (puck.index === this.selected) {
        this.line(x, atY, x + w, atY, this.tone, 1, 0.4);
        this.line(atX, y, atX, y + h, this.tone, 1, 0.4);
      }
      if (puck.isHeld) this.disc(atX, atY, this.radius * 1.8, this.tone, 0.2);
      this.disc(atX, atY, this.radius, this.tone);
      if (this.pucks[1]) this.write(String(puck.index + 1), atX, atY + 1, { color: INK.night, size: this.radius });
    }
  }
}
