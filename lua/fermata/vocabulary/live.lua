return {
  { "fermata.live.playing", "stop", "hush", "live" },
  { "fermata.live.seq", "Seq" },
  { "fermata.live.time", "task", "wait", "align", "wait_for", "future", "every", "on", "now", "tempo" },
  { "fermata.signal.instrument", "Instrument" },
}
