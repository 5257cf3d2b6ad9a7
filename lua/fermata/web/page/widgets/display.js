// The displays. A row is a time and values: a frame of a stream, or what web/feed.lua makes of a signal.
import { TONES, clamp, decibels, figure } from "../dom.js";
import { on } from "../link.js";
import { INK, Surface } from "./surface.js";

const [LEAST, GREATEST, MEAN, RMS] = [0, 1, 2, 3]; // what a signal's row holds for each channel
const MOST_ROWS = 6000;
const MOST_CURVES = 16;
const LATEST_ONLY = new Set(["signal", "spectrum", "bars"]);
const HEAT = [[13, 14, 20], [44, 28, 96], [150, 48, 116], [240, 126, 70], [252, 236, 170]];

const REST = 2; // times as long as a painting took, before the next

const displays = new Set();
let now = 0;
let isPainting = false;

// On a slow device the displays get fewer frames, so that fingers are still answered at once.
function paintSoon() {
  if (isPainting) return;
  isPainting = true;
  requestAnimationFrame(() => {
    const began = performance.now();
    setTimeout(() => setTimeout(() => (isPainting = false), Math.min(REST * (performance.now() - began), 500)));
    for (const display of displays) display.render();
  });
}

on("hello", () => displays.forEach((display) => (display.rows = [])));
on("tick", ({ time }) => {
  now = time;
  if (displays.size) paintSoon();
});

function heat(share) {
  const at = clamp(share) * (HEAT.length - 1.001);
  const [from, to] = [HEAT[Math.floor(at)], HEAT[Math.floor(at) + 1]];
  return from.map((level, index) => level + (to[index] - level) * (at % 1));
}

export class Display extends Surface {
  constructor(spec) {
    super(spec, "img");
    this.rows = [];
    this.isStream = !!this.settings.stream;
    displays.add(this);
  }

  update(spec, tone) {
    super.update({ ...spec, label: spec.label ?? (spec.is_named ? spec.name : spec.settings.kind) }, tone);
  }

  remove() {
    displays.delete(this);
    super.remove();
  }

  receive(floats, size) {
    const { kind, duration } = this.settings;
    for (let at = 0; at < floats.length; at += size + 1) {
      this.rows.push({ time: floats[at], values: floats.subarray(at + 1, at + 1 + size) });
    }
    const old = LATEST_ONLY.has(kind) ? Infinity : this.rows.findIndex((row) => row.time >= now - duration) - 1;
    this.rows.splice(0, clamp(Math.max(old, this.rows.length - MOST_ROWS), 0, this.rows.length - 1));
  }

  get latest() {
    return this.rows.at(-1).values;
  }

  /** How many values a row stands for. */
  get count() {
    return this.isStream ? this.latest.length : this.settings.channels;
  }

  at(row, index, measure = MEAN) {
    return (this.isStream ? row.values[index] : row.values[4 * index + measure]) || 0;
  }

  nameOf(index) {
    return (this.settings.stream?.rows > 1 ? "" : this.settings.labels[index]) || "";
  }

  toneOf(index) {
    const first = Math.max(TONES.indexOf(this.tone), 0);
    return index ? TONES[(first + index) % TONES.length] : this.tone;
  }

  xOf({ time }) {
    return this.area.x + this.area.w * (1 - (now - time) / this.settings.duration);
  }

  /** From a value to a height. Unless it is given, the range grows at once and shrinks slowly. */
  scale(numbers, { y, h } = this.area, isCentred = false) {
    let [low, high] = [Infinity, -Infinity];
    for (const number of numbers) [low, high] = [Math.min(low, number), Math.max(high, number)];
    if (isCentred) [low, high] = [-1, 1].map((sign) => sign * Math.max(-low, high, 0.01));
    const room = (high - low) * 0.08 || Math.abs(high) * 0.1 || 0.5;
    const eased = (before = NaN, after, pick) => pick(after, before + (after - before) * 0.01 || after);
    this.low = this.settings.min ?? eased(this.low, low - (low ? room : 0), Math.min);
    this.high = this.settings.max ?? eased(this.high, high + room, Math.max);
    return (value) => y + h * (1 - clamp((value - this.low) / (this.high - this.low)));
  }

  paint(pen, { x, y, w, h }) {
    this.block(x, y, w, h, "#0d0e14");
    if (!this.rows.length) return;
    pen.save();
    pen.clip();
    this[this.settings.kind](pen, this.area);
    pen.restore();
    this.output.textContent = this.summary ?? "";
  }

