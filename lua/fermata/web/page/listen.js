// Plays the engine's output. Packets are queued end to end, which needs no secure page, as a worklet would.
import { byId, toggle } from "./dom.js";
import { on, send } from "./link.js";

const LEAD = 0.15; // seconds of sound in hand
const MOST_LEAD = 0.6;

let rate = 48000;
let context;
let next = 0; // the context's frame for the next packet

function listen(wanted) {
  context?.close();
  context = wanted ? new AudioContext({ sampleRate: rate, latencyHint: "playback" }) : undefined;
  next = 0;
  send("listen", wanted ? 1 : 0);
}

toggle(byId("listen"), listen);

on("hello", (hello) => {
  const isOther = rate !== hello.rate;
  rate = hello.rate;
  if (context && isOther) listen(true);
  else if (context) send("listen", 1);
});

on("stream", (packet) => {
  if (context?.state !== "running" || new Float32Array(packet, 0, 1)[0] !== 0) return;
  const samples = new Int16Array(packet, 8);
  const now = context.currentTime * rate;
  if (next > now + MOST_LEAD * rate) return;
  if (next < now) next = Math.ceil(now + LEAD * rate);
  const buffer = context.createBuffer(2, samples.length / 2, rate);
  for (const side of [0, 1]) {
    const channel = buffer.getChannelData(side);
    for (let i = 0; i < channel.length; i++) channel[i] = samples[2 * i + side] / 32767;
  }
  const source = new AudioBufferSourceNode(context, { buffer });
  source.connect(context.destination);
  source.start(next / rate);
  next += buffer.length;
});
