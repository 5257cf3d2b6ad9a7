// Elements and figures. Whatever comes from a score reaches the page as text, never as markup.

export const byId = (id) => document.getElementById(id);

export function make(tag, className = "", ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export const clamp = (x, low = 0, high = 1) => Math.min(Math.max(x, low), high);
export const percent = (share) => `${100 * share}%`;
export const decibels = (gain) => 20 * Math.log10(Math.max(gain, 1e-9));

export const TONES = ["#5cc8d7", "#f2b04c", "#b79af5", "#5fcf9a", "#f58aa5", "#7fa8f7", "#c5d66a", "#f5936a"];

/** About three digits, with the unit. */
export function figure(value, unit = "") {
  if (typeof value !== "number") return String(value ?? "");
  if (unit === "Hz" && Math.abs(value) >= 1000) return figure(value / 1000, "kHz");
  if (unit === "s" && Math.abs(value) < 1) return figure(value * 1000, "ms");
  const size = Math.abs(value);
  const digits = size >= 100 ? 0 : size >= 10 ? 1 : size >= 0.1 || size < 0.0005 ? 2 : 3;
  return `${value.toFixed(digits).replace(/^-(?=[0.]*$)/, "")} ${unit}`.trim();
}

export function clockText(seconds, digits) {
  const scale = 10 ** digits;
  const rounded = Math.floor(seconds * scale + 1e-6) / scale;
  return `${Math.floor(rounded / 60)}:${(rounded % 60).toFixed(digits).padStart(digits ? digits + 3 : 2, "0")}`;
}

/** Makes a button that stays down; calls `action` with its new state. */
export function toggle(button, action) {
  button.addEventListener("click", (event) => {
    if (event.detail) button.blur(); // or Space, meant for a trigger, would press it again
    const pressed = button.getAttribute("aria-pressed") !== "true";
    button.setAttribute("aria-pressed", pressed);
    action(pressed);
  });
}