  readout() {
    return this.summary ?? "";
  }

  paintRange({ x, y, h }) {
    this.write(figure(this.high), x + 6, y + 10, { align: "left", size: 10 });
    this.write(figure(this.low), x + 6, y + h - 9, { align: "left", size: 10 });
  }

  /** The rows' extremes for each pixel across. They are grouped by time, so that nothing shimmers as it scrolls. */
  outline(upper, lower) {
    const columns = [];
    for (const row of this.rows) {
      const number = Math.floor((row.time / this.settings.duration) * this.area.w);
      if (columns.at(-1)?.number !== number) columns.push({ number, x: this.xOf(row), top: Infinity, bottom: -Infinity });
      const column = columns.at(-1);
      column.top = Math.min(column.top, upper(row));
      column.bottom = Math.max(column.bottom, lower(row));
    }
    return columns;
  }

  /** Fills between two heights, along the rows. */
  band(color, alpha, upper, lower) {
    const columns = this.outline(upper, lower);
    this.fill(color, alpha, (pen) => {
      for (const { x, top } of columns) pen.lineTo(x, top - 0.4);
      for (const { x, bottom } of columns.reverse()) pen.lineTo(x, bottom + 0.4);
    });
  }

  curve(color, height) {
    this.stroke(color, 1.6, (pen) => {
      for (const { x, top, bottom } of this.outline(height, height)) {
        pen.lineTo(x, top);
        if (bottom > top + 2) pen.lineTo(x, bottom);
      }
    });
  }

  /** A stream's first two values are the least and the greatest, and its third the root mean square. */
  waveform(pen, { y, h }) {
    const lanes = this.isStream ? 1 : this.count;
    const ofStream = (values, measure) =>
      values.length > 1 ? values[measure === RMS ? 2 : measure] || 0 : measure === LEAST ? -values[0] : values[0];
    const read = (row, lane, measure) => (this.isStream ? ofStream(row.values, measure) : this.at(row, lane, measure));
    let peak = 0;
    for (const { values } of this.rows) for (const value of values) peak = Math.max(peak, Math.abs(value) || 0);
    for (let lane = 0; lane < lanes; lane++) {
      const height = this.scale([peak], { y: y + (lane * h) / lanes, h: h / lanes }, true);
      const [top, bottom] = [GREATEST, LEAST].map((measure) => (row) => height(read(row, lane, measure)));
      const core = (sign) => (row) => clamp(height(sign * read(row, lane, RMS)), top(row), bottom(row));
      this.band(this.tone, 0.45, top, bottom);
      this.band(this.tone, 0.8, core(1), core(-1));
    }
    this.summary = `peak ${decibels(peak) > -100 ? decibels(peak).toFixed(1) : "−∞"} dB`;
  }

  /** An oscilloscope. It starts at a rising zero crossing, so that a steady tone stands still. */
  signal(pen, { x, w }) {
    const samples = this.latest;
    const width = this.isStream ? 1 : this.count;
    const frames = samples.length / width;
    const shown = this.isStream ? frames : Math.floor(frames * 0.6);
    let first = 0;
    while (first < frames - shown && !(samples[first * width] <= 0 && samples[(first + 1) * width] > 0)) first++;
    const height = this.scale(samples, this.area, true);
    this.line(x, height(0), x + w, height(0), INK.line);
    for (let channel = width; channel--; ) {
      this.stroke(this.toneOf(channel), 1.6, () => {
        for (let i = 0; i < shown; i++) pen.lineTo(x + (w * i) / (shown - 1), height(samples[(first + i) * width + channel]));
      });
    }
    this.summary = `peak ${figure(Math.max(...samples.map(Math.abs)))}`;
  }

  curves(pen, area) {
    const indices = [...Array(Math.min(this.count, MOST_CURVES)).keys()];
    const height = this.scale(this.rows.flatMap((row) => indices.map((index) => this.at(row, index))));
    for (const index of indices) {
      this.curve(this.toneOf(index), (row) => height(this.at(row, index)));
      const look = { color: this.toneOf(index), align: "right" };
      if (indices.length > 1) this.write(this.nameOf(index), area.x + area.w - 6, area.y + 10 + 13 * index, look);
    }
    this.paintRange(area);
    this.summary = indices.slice(0, 3).map((index) => figure(this.at(this.rows.at(-1), index))).join(" · ");
  }

