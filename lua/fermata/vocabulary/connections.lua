return {
  { "fermata.midi.input", "MidiIn", "learn" },
  { "fermata.midi.output", "MidiOut", "MidiClock" },
  { "fermata.osc.remote", "Remote" },
}
