// The top of the page: title, clock, output meters and load.
import { byId, clamp, clockText, decibels, make, percent, setText } from "./dom.js";
import { on } from "./link.js";

const FLOOR = -60; // dB
const FALL = 0.8; // dB a tick
const OVER_SHOWN = 2000; // ms

let meters = [];

on("hello", ({ title }) => {
  setText(byId("title"), title || "fermata");
  document.title = title ? `${title} · fermata` : "fermata";
});

function showPeaks(peaks) {
  if (peaks.length !== meters.length) {
    meters = peaks.map(() => ({ element: make("div", "", make("i")), level: FLOOR, overAt: -Infinity }));
    byId("meters").replaceChildren(...meters.map((meter) => meter.element));
    byId("meters").style.gap = peaks.length > 6 ? "0" : "";
  }
  meters.forEach((meter, channel) => {
    meter.level = Math.max(decibels(peaks[channel]), meter.level - FALL, FLOOR);
    if (peaks[channel] > 1) meter.overAt = performance.now();
    meter.element.classList.toggle("over", performance.now() - meter.overAt < OVER_SHOWN);
    meter.element.dataset.level = meter.level.toFixed(1);
    meter.element.firstChild.style.clipPath = `inset(0 ${percent(clamp(meter.level / FLOOR))} 0 0)`;
  });
}

on("tick", ({ time, peaks, load, dropouts }) => {
  setText(byId("clock"), clockText(time, 1));
  if (peaks.length) showPeaks(peaks);
  if (load === undefined) return;
  const lost = dropouts ? `, ${dropouts} late` : "";
  setText(byId("load"), `load ${Math.round(100 * load)}%${lost}`);
  byId("load").classList.toggle("high", load > 0.75);
});
