// The WebSocket to fermata. It opens again by itself, and the server then tells everything anew.

const RETRY = 500; // ms
const SILENCE = 5000; // ms without a tick, after which the link counts as lost
const FULL = 1013;

const handlers = new Map();
let socket;
let heardAt = 0;
let hasEnded = false;
let isOutdated = false;

/** A message's type; or "stream" for packets, and "lost". */
export function on(type, handler) {
  handlers.set(type, [...(handlers.get(type) ?? []), handler]);
}

function emit(type, message) {
  for (const handler of handlers.get(type) ?? []) handler(message);
}

/** What is done while the link is down is dropped, as it would come too late. */
export function send(...list) {
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify(list));
}

function show(state, text) {
  document.body.dataset.link = state;
  document.getElementById("notice").textContent = text;
}

// A WebSocket does not tell why it was refused.
async function checkToken() {
  const answer = await fetch(location.href, { method: "HEAD" }).catch(() => null);
  isOutdated = answer?.status === 403;
}

function lose(code) {
  socket.onclose = socket.onmessage = null;
  socket.close();
  socket = null;
  if (code === FULL) show("lost", "Too many browsers are connected. Waiting for a place…");
  else if (isOutdated) show("lost", "fermata has started anew. Open the address that it printed.");
  else if (hasEnded) show("ended", "The performance has ended.");
  else show("lost", "Not connected. Trying again…");
  if (code !== FULL && location.pathname !== "/") checkToken();
  emit("lost");
  setTimeout(connect, code === FULL ? 4 * RETRY : RETRY);
}

export function connect() {
  socket = new WebSocket(new URL("socket", location.href.replace(/^http/, "ws")));
  socket.binaryType = "arraybuffer";
  heardAt = performance.now();
  socket.onclose = (event) => lose(event.code);
  socket.onmessage = ({ data }) => {
    heardAt = performance.now();
    const message = typeof data === "string" ? JSON.parse(data) : null;
    emit(message?.type ?? "stream", message ?? data);
  };
}

on("hello", () => {
  hasEnded = false;
  show("open", "");
});
on("ended", () => (hasEnded = true));

// Twice in a row, as a page that was itself asleep has not read its messages yet.
let wasSilent = false;
setInterval(() => {
  const isSilent = socket && performance.now() - heardAt > SILENCE;
  if (isSilent && wasSilent) lose();
  wasSilent = isSilent;
}, 500);