  /** A mean and the spread around it: a stream's first two values, or a signal's mean and deviation. */
  trace(pen, area) {
    const mean = (row) => this.at(row, 0);
    const spread = (row) => (this.isStream ? this.at(row, 1) : Math.sqrt(Math.max(this.at(row, 0, RMS) ** 2 - mean(row) ** 2, 0)));
    const height = this.scale(this.rows.flatMap((row) => [mean(row) - spread(row), mean(row) + spread(row)]));
    this.band(this.tone, 0.3, (row) => height(mean(row) + spread(row)), (row) => height(mean(row) - spread(row)));
    this.curve(this.tone, (row) => height(mean(row)));
    this.paintRange(area);
    this.summary = `${figure(mean(this.rows.at(-1)))} ± ${figure(spread(this.rows.at(-1)))}`;
  }

  /** Each frame of an irregular stream, such as onsets; otherwise each rise above the threshold. */
  markers(pen, { x, y, h }) {
    const { threshold, stream } = this.settings;
    const isAbove = (row) => row && this.at(row, 0, GREATEST) > (threshold ?? 0.5);
    const isMark = (row, index) =>
      stream?.irregular ? threshold === undefined || isAbove(row) : index && isAbove(row) && !isAbove(this.rows[index - 1]);
    const marks = this.rows.filter(isMark).map((row) => this.xOf(row)).filter((at) => at >= x);
    for (const at of marks) {
      this.line(at, y, at, y + h, this.tone, 2);
      this.disc(at, y + 8, 4, this.tone);
    }
    this.summary = `${marks.length} in ${this.settings.duration} s`;
  }

  /** A row of magnitudes as shares of the range in dB. */
  levels(values) {
    const { min = -90, max = 0 } = this.settings;
    return values.map((value) => clamp((decibels(Math.abs(value) || 0) - min) / (max - min)));
  }

  /** The frequency at a share of the way along a row, and the reverse. */
  get axis() {
    const { lowest, highest, stream } = this.settings;
    if (stream) return stream.domain && !stream.sliced && { at: (share) => share * stream.domain, of: (hz) => hz / stream.domain };
    return { at: (share) => lowest * (highest / lowest) ** share, of: (hz) => Math.log(hz / lowest) / Math.log(highest / lowest) };
  }

  get gridlines() {
    const marks = this.axis ? (this.isStream ? [5000, 10000, 15000] : [100, 1000, 10000]) : [];
    return marks.map((hz) => [this.axis.of(hz), hz < 1000 ? `${hz}` : `${hz / 1000}k`]);
  }

  summarisePeak() {
    const { latest, axis } = this;
    const peak = Math.max(...latest);
    const share = this.isStream ? latest.indexOf(peak) / (latest.length - 1) : (latest.indexOf(peak) + latest.lastIndexOf(peak) + 1) / 2 / latest.length;
    this.summary = axis && peak > 1e-5 ? `peak ${figure(axis.at(share), "Hz")}` : "";
  }

  spectrum(pen, { x, y, w, h }) {
    const levels = this.levels(this.latest);
    const trace = () => levels.forEach((level, index) => pen.lineTo(x + (w * (index + 0.5)) / levels.length, y + h * (1 - level) + 1));
    for (const [share, text] of this.gridlines) {
      this.line(x + w * share, y, x + w * share, y + h, INK.well);
      this.write(text, x + w * share + 4, y + 10, { align: "left", size: 10 });
    }
    this.fill(this.tone, 0.25, () => (pen.moveTo(x, y + h), trace(), pen.lineTo(x + w, y + h)));
    this.stroke(this.tone, 1.4, trace);
    this.summarisePeak();
  }

