return {
  { "fermata.signal.vbap", "VBAP" },
}
