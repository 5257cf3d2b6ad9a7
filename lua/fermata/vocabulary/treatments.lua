return {
  { "fermata.signal.granulator", "Granulator" },
  { "fermata.signal.waveshaper", "Waveshaper" },
}
