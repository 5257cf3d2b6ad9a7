import { clamp } from "../dom.js";
import { ARROWS, INK, Surface, isStroke, stepOf } from "./surface.js";

/** One or two values along a track. */
class Track extends Surface {
  constructor(spec) {
    super(spec, "slider");
  }

  get isVertical() {
    return this.settings.vertical ?? this.height > this.width;
  }

  shareAt({ x, y }) {
    const { area } = this;
    return clamp(this.isVertical ? 1 - (y - area.y) / area.h : (x - area.x) / area.w);
  }

  press(touch) {
    this.drag(touch);
  }

  drag(touch) {
    this.move(touch.index ?? 0, this.shareAt(touch));
  }

  move(index, share) {
    this.setShare(index, share);
  }

  key(event) {
    if (stepOf(event) === undefined) return false;
    this.move(this.selected, this.share(this.selected) + stepOf(event));
  }

  readout() {
    return this.reading();
  }

  render() {
    const [min, max, now] = [this.spec.min, this.spec.max, this.value(this.selected)];
    Object.assign(this.input, { ariaValueMin: min, ariaValueMax: max, ariaValueNow: now });
    super.render();
  }

  /** Lights the track between two shares, and sets handles on it. */
  paintTrack(from, to, handles) {
    const { x, y, w, h } = this.area;
    const length = this.isVertical ? h : w;
    const band = (start, size, ...look) =>
      this.isVertical ? this.block(x, y + h - start - size, w, size, ...look) : this.block(x + start, y, size, h, ...look);
    band(0, length, INK.well);
    band(from * length, (to - from) * length, this.tone, this.touches.size ? 0.42 : 0.28);
    for (let tick = 1; tick < 4; tick++) band((tick * length) / 4, 1, INK.night, 0.45, 0);
    for (const share of handles) band(share * (length - 6), 6, this.tone, 1, 3);
  }
}

export class Slider extends Track {
  paint() {
    this.paintTrack(0, this.share(), [this.share()]);
  }
}

export class Crossfader extends Track {
  get isVertical() {
    return false;
  }

  paint(pen, { x, y, w, h }) {
    const [middle, at, tall] = [y + h / 2, x + 15 + this.share() * (w - 30), Math.min(h, 110)];
    this.line(x + 4, middle, x + w - 4, middle, INK.well, 10);
    this.line(x + w / 2, middle - tall / 3, x + w / 2, middle + tall / 3, INK.line, 2);
    this.line(x + w / 2, middle, at, middle, this.tone, 10, 0.35);
    this.block(at - 15, middle - tall / 2, 30, tall, this.tone);
    this.line(at, middle - tall / 3, at, middle + tall / 3, INK.night, 2);
  }
}

export class Range extends Track {
  press(touch) {
    const [at, low, high] = [this.shareAt(touch), this.share(0), this.share(1)];
    touch.index = this.selected = at > (low + high) / 2 || high === 0 ? 1 : 0;
    this.drag(touch);
  }

  move(index, share) {
    this.setShare(index, index ? Math.max(share, this.share(0)) : Math.min(share, this.share(1)));
  }

  key(event) {
    if (!isStroke(event)) return super.key(event);
    this.selected = 1 - this.selected;
  }

  readout() {
    const ends = [0, 1].map((end) => (this.isKeyed && end === this.selected ? `[${this.reading(end)}]` : this.reading(end)));
    return ends.join(" – ");
  }

  paint() {
    this.paintTrack(this.share(0), this.share(1), [this.share(0), this.share(1)]);
  }
}

const SWEEP = 1.5 * Math.PI;
const TRAVEL = 200; // pixels of a drag for the whole range

export class Knob extends Track {
  press(touch) {
    Object.assign(touch, { lastY: touch.y, share: this.share() });
    if (this.settings.rotary) this.setShare(0, (touch.share = this.pointedAt(touch)));
  }

  pointedAt({ x, y }) {
    return clamp(0.5 + Math.atan2(x - this.width / 2, this.height / 2 - y) / SWEEP);
  }

  drag(touch, event) {
    const dragged = touch.share + (touch.lastY - touch.y) / (event.shiftKey ? 10 * TRAVEL : TRAVEL);
    const share = this.settings.rotary ? this.pointedAt(touch) : clamp(dragged);
    touch.lastY = touch.y;
    if (this.settings.rotary && Math.abs(share - touch.share) > 0.5) return; // it does not wrap
    this.setShare(0, (touch.share = share));
  }

  paint(pen, { w, h }) {
    const [x, y, outer] = [this.width / 2, this.height / 2, Math.min(w, h, 260) / 2];
    const [thick, start] = [outer * 0.17, 0.75 * Math.PI];
    const angle = start + SWEEP * this.share();
    const point = (far) => [x + Math.cos(angle) * outer * far, y + Math.sin(angle) * outer * far];
    this.stroke(INK.well, thick, () => pen.arc(x, y, outer - thick / 2, start, start + SWEEP));
    this.stroke(this.tone, thick, () => pen.arc(x, y, outer - thick / 2, start, angle + 0.001));
    this.disc(x, y, outer * 0.66, INK.well);
    this.line(...point(0.28), ...point(0.56), INK.text, Math.max(outer * 0.06, 2));
  }
}

export class MultiSlider extends Surface {
  constructor(spec) {
    super(spec, "slider");
    this.count = spec.parts.length;
  }

  press(touch) {
    this.drag(touch);
  }

  // A quick stroke also sets the bars that it passed over.
  drag(touch) {
    const { x, y, w, h } = this.area;
    const index = clamp(Math.floor(((touch.x - x) / w) * this.count), 0, this.count - 1);
    const share = 1 - (touch.y - y) / h;
    const steps = Math.abs(index - (touch.index ?? index));
    for (let back = 1; back < steps; back++) {
      this.setShare(index - back * Math.sign(index - touch.index), share + ((touch.share - share) * back) / steps);
    }
    this.setShare((this.selected = index), share);
    Object.assign(touch, { index, share });
  }

  key(event) {
    const across = ARROWS[event.key]?.[0];
    if (across) this.selected = clamp(this.selected + across, 0, this.count - 1);
    else if (stepOf(event) !== undefined) this.setShare(this.selected, this.share(this.selected) + stepOf(event));
    else return false;
  }

  readout() {
    return `${this.selected + 1}: ${this.reading(this.selected)}`;
  }

  paint(pen, { x, y, w, h }) {
    const gap = Math.min(4, w / this.count / 5);
    const pitch = (w + gap) / this.count;
    for (let index = 0; index < this.count; index++) {
      const [left, share] = [x + index * pitch, this.share(index)];
      this.block(left, y, pitch - gap, h, this.isKeyed && index === this.selected ? INK.line : INK.well, 1, 4);
      this.block(left, y + h * (1 - share), pitch - gap, h * share, this.tone, 0.28, 4);
      this.block(left, y + (h - 4) * (1 - share), pitch - gap, 4, this.tone, 1, 2);
    }
  }
}
