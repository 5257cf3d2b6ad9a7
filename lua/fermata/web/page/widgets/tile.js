// What every widget has: a place, a label, a readout, and values as shares of their range.
import { clamp, figure, make, percent, setText } from "../dom.js";
import * as values from "../values.js";

const DOUBLE_TAP = 400; // ms

function along(share, { min, max, logarithmic }) {
  if (share === 0 || share === 1) return share ? max : min;
  return logarithmic && min > 0 && max > 0 ? min * (max / min) ** share : min + (max - min) * share;
}

export class Tile {
  constructor(spec) {
    this.spec = spec;
    this.settings = spec.settings;
    this.heading = make("h2");
    this.output = make("output");
    this.output.setAttribute("aria-live", "off");
    this.card = make("div", "card", make("header", "", this.heading, this.output));
    this.element = make("section", `tile ${spec.kind}`, this.card);
    this.element.dataset.name = spec.name;
    // Two taps, so that a finger that misses the surface moves nothing.
    this.card.firstChild.addEventListener("click", ({ timeStamp }) => {
      const isSecond = timeStamp - this.tappedAt < DOUBLE_TAP;
      this.tappedAt = isSecond ? undefined : timeStamp;
      if (isSecond) this.element.classList.toggle("enlarged");
    });
    this.addresses = [spec.address, ...spec.parts.map((part) => part.address)];
    for (const address of this.addresses) values.watch(address, () => this.changed(address));
  }

  update(spec, tone) {
    const [left, top, width, height] = spec.place.map(percent);
    const targets = [...new Set(spec.parts.map((part) => part.label).filter(Boolean))].join(" · ");
    this.spec = spec;
    this.tone = tone;
    this.label = spec.label ?? (spec.is_named ? spec.name : targets || spec.name);
    Object.assign(this.element.style, { left, top, width, height });
    this.element.style.setProperty("--tone", tone);
    this.heading.title = spec.parts.length ? spec.address : "";
    setText(this.heading, this.label);
    this.input?.setAttribute("aria-label", this.label);
    this.invalidate();
  }

  remove() {
    this.letGo();
    for (const address of this.addresses) values.watch(address);
    this.element.remove();
  }

  letGo() {}

  changed() {
    this.invalidate();
  }

  invalidate() {
    this.request ??= requestAnimationFrame(() => {
      this.request = undefined;
      if (this.element.isConnected) this.render();
    });
  }

  value(index = 0) {
    return values.get(this.spec.parts[index].address);
  }

  share(index = 0) {
    const { min, max, logarithmic } = this.spec;
    const value = this.value(index);
    return clamp(logarithmic ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min)) || 0;
  }

  /** Sends nothing if nothing changes, unless it is a press. */
  setShare(index, share, isPress = false) {
    const value = along(clamp(share), this.spec);
    if (isPress || value !== this.value(index)) values.set(this.spec.parts[index].address, value);
  }

  /** The value as its target has it. */
  reading(index = 0) {
    const part = this.spec.parts[index];
    return figure(part.min === undefined ? this.value(index) : along(this.share(index), part), part.unit);
  }
}
