// A device's motion. Every page shows the values; only one whose button is down sends them.
import { make, toggle } from "../dom.js";
import { INK, Surface } from "./surface.js";

const FULL_SCALE = 2.307 * 9.80665; // m/s²
const PATIENCE = 1500; // ms for the first reading

class Sensor extends Surface {
  constructor(spec, type, source) {
    super(spec, "img");
    this.type = type;
    this.source = source;
    this.button = this.card.appendChild(make("button"));
    this.hear = (event) => {
      const shares = this.sharesOf(event);
      if (!shares.every(Number.isFinite)) return;
      clearTimeout(this.timer);
      shares.forEach((share, index) => this.setShare(index, share));
    };
    toggle(this.button, (pressed) => (pressed ? this.start() : this.stop()));
    this.stop();
  }

  async start() {
    if (!isSecureContext) return this.stop("Needs HTTPS: see --certificate");
    const answer = await window[this.source]?.requestPermission?.().catch(() => "denied");
    if (answer === "denied") return this.stop("The browser refused the sensor");
    if (this.button.ariaPressed !== "true") return;
    this.button.textContent = "Sending";
    this.timer = setTimeout(() => this.stop("No sensor here"), PATIENCE);
    addEventListener(this.type, this.hear);
  }

  stop(text = "Use this device") {
    clearTimeout(this.timer);
    removeEventListener(this.type, this.hear);
    this.button.setAttribute("aria-pressed", false);
    this.button.textContent = text;
  }

  remove() {
    this.stop();
    super.remove();
  }

  paint(pen, { x, y, w, h }) {
    const { parts } = this.spec;
    const [pitch, named] = [h / parts.length, parts.length > 3 ? 54 : 16];
    const thick = Math.min(pitch * 0.7, 26);
    parts.forEach((part, index) => {
      const [middle, left, wide, share] = [y + (index + 0.5) * pitch, x + named, w - named, this.share(index)];
      this.write(part.key, x, middle, { align: "left", size: Math.min(12, pitch) });
      this.block(left, middle - thick / 2, wide, thick, INK.well, 1, 4);
      this.block(left + wide * Math.min(share, 0.5), middle - thick / 2, wide * Math.abs(share - 0.5), thick, this.tone, 0.3, 0);
      this.block(left + (wide - 4) * share, middle - thick / 2, 4, thick, this.tone, 1, 2);
    });
  }
}

export class Accelerometer extends Sensor {
  constructor(spec) {
    super(spec, "devicemotion", "DeviceMotionEvent");
  }

  sharesOf({ accelerationIncludingGravity: force }) {
    return [force?.x, force?.y, force?.z].map((axis) => 0.5 + (axis ?? NaN) / (2 * FULL_SCALE));
  }
}

export class Gyroscope extends Sensor {
  constructor(spec) {
    super(spec, "deviceorientation", "DeviceOrientationEvent");
  }

  // Without a compass, the heading counts clockwise from where the yaw does.
  sharesOf({ alpha, beta, gamma, webkitCompassHeading }) {
    const heading = webkitCompassHeading ?? (360 - alpha) % 360;
    return [0.5 + (gamma ?? NaN) / 180, 0.5 + (beta ?? NaN) / 360, alpha / 360, heading / 360];
  }
}
