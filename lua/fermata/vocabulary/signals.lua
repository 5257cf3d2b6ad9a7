return {
  "fermata.signal.arithmetic",
  "fermata.signal.buffer",
  "fermata.signal.bus",
  "fermata.signal.sources",
  "fermata.signal.stream",
}
