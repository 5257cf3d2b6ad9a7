// A button for each waiting trigger. As in the terminal, Space and the digits fire them too.
import { byId, make } from "./dom.js";
import { on, send } from "./link.js";

const bar = byId("triggers");
let buttons = new Map();

function buttonFor({ id, name, text }) {
  const button = make("button", "", make("b", "", name ?? text), make("small", "", name ? text : ""));
  button.fire = () => {
    send("fire", id);
    button.classList.add("fired");
  };
  // A musician's press counts when the finger lands. A click with no pointer comes from the keyboard.
  button.addEventListener("pointerdown", (event) => event.button === 0 && button.fire());
  button.addEventListener("click", (event) => event.detail === 0 && !event.pointerType && button.fire());
  return button;
}

on("hello", () => (buttons = new Map()));

on("waiting", ({ waiting }) => {
  buttons = new Map(waiting.map((each) => [each.id, buttons.get(each.id) ?? buttonFor(each)]));
  bar.replaceChildren(...buttons.values());
  if (waiting.length) bar.hidden = false;
});

// It keeps its room throughout a score that has triggers, so that no widget moves under a finger.
on("layout", ({ layout }) => {
  bar.hidden = !buttons.size && ![...(layout?.boxes ?? []), ...(layout?.syncs ?? [])].some((each) => each.trigger);
});

addEventListener("keydown", (event) => {
  const number = event.key === " " ? 1 : Number(event.key);
  const isTaken = event.defaultPrevented || event.target.matches(event.key === " " ? "input, select, button" : "input, select");
  if (isTaken || event.repeat || event.ctrlKey || event.metaKey || event.altKey || !bar.children[number - 1]) return;
  event.preventDefault();
  bar.children[number - 1].fire();
});
