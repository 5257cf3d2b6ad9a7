// The value at each address. What this page has just sent counts until the engine's answer has had time to come.
import { on, send } from "./link.js";

const PATIENCE = 400; // ms
const REMEMBERED = 256; // values sent, by which an answer is told from what something else has set

const told = new Map();
const own = new Map();
const watchers = new Map();

const notify = (address) => watchers.get(address)?.(address);

export const get = (address) => (own.has(address) ? own.get(address).value : told.get(address));

/** One function an address; none ends the watch. */
export function watch(address, action) {
  if (action) watchers.set(address, action);
  else watchers.delete(address);
}

function yieldToEngine(address) {
  const before = own.get(address);
  clearTimeout(before?.timer);
  own.delete(address);
  if (before?.value !== told.get(address)) notify(address);
}

export function set(address, value) {
  const { timer, sent = [] } = own.get(address) ?? {};
  clearTimeout(timer);
  if (sent.push(value) > REMEMBERED) sent.shift();
  own.set(address, { value, sent, timer: setTimeout(yieldToEngine, PATIENCE, address) });
  send("set", address, value);
  notify(address);
}

on("values", ({ values }) => {
  for (const [address, value] of Object.entries(values)) {
    const isNews = told.get(address) !== value;
    told.set(address, value);
    if (isNews && !own.get(address)?.sent.includes(value)) yieldToEngine(address);
  }
});