  /** Each row is painted once, as a column of a picture that is used round and round. */
  spectrogram(pen, { x, y, w, h }) {
    const { duration, stream } = this.settings;
    const [columns, bands] = [600, this.latest.length];
    const columnOf = (time) => Math.floor((time / duration) * columns);
    if (!bands) return;
    if (this.picture?.height !== bands) this.picture = Object.assign(document.createElement("canvas"), { width: columns, height: bands });
    const brush = this.picture.getContext("2d");
    const isMagnitude = !stream || (stream.domain && !stream.sliced && this.latest.every((value) => value >= 0));
    this.rows.forEach((row, index) => {
      if (row.isPainted) return;
      const height = isMagnitude ? undefined : this.scale(row.values, { y: 0, h: 1 });
      const shares = height ? row.values.map((value) => 1 - height(value)) : this.levels(row.values);
      const image = brush.createImageData(1, bands);
      shares.forEach((share, band) => image.data.set([...heat(share || 0), 255], 4 * (bands - 1 - band)));
      const last = columnOf(row.time);
      const first = clamp(columnOf(this.rows[index - 1]?.time ?? row.time) + 1, last - columns, last);
      for (let column = first; column <= last; column++) brush.putImageData(image, column % columns, 0);
      row.isPainted = true;
    });
    const newest = this.rows.at(-1);
    const seam = this.xOf(newest) - (((columnOf(newest.time) % columns) + 1) / columns) * w;
    pen.drawImage(this.picture, 0, 0, (columnOf(newest.time) % columns) + 1, bands, seam, y, this.xOf(newest) - seam, h);
    pen.drawImage(this.picture, seam - w, y, w + 0.5, h);
    for (const [share, text] of this.gridlines) this.write(text, x + 6, y + h * (1 - share), { align: "left", size: 10, color: INK.text });
    this.summarisePeak();
  }

  bars(pen, { x, y, w, h }) {
    const numbers = Array.from({ length: this.count }, (_, index) => this.at(this.rows.at(-1), index));
    const [height, pitch] = [this.scale([0, ...numbers]), w / numbers.length];
    const base = -this.low > 3 * this.high ? y + h : height(0); // levels in dB rise from the floor
    numbers.forEach((number, index) => {
      const top = height(number);
      this.block(x + (index + 0.1) * pitch, Math.min(top, base) - 1, pitch * 0.8, Math.abs(base - top) + 2, this.tone, 0.7, 2);
      if (pitch > 24) this.write(this.nameOf(index), x + (index + 0.5) * pitch, y + h - 10, { color: INK.text, room: pitch });
    });
    this.summary = numbers.length > 3 ? `up to ${figure(Math.max(...numbers))}` : numbers.map((number) => figure(number)).join(" · ");
  }

  /** The root mean square of the last 300 ms, and the peak of the last second. */
  vu(pen, { x, y, w, h }) {
    const { min = -60, max = 6 } = this.settings;
    const since = (seconds) => this.rows.filter((row) => row.time >= this.rows.at(-1).time - seconds);
    const [isUpright, count] = [h > w, Math.min(this.count, MOST_CURVES)];
    const shareOf = (level) => clamp((level - min) / (max - min));
    const span = (lane, from, to, ...look) =>
      isUpright
        ? this.block(x + (w * (lane + 0.1)) / count, y + h * (1 - to), (0.8 * w) / count, h * (to - from), ...look, 0)
        : this.block(x + w * from, y + (h * (lane + 0.1)) / count, w * (to - from), (0.8 * h) / count, ...look, 0);
    let loudest = -Infinity;
    for (let lane = 0; lane < count; lane++) {
      const squares = since(0.3).map((row) => this.at(row, lane, RMS) ** 2);
      const level = decibels(Math.sqrt(squares.reduce((a, b) => a + b) / squares.length));
      const peak = decibels(Math.max(...since(1).map((row) => Math.max(this.at(row, lane, GREATEST), -this.at(row, lane, LEAST)))));
      for (const [from, to, color] of [[min, -12, "#5fcf9a"], [-12, 0, "#f2b04c"], [0, max, "#f0695f"]]) {
        span(lane, shareOf(from), shareOf(to), color, 0.1);
        if (level > from) span(lane, shareOf(from), shareOf(Math.min(level, to)), color, 0.55);
      }
      if (peak > min) span(lane, shareOf(peak) - 0.008, shareOf(peak), peak > 0 ? "#f0695f" : INK.text, 1);
      loudest = Math.max(loudest, level);
    }
    for (const mark of [-48, -36, -24, -12, 0].filter((each) => each > min && each < max)) {
      const [atX, atY] = isUpright ? [x + w / 2, y + h * (1 - shareOf(mark))] : [x + w * shareOf(mark), y + h / 2];
      if (Math.max(w, h) > 150) this.write(String(mark), atX, atY, { color: INK.text, size: 10 });
    }
    this.summary = `${loudest > -100 ? loudest.toFixed(1) : "−∞"} dB`;
  }
}
