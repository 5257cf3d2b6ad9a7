import { clamp, make, setText } from "../dom.js";
import * as values from "../values.js";
import { Tile } from "./tile.js";

const LONGEST = 256; // characters, which fit the server's 1,024 bytes

const shown = (value) => String(typeof value === "number" ? +value.toPrecision(6) : (value ?? ""));

export class Label extends Tile {
  constructor(spec) {
    super(spec);
    this.text = this.card.appendChild(make("p"));
    this.text.style.textAlign = this.settings.align;
  }

  render() {
    const text = shown(this.value()) || (this.spec.label ?? "");
    const filling = `clamp(11px, min(55cqh, ${clamp(150 / text.length, 5, 100)}cqw), 56px)`;
    setText(this.text, text);
    this.text.style.fontSize = this.settings.size ? `${this.settings.size}px` : filling;
  }
}

export class Menu extends Tile {
  constructor(spec) {
    super(spec);
    const { options } = this.settings;
    this.input = this.card.appendChild(make("select", "", ...options.map((option) => make("option", "", shown(option)))));
    this.input.addEventListener("change", () => values.set(spec.address, options[this.input.selectedIndex]));
  }

  render() {
    this.input.selectedIndex = this.settings.options.indexOf(this.value());
  }
}

export class TextField extends Tile {
  constructor(spec) {
    super(spec);
    this.input = this.card.appendChild(Object.assign(make("input"), { maxLength: LONGEST, spellcheck: false }));
    this.input.addEventListener("input", () => (this.isEdited = true));
    this.input.addEventListener("blur", () => this.isEdited && this.commit());
    this.input.addEventListener("keydown", (event) => event.key === "Enter" && !event.isComposing && this.commit());
  }

  commit() {
    this.isEdited = false;
    values.set(this.spec.address, this.input.value.replace(/\p{Cc}/gu, " "));
  }

  render() {
    if (!this.isEdited) this.input.value = shown(this.value());
  }
}
