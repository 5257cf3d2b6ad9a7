import "./bar.js";
import "./browsers.js";
import "./listen.js";
import "./panel.js";
import "./score.js";
import "./triggers.js";
import { connect } from "./link.js";

// A screen that sleeps in the middle of a piece is of no use. Browsers allow this on secure pages only.
const stayAwake = () => navigator.wakeLock?.request("screen").catch(() => {});
addEventListener("pointerdown", stayAwake, { once: true });
document.addEventListener("visibilitychange", stayAwake);
document.getElementById("panel").addEventListener("contextmenu", (event) => {
  if (!event.target.matches("input")) event.preventDefault();
});

connect();
