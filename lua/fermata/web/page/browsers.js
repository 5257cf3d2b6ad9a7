// The panel that lists the connected browsers, and their latest messages.
import { byId, make, setText, toggle } from "./dom.js";
import { on, send } from "./link.js";

const BROWSERS = [["Firefox", /Firefox|FxiOS/], ["Edge", /Edg/], ["Chrome", /Chrom|CriOS/], ["Safari", /Safari/]];
const SYSTEMS = [["iPhone"], ["iPad"], ["Android"], ["Windows"], ["Mac"], ["Linux"]];

let you;

function nameOf(agent) {
  const found = (list) => list.find(([name, pattern]) => agent.match(pattern ?? name))?.[0];
  return [found(BROWSERS), found(SYSTEMS)].filter(Boolean).join(" on ") || agent.slice(0, 24) || "a program";
}

const ask = () => send("monitor", byId("browsers").hidden ? 0 : 1);

toggle(byId("show-browsers"), (shown) => {
  byId("browsers").hidden = !shown;
  ask();
});

on("hello", (hello) => {
  you = hello.you;
  if (!byId("browsers").hidden) ask();
});

on("company", ({ count }) => setText(byId("company"), String(count)));

on("browsers", ({ browsers, log }) => {
  const rows = browsers.map(({ number, address, agent, count }) => {
    const cells = [`#${number}`, nameOf(agent) + (number === you ? " (this one)" : ""), address, `${count} sent`];
    return make("tr", number === you ? "you" : "", ...cells.map((cell) => make("td", "", cell)));
  });
  const lines = log.reverse().map(({ from, values = ["(unreadable)"], refused }) => {
    const words = values.map((value) => (typeof value === "number" ? +value.toPrecision(5) : value));
    return make("li", refused ? "refused" : "", `#${from}  ${refused ? "refused: " : ""}${words.join(" ")}`);
  });
  byId("clients").replaceChildren(...rows);
  byId("log").replaceChildren(...lines);
});
