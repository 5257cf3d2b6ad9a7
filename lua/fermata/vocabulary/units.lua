return {
  "fermata.signal.units",
  { "fermata.signal.granulator", "Granulator" },
  { "fermata.signal.vbap", "VBAP" },
  { "fermata.signal.waveshaper", "Waveshaper" },
}
