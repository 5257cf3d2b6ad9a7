return {
  { "fermata.music.chance", "pick", "shuffle", "walk", "markov" },
  { "fermata.music.harmony", "note", "hz", "scale", "chord", "degree" },
  { "fermata.music.midi_file", "MidiFile" },
  { "fermata.music.mini", "mini" },
  { "fermata.music.pattern", "Pattern" },
  { "fermata.music.rhythm", "euclid" },
  { "fermata.music.tuning", "Tuning" },
}
