// A tile that is drawn on a canvas, and played with any number of fingers, a mouse or the keyboard.
// A kind defines paint(), and some of: press(touch), drag(touch), lift(touch), key(event), keyUp(event), readout().
import { make, setText } from "../dom.js";
import { Tile } from "./tile.js";

export const INK = { night: "#090a0d", well: "#20232c", line: "#323744", text: "#d5d9e2", dim: "#8a92a3" };
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** How far a key moves a value, as a share of its range; undefined for other keys. */
export function stepOf(event) {
  const [x, y] = ARROWS[event.key] ?? [];
  const far = { PageUp: 0.1, PageDown: -0.1, Home: -1, End: 1 }[event.key];
  return far ?? (x === undefined ? undefined : (x + y) * (event.shiftKey ? 0.001 : 0.01));
}

export const isStroke = (event) => event.key === " " || event.key === "Enter";

export class Surface extends Tile {
  constructor(spec, role) {
    super(spec);
    this.canvas = make("canvas");
    this.pen = this.canvas.getContext("2d");
    this.input = this.card.appendChild(make("div", "surface", this.canvas));
    this.input.setAttribute("role", role);
    this.touches = new Map();
    this.selected = 0; // the part that the keyboard moves
    this.width = this.height = 0;
    this.resizing = new ResizeObserver(() => this.render());
    this.resizing.observe(this.input);
    if (this.press) this.listen();
  }

  listen() {
    const { input, touches } = this;
    const locate = (event, touch) => {
      const { left, top } = input.getBoundingClientRect();
      return Object.assign(touch, { x: event.clientX - left, y: event.clientY - top, time: event.timeStamp });
    };
    const handle = (type, action) =>
      input.addEventListener(type, (event) => {
        action(event, touches.get(event.pointerId));
        if (type !== "pointermove" || touches.size) this.invalidate();
      });
    input.tabIndex = 0;
    handle("pointerdown", (event) => {
      if (event.button !== 0) return;
      input.setPointerCapture(event.pointerId);
      touches.set(event.pointerId, locate(event, {}));
      this.press(touches.get(event.pointerId));
    });
    handle("pointermove", (event, touch) => touch && locate(event, touch) && this.drag?.(touch, event));
    for (const type of ["pointerup", "pointercancel"]) {
      handle(type, (event, touch) => touches.delete(event.pointerId) && this.lift?.(touch, event));
    }
    handle("keydown", (event) => {
      if (!event.ctrlKey && !event.metaKey && !event.altKey && this.key(event) !== false) event.preventDefault();
    });
    handle("keyup", (event) => this.keyUp?.(event));
    handle("focus", () => {});
    handle("blur", () => this.keyUp?.());
  }

  letGo() {
    const touches = [...this.touches.values()];
    this.touches.clear();
    for (const touch of touches) this.lift?.(touch);
    this.keyUp?.();
  }

  remove() {
    this.resizing.disconnect();
    super.remove();
  }

  get isKeyed() {
    return this.input.matches(":focus-visible");
  }

  render() {
    const { canvas, pen, input } = this;
    [this.width, this.height] = [input.clientWidth, input.clientHeight];
    const [across, down] = [this.width, this.height].map((size) => Math.round(size * devicePixelRatio));
    if (canvas.width !== across || canvas.height !== down) Object.assign(canvas, { width: across, height: down });
    this.margin = Math.min(12, this.width / 10, this.height / 8);
    this.area = { x: this.margin, y: this.margin * 0.7, w: this.width - 2 * this.margin, h: this.height - 1.7 * this.margin };
    setText(this.output, this.readout?.() ?? "");
    if (this.readout) input.setAttribute("aria-valuetext", this.readout());
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, this.width, this.height);
    if (this.area.w > 0 && this.area.h > 0) this.paint(pen, this.area);
  }

  /** Fills whatever `trace` adds to a new path. */
  fill(color, alpha, trace) {
    Object.assign(this.pen, { fillStyle: color, globalAlpha: alpha }).beginPath();
    trace(this.pen);
    this.pen.fill();
    this.pen.globalAlpha = 1;
  }

  stroke(color, lineWidth, trace, alpha = 1) {
    Object.assign(this.pen, { strokeStyle: color, lineWidth, lineCap: "round", lineJoin: "round", globalAlpha: alpha });
    this.pen.beginPath();
    trace(this.pen);
    this.pen.stroke();
    this.pen.globalAlpha = 1;
  }

  block(x, y, w, h, color, alpha = 1, radius = 8) {
    this.fill(color, alpha, (pen) => pen.roundRect(x, y, w, h, radius));
  }

  disc(x, y, radius, color, alpha = 1) {
    this.fill(color, alpha, (pen) => pen.arc(x, y, Math.max(radius, 0), 0, 2 * Math.PI));
  }

  line(x, y, toX, toY, color, width = 1, alpha = 1) {
    this.stroke(color, width, (pen) => (pen.moveTo(x, y), pen.lineTo(toX, toY)), alpha);
  }

  /** Text that is cut to `room`. */
  write(text, x, y, { color = INK.dim, size = 11, align = "center", room = Infinity } = {}) {
    const font = `500 ${size}px Inter, system-ui, Helvetica, Arial, sans-serif`;
    Object.assign(this.pen, { font, fillStyle: color, textAlign: align, textBaseline: "middle" });
    const share = room / this.pen.measureText(text).width;
    this.pen.fillText(share < 1 ? `${text.slice(0, Math.max(share * text.length - 1.5, 1))}…` : text, x, y);
  }
}
