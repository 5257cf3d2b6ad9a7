// The value at each address. What this page has just sent counts until the engine's answer has had time to come.
import { on, send } from "./link.js";

const PATIENCE = 400; // ms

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

export function set(address, value) {
  clearTimeout(own.get(address)?.timer);
  const timer = setTimeout(() => {
    own.delete(address);
    notify(address);
  }, PATIENCE);
  own.set(address, { value, timer });
  send("set", address, value);
  notify(address);
}

on("values", ({ values }) => {
  for (const [address, value] of Object.entries(values)) {
    told.set(address, value);
    notify(address);
  }
});
